import { Chart } from "../chart.js";
import { $, delegate, embedded, number } from "../dom.js";
import { percent } from "../map/fullness.js";
import { NetworkMap } from "../map/map.js";

const network = embedded("map-data");
const { worst, chart } = embedded("page-data");
const map = new NetworkMap($(".map"), network);
const worseWay = (link) => Number(worst[2 * link + 1].share > worst[2 * link].share);
const worstOn = (link) => worst[2 * link + worseWay(link)];

map.showUtilizations(worst.map(({ share }) => share));
map.describeLink = (link) => {
  const { id, source, target } = network.links[link];
  const { load, share, cause } = worstOn(link);
  const towards = network.nodes[worseWay(link) ? source : target].id;
  const amount = `${number(load)} ${network.unit} (${percent(share)})`;
  return `${id}: ${amount} towards ${towards}\n${cause ? `after ${cause} fails` : "with nothing failed"}`;
};
if (chart.series.length) new Chart($(".chart")).show(chart);

function openInLab(risks) {
  const form = $("#open-in-lab");
  form.elements.risks.value = risks;
  form.submit();
}

delegate("click", "#table tbody tr", (row) => {
  const failure = $("[data-pick=failure]", row);
  if (failure && getSelection().isCollapsed) openInLab(failure.dataset.key);
});
