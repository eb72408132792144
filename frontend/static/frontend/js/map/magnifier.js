// The legend's menu, which stretches the start of each bar over the whole link.
import { $ } from "../dom.js";

/** Gives a function that picks the largest scale at which no bar is cut, unless the user has. */
export function magnifier(maps) {
  const menu = $("#magnify");
  let isChosen = false;
  const apply = () => {
    for (const map of maps) map.magnify(Number(menu.value));
  };
  menu.addEventListener("change", () => {
    isChosen = true;
    apply();
  });
  apply();
  return () => {
    if (isChosen) return;
    const fullest = Math.max(0, ...maps.flatMap(({ bars }) => bars.map((ends) => ends[2])));
    const factors = [...menu.options].map(({ value }) => Number(value));
    menu.value = Math.max(1, ...factors.filter((factor) => fullest && factor * fullest <= 1));
    apply();
  };
}
