// The panel with the details of one link or demand of a plan.
import { $, delegate, showFragment, toast } from "./dom.js";
import { request } from "./http.js";

/** `mapsOf(strategy)` gives the maps that show that strategy's plan; with none, all the maps. */
export function inspector(mapsOf, usualStrategy) {
  const panel = $("#inspector");
  let latest = 0;

  const clear = () => {
    for (const map of mapsOf()) {
      map.setPaths("chosen", []);
      map.mark("picked", {});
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
    for (const map of mapsOf(strategy)) {
      if (kind === "link") map.mark("picked", { links: [Number(key)] });
      else {
        map.setPaths("chosen", [
          { directions: found.primary, look: "chosen" },
          { directions: found.backups.flat(), look: "backup" },
        ]);
      }
      map.box.scrollIntoView({ block: "nearest" });
    }
  }

  $(".close", panel).addEventListener("click", close);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  delegate("click", "[data-pick]", ({ dataset }) =>
    inspect(dataset.strategy ?? usualStrategy, dataset.pick, dataset.key),
  );
  return inspect;
}
