// How nodes and links look. `unit` is one screen pixel, so sizes hold at any zoom.
import { token } from "../dom.js";
import { HEAT_LEVELS } from "./fullness.js";

export const FONT_SIZE = 11;

const SHORTEST_BAR = 24;

/** Sizes in pixels. Where most links are short on the screen, the map is crowded. */
export function sizesFor(links, zoom) {
  const lengths = links.map((link) => {
    const [from, to] = [link.source().position(), link.target().position()];
    return zoom * Math.hypot(to.x - from.x, to.y - from.y);
  });
  const typical = lengths.sort((one, other) => one - other)[lengths.length >> 1] ?? Infinity;
  const [bar, isCrowded] = [Math.max(3, Math.min(6, typical / 9)), typical < SHORTEST_BAR];
  return { bar, dot: isCrowded ? 3.5 : 1.5 * bar + 1, isCrowded };
}

export function stylesheet(unit, sizes) {
  const [bar, dot] = [sizes.bar * unit, sizes.dot * unit];
  const halo = (colour, padding) => ({
    "underlay-color": token(colour),
    "underlay-opacity": 0.75,
    "underlay-padding": padding,
    "underlay-shape": "ellipse",
  });
  const beside = (side, margin) => ({
    "text-valign": "center",
    "text-halign": side,
    "text-margin-x": margin,
    "text-margin-y": 0,
  });
  const rules = {
    core: { "active-bg-opacity": 0 },
    node: {
      width: dot,
      height: dot,
      "background-color": token("node"),
      "border-color": token("surface"),
      "border-width": sizes.isCrowded ? 0 : unit,
      "overlay-opacity": 0,
    },
    "node.labelled": {
      label: "data(label)",
      color: token("text"),
      "font-family": token("font").replaceAll('"', ""),
      "font-size": FONT_SIZE * unit,
      "text-margin-y": -2 * unit,
      "text-outline-color": token("land"),
      "text-outline-width": 1.5 * unit,
      "z-index": 2,
    },
    "node.labelled.below": { "text-valign": "bottom", "text-margin-y": 2 * unit },
    "node.labelled.right": beside("right", 2 * unit),
    "node.labelled.left": beside("left", -2 * unit),
    edge: {
      width: Math.max(1.2 * unit, 0.45 * bar),
      "curve-style": "straight",
      "line-color": token("link"),
      "overlay-opacity": 0,
    },
    "edge.parallel": { "curve-style": "bezier", "control-point-step-size": 4 * bar },
    // The bar is drawn underneath. The edge is still what the pointer finds.
    "edge.bar": { width: bar, "line-opacity": 0 },
    ...Object.fromEntries(
      HEAT_LEVELS.map((level) => [
        `edge.heat-${level}`,
        { width: bar, "line-color": token(`heat-${level}`) },
      ]),
    ),
    "edge.labelled": {
      label: "data(label)",
      color: token("surface"),
      "font-family": token("font").replaceAll('"', ""),
      "font-size": FONT_SIZE * unit,
      "font-weight": "bold",
      "text-background-color": token("overloaded"),
      "text-background-opacity": 1,
      "text-background-padding": 2 * unit,
      "z-index": 3,
      // Edges lie under nodes, whose dots would cover the figure where links are short.
      "z-compound-depth": sizes.isCrowded ? "top" : "auto",
    },
    "edge.proposed": {
      width: 0.7 * bar,
      "line-color": token("detour"),
      "line-style": "dashed",
      "line-dash-pattern": [8 * unit, 4 * unit],
    },
    ".weak": halo("weak", 0.5 * bar + unit),
    ".picked": halo("chosen", 0.5 * bar + 3 * unit),
    "edge.bar.picked": { "underlay-opacity": 0.4 },
    "edge.down": {
      width: Math.max(2.5 * unit, 0.6 * bar),
      "line-opacity": 1,
      "line-color": token("down"),
      "line-style": "dashed",
      "line-dash-pattern": [6 * unit, 4 * unit],
    },
    "node.plr": {
      shape: "diamond",
      width: 2 * dot,
      height: 2 * dot,
      "background-color": token("detour"),
    },
    "node.down": { width: 1.6 * dot, height: 1.6 * dot, "background-color": token("down") },
  };
  return Object.entries(rules).map(([selector, style]) => ({ selector, style }));
}
