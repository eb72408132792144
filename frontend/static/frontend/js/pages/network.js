import { $, delegate, embedded } from "../dom.js";
import { NetworkMap } from "../map/map.js";
import { markNetwork } from "../marks.js";
import { showToday } from "../today.js";

const data = embedded("map-data");
const map = new NetworkMap($(".map"), data);
markNetwork(map);
if (data.shares) map.showUtilizations(data.shares);
if ($("#today")?.dataset.url) showToday($("#today"), map);

delegate("click", "[data-pick]", ({ dataset: { pick, key } }) => {
  const links = pick === "srlg" ? map.linksIn(key) : [Number(key)];
  map.mark("picked", pick === "node" ? { nodes: [Number(key)] } : { links });
  map.box.scrollIntoView({ block: "nearest" });
});
