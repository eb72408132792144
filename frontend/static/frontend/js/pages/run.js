import { Chart } from "../chart.js";
import { $, $$, embedded, number, showFragment } from "../dom.js";
import { inspector } from "../inspector.js";
import { magnifier } from "../map/magnifier.js";
import { NetworkMap } from "../map/map.js";
import { Player } from "../player.js";
import { followRun, isActive } from "../progress.js";
import { Recording } from "../recording.js";
import { showState, showWhile } from "../run-heading.js";

const network = embedded("map-data");
const { strategies, frames, barRules } = embedded("page-data");
const recordings = new Map(strategies.map((name) => [name, new Recording(network.links.length)]));
// Where the viewer was, so that a reload carries on from there.
const memoryKey = `view of ${location.pathname}`;
const remembered = JSON.parse(sessionStorage.getItem(memoryKey));
let hasStopped = false;
let planned = [];
let charts = [];
let totals = {};

const selects = $$(".side select");
// Until the viewer chooses, the maps follow the ranking.
let hasChosen = remembered?.hasChosen ?? false;
for (const [at, select] of hasChosen ? selects.entries() : []) {
  if (strategies.includes(remembered.shown[at])) select.value = remembered.shown[at];
}
const shown = () => selects.map(({ value }) => value);
const wanted = () => ({
  watch: Object.fromEntries(shown().map((name) => [name, recordings.get(name).frames.length])),
});

// Before the maps are built, so that the first frames are on their way meanwhile.
const socket = followRun($(".progress"), {
  greeting: wanted,
  onMessage(message) {
    for (const frame of message.frames ?? []) recordings.get(frame.strategy).add(frame);
    if (message.results) showResults(message.results);
    if (message.status) {
      hasStopped = !isActive(message.status.state);
      totals = message.status.frames;
      showState(message.status.state);
    }
    refreshPlayer();
  },
});

const sides = [];
for (const [at, box] of $$(".side").entries()) {
  const map = new NetworkMap($(".map", box), network, sides[0]?.map.layout);
  const select = selects[at];
  sides.push({ map, select, counts: $(".counts", box) });
  map.onPick = (kind, link) => kind === "link" && inspect(select.value, "link", link);
  select.addEventListener("change", () => {
    hasChosen = true;
    socket.send(wanted());
    refreshPlayer();
  });
}
sides[1]?.map.moveWith(sides[0].map);
magnifier(sides.map(({ map }) => map));
const inspect = inspector((strategy) =>
  sides.filter(({ select }) => !strategy || select.value === strategy).map(({ map }) => map),
);

function draw(position) {
  let offered = 0;
  for (const { map, select, counts } of sides) {
    const { loads, frame } = recordings.get(select.value).after(position);
    map.showLoads(loads, barRules[select.value]);
    offered = Math.max(offered, frame?.offered ?? 0);
    counts.textContent = Object.entries(frame?.counts ?? {})
      .filter(([status, count]) => count || status === "rejected")
      .map(([status, count]) => `${number(count)} ${status}`)
      .join(" · ");
    // A routed strategy is measured at a few points only, and on a large network at the last.
    if (frame?.offered === 0) counts.textContent = "Its loads come later in the trial";
  }
  $("#offered").textContent = number(offered);
}

const player = new Player({ button: $("#play"), scrubber: $("#scrubber"), frames, onMove: draw });
player.moveTo(remembered?.position ?? 0);
player.setPlaying(remembered?.isPlaying ?? true);
addEventListener("pagehide", () => {
  const { position, isPlaying } = player;
  const view = { shown: shown(), hasChosen, position, isPlaying };
  sessionStorage.setItem(memoryKey, JSON.stringify(view));
});

function refreshPlayer() {
  const held = (name) => recordings.get(name).frames.length;
  const isWhole = (name) =>
    (hasStopped || planned.includes(name)) && held(name) >= (totals[name] ?? 0);
  const waitingFor = shown().filter((name) => !isWhole(name));
  const available = waitingFor.length
    ? Math.min(...waitingFor.map(held))
    : Math.max(...shown().map(held));
  player.setAvailable(available, !waitingFor.length);
  draw(player.position);
}

const panels = $$("#charts .card").map((card, at) => {
  const panel = {
    card,
    select: $("select", card),
    chart: new Chart($(".chart", card), strategies),
  };
  panel.usual = ["protected", "capacity"][at];
  panel.select.addEventListener("change", () => showChart(panel));
  return panel;
});

function showChart({ card, select, chart }) {
  const curves = charts.find(({ name }) => name === select.value);
  chart.show(curves);
  $(".about", card).textContent = `${curves.description} Bands are 95% intervals.`;
}

function showResults(results) {
  if (!results.ranking) return;
  for (const part of ["verdict", "ranking", "others"]) showFragment($(`#${part}`), results[part]);
  ({ plans: planned, charts } = results);
  if (!hasChosen && String(results.sides) !== String(shown())) {
    for (const [at, select] of selects.entries()) select.value = results.sides[at];
    socket.send(wanted());
  }
  $("#ranking-card").hidden = false;
  $("#charts").hidden = false;
  showWhile("planned", planned.length > 0);
  for (const panel of panels) {
    const { select } = panel;
    if (select.length !== charts.length) {
      const chosen = select.value || panel.usual;
      select.replaceChildren(
        ...charts.map(({ name, title }) => new Option(title, name, false, name === chosen)),
      );
    }
    showChart(panel);
  }
}
