// While runs that the page is about are under way, shows their progress; then shows what they found.
import { $$ } from "../dom.js";
import { followRun, isActive } from "../progress.js";
import { refresh } from "../refresh.js";

const waiting = new Set($$(".progress").filter((box) => isActive(box.dataset.state)));

for (const box of waiting) {
  followRun(box, {
    onMessage({ status }) {
      if (status && !isActive(status.state) && waiting.delete(box) && !waiting.size) {
        refresh();
      }
    },
  });
}
