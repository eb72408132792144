import { Chart } from "../chart.js";
import { $, embedded, showFragment } from "../dom.js";
import { magnifier } from "../map/magnifier.js";
import { NetworkMap } from "../map/map.js";
import { followRun } from "../progress.js";
import { showState, showWhile } from "../run-heading.js";

const map = new NetworkMap($(".map"), embedded("map-data"));
const magnifyToFit = magnifier([map]);
const chart = new Chart($(".chart"));

followRun($(".progress"), {
  onMessage({ status, results }) {
    if (status) showState(status.state);
    if (!results?.figures) return;
    showFragment($("#figures"), results.figures);
    showWhile("planned", results.plans.length > 0);
    map.showLoads(results.loads);
    magnifyToFit();
    chart.show(results.chart);
  },
});
