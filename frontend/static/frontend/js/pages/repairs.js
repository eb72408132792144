import { $, delegate, embedded } from "../dom.js";
import { inspector } from "../inspector.js";
import { NetworkMap } from "../map/map.js";
import { swapTable } from "../table.js";

const { strategy } = $("#repairs").dataset;
const map = new NetworkMap($(".map"), embedded("map-data"));
const inspect = inspector(() => [map], strategy);

const listRepairsOf = (router) =>
  swapTable(`?${new URLSearchParams({ strategy, table: "all", router })}`, (table) =>
    $("[data-pick]", table),
  );

map.mark("weak", { nodes: embedded("page-data").gaps });
map.onPick = (kind, place) => kind === "node" && listRepairsOf(map.data.nodes[place].id);
delegate("click", "#table tbody tr", (row, { target }) => {
  const { pick, key } = $("[data-pick]", row).dataset;
  if (pick === "router") listRepairsOf(key);
  else if (!target.dataset.pick && getSelection().isCollapsed) inspect(strategy, pick, key);
});
