import { $, showFragment } from "../dom.js";
import { followRun } from "../progress.js";
import { refresh } from "../refresh.js";
import { showState } from "../run-heading.js";

let { state } = $(".progress").dataset;

followRun($(".progress"), {
  onMessage({ status, results }) {
    if (results?.figures) showFragment($("#figures"), results.figures);
    state = status?.state ?? state;
    showState(state);
    if (status?.state === "done") refresh();
  },
});
