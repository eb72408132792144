// What the map says about the node or link under the pointer.
import { number } from "../dom.js";

export function describeLink({ links, nodes, unit }, place, loads) {
  const link = links[place];
  const ends = [nodes[link.source].id, nodes[link.target].id];
  const lines = [`${link.id}: ${ends.join(" – ")}`];
  for (const way of [0, 1]) {
    const capacity = `${number(link.capacities[way])} ${unit}`;
    if (loads) {
      const used = [0, 1, 2].reduce((sum, part) => sum + loads[6 * place + 3 * way + part], 0);
      lines.push(`To ${ends[1 - way]}: ${number(used)} of ${capacity}`);
    } else if (link.capacities[0] !== link.capacities[1]) {
      lines.push(`To ${ends[1 - way]}: ${capacity}`);
    } else if (way) lines.push(`${capacity} each way`);
  }
  if (link.srlgs.length) lines.push(`SRLG ${link.srlgs.join(", ")}`);
  if (link.noRisk) lines.push("No-risk: it never fails by itself");
  return lines.join("\n");
}

export function showTip(tip, text, { x, y }) {
  tip.textContent = text;
  tip.hidden = false;
  const { clientWidth, clientHeight } = tip.parentElement;
  tip.style.left = `${Math.max(0, Math.min(x + 14, clientWidth - 220))}px`;
  tip.style.top = `${y + 14 + tip.offsetHeight > clientHeight ? y - 14 - tip.offsetHeight : y + 14}px`;
}
