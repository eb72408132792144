import { Chart } from "../chart.js";
import { $, delegate, embedded, number } from "../dom.js";
import { NetworkMap } from "../map/map.js";

const HEAT_FROM = [0, 0.25, 0.5, 0.75, 0.9];
const network = embedded("map-data");
const { worst, chart } = embedded("page-data");
const map = new NetworkMap($(".map"), network);
const worseWay = (link) => Number(worst[2 * link + 1].share > worst[2 * link].share);
const worstOn = (link) => worst[2 * link + worseWay(link)];

for (const level of HEAT_FROM.keys()) {
  const isAtLevel = (link) =>
    HEAT_FROM.findLastIndex((from) => worstOn(link).share >= from) === level;
  map.mark(`heat-${level}`, { links: [...network.links.keys()].filter(isAtLevel) });
}
map.describeLink = (link) => {
  const { id, source, target } = network.links[link];
  const { load, share, cause } = worstOn(link);
  const towards = network.nodes[worseWay(link) ? source : target].id;
  const amount = `${number(load)} ${network.unit} (${Math.round(100 * share)}%)`;
  return `${id}: ${amount} towards ${towards}\n${cause ? `after ${cause} fails` : "from primaries alone"}`;
};
if (chart.series.length) new Chart($(".chart")).show(chart);

function openInLab(risks) {
  const form = $("#open-in-lab");
  form.elements.risks.value = risks;
  form.submit();
}

delegate("click", "#table tbody tr", (row) => {
  const failure = $("[data-pick=failure]", row);
  if (failure && getSelection().isCollapsed) openInLab(failure.dataset.key);
});
