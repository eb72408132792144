// The panel with the details of one link, demand or repair of a plan.
import { $, delegate, showFragment, toast } from "./dom.js";
import { request } from "./http.js";

/** `mapsOf(strategy)` gives the maps that show that strategy's plan; with none, all the maps. */
export function inspector(mapsOf, usualStrategy) {
  const panel = $("#inspector");
  let latest = 0;
  let marked = [];

  const clear = () => {
    for (const map of mapsOf()) {
      map.setPaths("chosen", []);
      for (const name of marked) map.mark(name, {});
    }
  };
  const close = () => {
    panel.hidden = true;
    clear();
  };

  async function inspect(strategy, kind, key) {
    const mine = ++latest;
    const found = await request(
      `${panel.dataset.url}?${new URLSearchParams({ strategy, [kind]: key })}`,
    );
    if (mine !== latest) return;
    if (found.error) return toast(found.error);
    clear();
    showFragment($("div", panel), found.html);
    panel.hidden = false;
    const { primary = [], backups = [], marks = {} } = found;
    marked = Object.keys(marks);
    for (const map of mapsOf(strategy)) {
      for (const name of marked) map.mark(name, marks[name]);
      map.setPaths("chosen", [
        { directions: primary, look: "chosen" },
        { directions: backups.flat(), look: "backup" },
      ]);
      map.box.scrollIntoView({ block: "nearest" });
    }
  }

  $(".close", panel).addEventListener("click", close);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  delegate("click", "[data-pick]:not([data-pick=router])", ({ dataset }) =>
    inspect(dataset.strategy ?? usualStrategy, dataset.pick, dataset.key),
  );
  return inspect;
}
