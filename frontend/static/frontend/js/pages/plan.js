import { $, embedded } from "../dom.js";
import { inspector } from "../inspector.js";
import { magnifier } from "../map/magnifier.js";
import { NetworkMap } from "../map/map.js";

const { loads, barRules } = embedded("page-data");
const { strategy } = $("#plan").dataset;
const map = new NetworkMap($(".map"), embedded("map-data"));
const inspect = inspector(() => [map], strategy);

map.showLoads(loads, barRules);
magnifier([map]);
map.onPick = (kind, link) => kind === "link" && inspect(strategy, "link", link);
