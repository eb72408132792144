// The last fault's time line. Its stops are evenly spaced, as 10 ms matter as much as the next 400.
import { $, element, number } from "./dom.js";

const WHOLE_LINE_MS = 2400;
const isCalm = matchMedia("(prefers-reduced-motion: reduce)");

/** Each time at which something happens on either side, with what. */
function stopsOf(sides) {
  const stages = new Map();
  for (const { ms, stage } of sides.flatMap(({ moments }) => moments)) {
    stages.set(ms, (stages.get(ms) ?? new Set()).add(stage));
  }
  return [...stages]
    .map(([ms, names]) => ({ ms, stage: [...names].join(", ") }))
    .sort((one, other) => one.ms - other.ms);
}

/** `onMove` is told the time to show. Returns the function that takes each state of the scenario. */
export function timeLine(box, send, onMove) {
  const [button, slider] = [$("button", box), $("input", box)];
  let [stops, place, timer, obeyed] = [[], 0, null, null];
  const isAtEnd = () => place === stops.length - 1;

  function moveTo(next, plays) {
    place = next;
    clearTimeout(timer);
    const wait = WHOLE_LINE_MS / stops.length / Number($("#speed").value);
    timer = plays && !isAtEnd() ? setTimeout(() => moveTo(place + 1, true), wait) : null;
    button.textContent = timer ? "Pause" : isAtEnd() ? "Replay" : "Resume";
    slider.value = place;
    slider.ariaValueText = `${number(Math.round(stops[place].ms))} ms: ${stops[place].stage}`;
    for (const [at, item] of [...$("ol", box).children].entries()) item.ariaCurrent = at === place;
    onMove(stops[place].ms);
  }

  /** Here at once, and on every other page by way of the server. */
  function steer(next, plays) {
    moveTo(next, plays);
    send({ do: "time", ms: stops[next].ms, plays });
  }

  button.addEventListener("click", () => steer(isAtEnd() ? 0 : place, !timer));
  slider.addEventListener("input", () => steer(Number(slider.value), false));

  return ({ sides, clock, down }) => {
    const now = { revision: clock?.revision, stops: JSON.stringify(stopsOf(sides)) };
    const isNew = obeyed !== null && now.revision !== obeyed.revision;
    box.hidden = !down.length;
    if (!isNew && now.stops === obeyed?.stops) return onMove(stops[place].ms);
    [obeyed, stops] = [now, stopsOf(sides)];
    slider.max = stops.length - 1;
    box.style.setProperty("--stops", stops.length);
    const label = ({ ms, stage }) =>
      element("li", {}, element("strong", {}, `${number(Math.round(ms))} ms`), stage);
    $("ol", box).replaceChildren(...stops.map(label));
    // A page that comes late cannot know how far the others have played, and shows the end.
    const isOver = !clock || (clock.plays && (!isNew || (isCalm.matches && !timer)));
    const last = stops.findLastIndex(({ ms }) => isOver || ms <= clock.ms);
    moveTo(last, !isOver && clock.plays);
  };
}
