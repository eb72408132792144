// Names as many nodes as fit, the best connected first. Zooming in makes room for more.
import { FONT_SIZE } from "./style.js";

const CELL = 6;

export function showLabelsThatFit(graph) {
  const taken = new Set();
  const nodes = graph.nodes().toArray();
  nodes.sort((one, other) => other.degree() - one.degree());
  const [width, height] = [graph.width(), graph.height()];
  const margin = nodes.length > 150 ? 14 : 0;
  graph.batch(() => {
    for (const node of nodes) {
      const { x, y } = node.renderedPosition();
      const half = 0.29 * FONT_SIZE * node.data("label").length + margin;
      const cells = [];
      if (x > -width && x < 2 * width && y > -height && y < 2 * height) {
        for (let column = Math.round((x - half) / CELL); column <= (x + half) / CELL; column++) {
          const top = Math.round((y - FONT_SIZE - margin) / CELL);
          for (let row = top; row <= (y + margin) / CELL; row++) cells.push(`${column},${row}`);
        }
      }
      const fits = cells.length > 0 && !cells.some((cell) => taken.has(cell));
      if (fits) for (const cell of cells) taken.add(cell);
      node.toggleClass("labelled", fits);
    }
  });
}
