import { Chart } from "../chart.js";
import { $$, embedded } from "../dom.js";

const charts = embedded("page-data");
const labels = new Set(
  charts.flatMap(({ series }) => series.map(({ label, like }) => like ?? label)),
);

for (const [at, box] of $$(".chart").entries()) new Chart(box, labels).show(charts[at]);
