// Writes as many labels as fit: overloaded links first, then nodes, the best connected first.
// Zooming in makes room for more.
import { token } from "../dom.js";
import { FONT_SIZE } from "./style.js";

const CELL = 4;
const HEIGHT = FONT_SIZE + 1;
const SIDES = ["above", "below", "right", "left"];
const ruler = document.createElement("canvas").getContext("2d");

/** The cells under a box. Each is one number, as the set of those taken grows large. */
function cellsUnder(x, y, width, height) {
  const cells = [];
  const span = (middle, size) =>
    [-1, 1].map((end) => Math.round((middle + (end * size) / 2) / CELL));
  const [[left, right], [top, bottom]] = [span(x, width), span(y, height)];
  for (let column = left; column <= right; column++) {
    for (let row = top; row < bottom; row++) cells.push(column * 100_000 + row);
  }
  return cells;
}

export function showLabelsThatFit(graph, { dot, isCrowded }) {
  const taken = new Set();
  const take = (cells) => cells.map((cell) => taken.add(cell));
  const takeIfFree = (cells) => !cells.some((cell) => taken.has(cell)) && take(cells);
  const [width, height] = [graph.width(), graph.height()];
  const isNear = ({ x, y }) => x > -width && x < 2 * width && y > -height && y < 2 * height;
  const widthOf = (drawn) => ruler.measureText(drawn.data("label")).width;
  const links = graph.edges(".overloaded").sort((a, b) => b.data("share") - a.data("share"));
  const nodes = graph.nodes().sort((one, other) => other.degree() - one.degree());
  const margin = nodes.length > 150 ? 24 : 0;
  ruler.font = `${FONT_SIZE}px ${token("font")}`;

  function sideFor(node) {
    const { x, y } = node.renderedPosition();
    const length = widthOf(node);
    const [across, up] = [(dot + length) / 2 + CELL + 2, (dot + HEIGHT) / 2 + 2];
    const middles = [
      [x, y - up],
      [x, y + up],
      [x + across, y],
      [x - across, y],
    ];
    const fits = (at) => takeIfFree(cellsUnder(...middles[at], length + margin, HEIGHT + margin));
    return SIDES.slice(0, margin ? 1 : 4).find((_, at) => fits(at));
  }

  graph.batch(() => {
    graph.edges(".labelled").removeClass("labelled");
    for (const link of links) {
      const { x, y } = link.renderedMidpoint() ?? {};
      const size = [1.15 * widthOf(link) + 4 + margin, HEIGHT + 4 + margin];
      if (isNear({ x, y }) && takeIfFree(cellsUnder(x, y, ...size))) link.addClass("labelled");
    }
    const near = nodes.filter((node) => isNear(node.renderedPosition()));
    // A name must not cover another node, unless there are too many for that.
    for (const node of isCrowded || margin ? [] : near) {
      const { x, y } = node.renderedPosition();
      take(cellsUnder(x, y, dot - CELL, dot - 2));
    }
    const sides = new Map(near.map((node) => [node.id(), sideFor(node)]));
    for (const node of nodes) {
      const side = sides.get(node.id());
      node.toggleClass("labelled", Boolean(side));
      for (const each of SIDES.slice(1)) node.toggleClass(each, each === side);
    }
  });
}
