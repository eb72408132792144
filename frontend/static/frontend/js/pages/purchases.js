import { $, embedded } from "../dom.js";
import { NetworkMap } from "../map/map.js";
import { place } from "../map/positions.js";

const network = embedded("map-data");
const { upgraded, newLinks } = embedded("page-data");
const links = [...network.links, ...newLinks];
const map = new NetworkMap($(".map"), { ...network, links }, place(network));

map.mark("heat-3", { links: upgraded });
map.mark("proposed", { links: [...links.keys()].slice(network.links.length) });
