// A check's findings on the map: all the links that get too full, or those of one failure.
import { $, delegate, embedded } from "../dom.js";
import { NetworkMap } from "../map/map.js";

const { out, failures } = embedded("page-data");
const map = new NetworkMap($(".map"), embedded("map-data"));

function show({ links = [], nodes = [], full }) {
  map.mark("down", { links: [...out.links, ...links], nodes: [...out.nodes, ...nodes] });
  map.mark("heat-3", { links: full });
}

show({ full: Object.values(failures).flatMap(({ full }) => full) });

delegate("click", "[data-pick=failure]", ({ dataset: { key }, textContent }) => {
  show(failures[key]);
  $("#shown").textContent = key ? `When ${textContent} fails.` : "With no failure.";
  map.box.scrollIntoView({ block: "nearest" });
});
