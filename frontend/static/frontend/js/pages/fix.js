import { $, $$, embedded } from "../dom.js";
import { percent } from "../map/fullness.js";
import { NetworkMap } from "../map/map.js";

const network = embedded("map-data");
const { utilizations, changes } = embedded("page-data");
const metricsOf = new Map(changes.map(({ link, metrics }) => [link, metrics]));

function describe(link) {
  const worst = (option) =>
    percent(Math.max(...utilizations[option].slice(2 * link, 2 * link + 2)));
  const lines = [`${network.links[link].id}: up to ${worst("as-it-is")}`];
  if (changes.length) lines[0] += ` as it is, ${worst("tuned")} with the changes`;
  if (metricsOf.has(link)) lines.push(`metric ${metricsOf.get(link).join(" → ")}`);
  return lines.join("\n");
}

let first;
for (const side of $$(".side")) {
  const map = new NetworkMap($(".map", side), network, first?.layout);
  map.showUtilizations(utilizations[side.dataset.option]);
  map.mark("picked", { links: [...metricsOf.keys()] });
  map.describeLink = describe;
  first?.moveWith(map);
  first ??= map;
}
