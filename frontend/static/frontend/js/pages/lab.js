import { $, $$, delegate, element, embedded, onSubmit, showFragment, toast } from "../dom.js";
import { inspector } from "../inspector.js";
import { circleTool } from "../map/circle-tool.js";
import { NetworkMap } from "../map/map.js";
import { sequenceControls } from "../sequence.js";
import { connect } from "../socket.js";
import { timeLine } from "../time-line.js";

const MOST_REPAIR_BUTTONS = 30;
const network = embedded("map-data");
const { mayDrive } = embedded("page-data");
const maps = [];
const circleSwitches = [];
let scenario = { down: [], sides: [] };

let patience;

function send(command) {
  if (!socket.send(command)) return toast("The server cannot be reached. Try again in a moment.");
  patience ??= setTimeout(() => {
    $("#working").hidden = false;
  }, 1000);
}

function stopWaiting() {
  clearTimeout(patience);
  patience = null;
  $("#working").hidden = true;
}

const toggle = (risk) =>
  send({ do: scenario.down.includes(risk) ? "repair" : "fail", risks: [risk] });
const tool = () => $("[name=tool]:checked").value;
const inspect = inspector((strategy) =>
  maps.filter((_, at) => !strategy || scenario.sides[at]?.strategy === strategy),
);

function addMap(at) {
  const map = new NetworkMap($$(".map")[at], network, maps[0]?.layout);
  map.onPick = (kind, place) => {
    if (tool() === "inspect" && kind === "link")
      inspect(scenario.sides[at].strategy, "link", place);
    if (tool() === "fail" && kind !== "nothing") toggle(`${kind}:${network[`${kind}s`][place].id}`);
  };
  const failTouched = (places) => {
    const links = places.map((place) => network.links[place]).filter(({ noRisk }) => !noRisk);
    if (links.length < places.length) toast("No-risk links in the circle stay up.");
    if (links.length) send({ do: "fail", risks: links.map(({ id }) => `link:${id}`) });
  };
  circleSwitches.push(circleTool(map, failTouched));
  circleSwitches[at](tool() === "circle");
  if (at) map.moveWith(maps[0]);
  maps.push(map);
}

function showSide(side, at) {
  $$(".side")[at].hidden = !side;
  const panel = $$("#outcomes > .card")[at];
  panel.hidden = !side;
  if (!side) return;
  if (!maps[at]) addMap(at);
  const map = maps[at];
  const down = new Set(scenario.down);
  const nodes = [...network.nodes.keys()].filter((place) =>
    down.has(`node:${network.nodes[place].id}`),
  );
  map.mark("down", { nodes, links: side.linksDown });
  showFragment(panel, side.html);
}

function showMoment(side, at, ms) {
  const [map, moment] = [maps[at], side.moments.findLast((each) => each.ms <= ms)];
  const loads = Float64Array.from(side.loads);
  for (const [row, direction] of moment.directions.entries()) {
    loads.set(moment.loads[row], 3 * direction);
  }
  map.showLoads(loads, side.barRules);
  map.mark("plr", { nodes: moment.plrs });
  map.setPaths("detours", [
    { directions: moment.idle, look: "idle" },
    { directions: moment.operative, look: "operative" },
  ]);
  const figure = (text, isBad) => element("span", { className: isBad ? "bad" : "muted" }, text);
  $$(".moment")[at].replaceChildren(
    element("strong", {}, [side.strategy, moment.stage].filter(Boolean).join(": ")),
    figure(moment.dropped, moment.isDropping),
    figure(moment.fullest, moment.isCongested),
  );
}

function showControls() {
  const { down, saved, sides } = scenario;
  $("#first").value = sides[0].strategy;
  $("#second").value = sides[1]?.strategy ?? "";
  showFragment($("#log"), scenario.log);
  const current = $("#log [aria-current]");
  if (current)
    current.parentElement.scrollTop = current.offsetTop - current.parentElement.offsetTop - 120;
  const repairButton = (risks, textContent) =>
    element("button", {
      textContent,
      disabled: !mayDrive,
      onclick: () => send({ do: "repair", risks }),
    });
  $("#down").replaceChildren(
    ...(down.length > 1 ? [repairButton(down, "Repair all")] : []),
    ...down.slice(0, MOST_REPAIR_BUTTONS).map((risk) => repairButton([risk], `Repair ${risk}`)),
  );
  for (const chip of $$("[data-srlg]"))
    chip.ariaPressed = down.includes(`srlg:${chip.dataset.srlg}`);
  for (const key of $$("[data-local]")) key.hidden = !sides.some(({ isLocal }) => isLocal);
  for (const key of $$("[data-routed]")) key.hidden = !sides.some(({ isRouted }) => isRouted);
  const options = saved.map(([key, name]) => new Option(name, key));
  $("#saved").replaceChildren(new Option("Load a saved sequence…", ""), ...options);
  $("#saved").hidden = !saved.length;
}

if (!mayDrive) {
  $("[name=tool][value=inspect]").checked = true;
  for (const control of $$("[data-drives]")) control.disabled = true;
}
addMap(0);
const showSequence = sequenceControls(send, mayDrive);
const showTimeLine = timeLine($("#time-line"), send, (ms) => {
  for (const [at, side] of scenario.sides.entries()) showMoment(side, at, ms);
});
const socket = connect($("#lab").dataset.socket, {
  onRefusal: stopWaiting,
  onLost: stopWaiting,
  onMessage(message) {
    stopWaiting();
    ({ scenario } = message);
    for (const at of [0, 1]) showSide(scenario.sides[at], at);
    showTimeLine(scenario);
    showControls();
    showSequence(scenario);
    $("#lab").dataset.revision = scenario.revision;
  },
});

$("#tools").addEventListener("change", () => {
  for (const setCircleTool of circleSwitches) setCircleTool(tool() === "circle");
});
delegate("change", "#first, #second", () =>
  send({ do: "show", strategies: [$("#first").value, $("#second").value].filter(Boolean) }),
);
delegate("click", "[data-srlg]", ({ dataset }) => toggle(`srlg:${dataset.srlg}`));
for (const chip of $$("[data-srlg]")) {
  const highlight = (links) => maps.map((map) => map.mark("picked", { links }));
  chip.addEventListener("pointerenter", () => highlight(maps[0].linksIn(chip.dataset.srlg)));
  chip.addEventListener("pointerleave", () => highlight([]));
}
$("#saved").addEventListener("change", ({ target }) =>
  send({ do: "load", scenario: target.value }),
);
onSubmit($("#by-name"), ({ risk }) => {
  // A bare name will do, unless a link and a node, say, both have it.
  const meant = $$("#risks option").filter(({ value }) => value.replace(/^\w+:/, "") === risk);
  send({ do: "fail", risks: [meant.length === 1 ? meant[0].value : risk] });
});
onSubmit($("#by-demand"), ({ demand }) => inspect(scenario.sides[0].strategy, "demand", demand));
onSubmit($("#save"), ({ name }) => send({ do: "save", name }));

const nameOf = (place) => network.nodes[place].id;
$("#risks").append(
  ...network.links
    .filter(({ noRisk }) => !noRisk)
    .map(
      ({ id, source, target }) => new Option(`${nameOf(source)} – ${nameOf(target)}`, `link:${id}`),
    ),
  ...network.nodes.map(({ id }) => new Option("", `node:${id}`)),
  ...[...new Set(network.links.flatMap(({ srlgs }) => srlgs))].map(
    (id) => new Option("", `srlg:${id}`),
  ),
);
