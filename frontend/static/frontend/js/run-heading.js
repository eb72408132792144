// Keeps the heading and the tabs of a run's page in step with its state.
import { $, $$ } from "./dom.js";
import { isActive } from "./progress.js";

export function showWhile(condition, holds) {
  for (const part of $$(`[data-while=${condition}]`)) part.hidden = !holds;
}

export function showState(state) {
  Object.assign($("#state"), { textContent: state, className: `badge ${state}` });
  showWhile("active", isActive(state));
  showWhile("done", state === "done");
}
