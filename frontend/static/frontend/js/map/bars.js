// Each link as a stacked bar. They have a canvas of their own, under the graph: restyling a
// thousand Cytoscape edges as gradients, several times a second, makes the page stutter.
import { token } from "../dom.js";
import { HEAT_LEVELS, heatOf, isOverloaded } from "./fullness.js";

const PARTS = ["primary", "dedicated", "shared", "free"];

/** Where primary, dedicated and shared end along a link, as shares of its fuller direction. */
export function barEnds(loads, link, capacities, unlimitedPrimaries) {
  const [forward, reverse] = [0, 1].map((way) => {
    const at = 6 * link + 3 * way;
    const [primary, dedicated, shared] = [loads[at], loads[at + 1], loads[at + 2]];
    const used = primary + dedicated + shared;
    const whole = Math.max(capacities[way] + (unlimitedPrimaries ? primary : 0), used) || 1;
    return [primary / whole, (primary + dedicated) / whole, used / whole];
  });
  return reverse[2] > forward[2] ? reverse : forward;
}

/** The part of a link's line or curve between two shares of its length. */
function trace(context, { from, bend, to }, start, end) {
  const point = (one, other) =>
    ["x", "y"].map((axis) => {
      const middle = bend ? bend[axis] : (from[axis] + to[axis]) / 2;
      const ends = (1 - one) * (1 - other) * from[axis] + one * other * to[axis];
      return ends + (one + other - 2 * one * other) * middle;
    });
  context.moveTo(...point(start, start));
  if (bend) context.quadraticCurveTo(...point(start, end), ...point(end, end));
  else context.lineTo(...point(end, end));
}

export function shapeOf(edge) {
  const bend = edge.hasClass("parallel") ? edge.controlPoints()?.[0] : null;
  return { from: edge.source().position(), bend, to: edge.target().position() };
}

const shapesOf = (edges) => edges.map((edge) => (edge.hasClass("down") ? null : shapeOf(edge)));

function strokeWhole(context, shape, colour) {
  context.strokeStyle = colour;
  context.beginPath();
  trace(context, shape, 0, 1);
  context.stroke();
}

/** A casing round each link that is past its capacity. `context` is in the graph's coordinates. */
export function drawOverloads(context, edges, shares, width) {
  if (!shares.some(isOverloaded)) return;
  const shapes = shapesOf(edges).filter((shape, at) => shape && isOverloaded(shares[at]));
  for (const [colour, times] of [
    [token("overloaded"), 2.5],
    [token("surface"), 1.35],
  ]) {
    context.lineWidth = times * width;
    for (const shape of shapes) strokeWhole(context, shape, colour);
  }
}

/** One colour for each link, where most are too short on the screen to show their parts. */
export function drawHeat(context, edges, shares, width, magnification) {
  const [shapes, colours] = [shapesOf(edges), HEAT_LEVELS.map((level) => token(`heat-${level}`))];
  context.lineWidth = width;
  for (const at of [...shares.keys()].sort((one, other) => shares[one] - shares[other])) {
    if (shapes[at]) strokeWhole(context, shapes[at], colours[heatOf(magnification * shares[at])]);
  }
}

export function drawBars(context, edges, bars, width, magnification) {
  const shapes = shapesOf(edges);
  context.lineWidth = width;
  // Free goes first, so that where links cross it hides nothing.
  for (const part of [3, 0, 1, 2]) {
    context.strokeStyle = token(PARTS[part]);
    for (const [at, ends] of bars.entries()) {
      const start = magnification * (ends[part - 1] ?? 0);
      const end = Math.min(1, magnification * (ends[part] ?? 1));
      if (!shapes[at] || end <= start) continue;
      context.beginPath();
      trace(context, shapes[at], start, end);
      context.stroke();
    }
  }
}
