// Highlights under the links. Those that carry traffic move in its direction.
import { token } from "../dom.js";
import { shapeOf } from "./bars.js";

const LOOKS = {
  chosen: { colour: "chosen", extra: 9, alpha: 0.9 },
  backup: { colour: "detour", extra: 9, alpha: 0.6 },
  operative: {
    colour: "detour",
    extra: 6,
    alpha: 0.5,
    isUnderlaid: true,
    dash: [11, 7],
    moves: true,
  },
  idle: { colour: "idle", extra: 7, alpha: 0.8, dash: [2, 4] },
};
const isCalm = matchMedia("(prefers-reduced-motion: reduce)");

export const moves = (paths) =>
  !isCalm.matches && paths.some(({ look, directions }) => LOOKS[look].moves && directions.length);

/** `context` is in the graph's coordinates. */
export function drawPaths(context, edges, paths, { zoom, width }) {
  for (const { directions, look } of paths) {
    const { colour, extra, alpha, dash = [], isUnderlaid } = LOOKS[look];
    const both = new Set(directions);
    context.beginPath();
    for (const direction of both) {
      // Dashes going both ways would blur into a solid line.
      if (direction & 1 && both.has(direction - 1)) continue;
      const { bend, ...ends } = shapeOf(edges[direction >> 1]);
      const [from, to] = direction & 1 ? [ends.to, ends.from] : [ends.from, ends.to];
      context.moveTo(from.x, from.y);
      if (bend) context.quadraticCurveTo(bend.x, bend.y, to.x, to.y);
      else context.lineTo(to.x, to.y);
    }
    context.strokeStyle = token(colour);
    context.globalAlpha = alpha;
    context.lineWidth = (width + (extra * width) / 6) / zoom;
    context.setLineDash([]);
    if (isUnderlaid) context.stroke();
    context.setLineDash(dash.map((length) => length / zoom));
    context.lineDashOffset = moves([{ directions, look }]) ? -performance.now() / 45 / zoom : 0;
    context.stroke();
  }
  context.globalAlpha = 1;
  context.setLineDash([]);
}

export function drawCircle(context, { centre, radius }, zoom) {
  context.beginPath();
  context.arc(centre.x, centre.y, radius, 0, 2 * Math.PI);
  context.strokeStyle = token("down");
  context.fillStyle = `${token("down")}22`;
  context.lineWidth = 1.5 / zoom;
  context.fill();
  context.stroke();
}

/** Whether the straight line between two points touches a circle. */
export function touches({ centre, radius }, from, to) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const along = ((centre.x - from.x) * dx + (centre.y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.max(0, Math.min(1, along));
  return Math.hypot(from.x + share * dx - centre.x, from.y + share * dy - centre.y) <= radius;
}
