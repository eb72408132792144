import { $, $$, delegate, showFragment, showProblem } from "../dom.js";
import { request } from "../http.js";
import { NetworkMap } from "../map/map.js";

const form = $("#upload");
const { files, corrections } = form.elements;
let corrected = new Map();
let latest = 0;
let map;

function post(extra) {
  corrections.value = JSON.stringify(Object.fromEntries(corrected));
  const body = new FormData(form);
  if (extra) body.set(extra, "yes");
  const size = [...files.files].reduce((sum, file) => sum + file.size, 0);
  if (size > Number(form.dataset.limit)) {
    return { error: `The upload is past the limit of ${form.dataset.limit / 2 ** 20} MB.` };
  }
  return request(location.href, body);
}

async function preview() {
  if (!files.files.length) return;
  const mine = ++latest;
  form.ariaBusy = "true";
  const found = await post();
  if (mine !== latest) return;
  form.ariaBusy = "false";
  showProblem($("#problem"), found.error);
  $("#preview").hidden = false;
  $("#preview-map").hidden = !found.map;
  $("#save").disabled = !found.map;
  showFragment($("#summary"), found.summary ?? "");
  // After some errors the tables are unknown, and the last ones are what must be corrected.
  if (found.tables?.trim() || !found.error) showMappings(found.tables);
  if (!found.map) return;
  form.elements.name.placeholder = found.name;
  if (map) map.setNetwork(found.map);
  else map = new NetworkMap($(".map"), found.map);
  map.fit();
  map.mark("weak", found.map.weak);
}

function showMappings(html) {
  const focused = $$("#mappings select").indexOf(document.activeElement);
  showFragment($("#mappings"), html);
  $$("#mappings select")[focused]?.focus();
}

function startAfresh() {
  corrected = new Map();
  showMappings("");
  preview();
}

delegate("change", "#upload", (_, { target }) => {
  if (target === files) return startAfresh();
  if (target.name === "name") return;
  const table = target.closest("[data-table]")?.dataset.table;
  if (target.dataset.role) {
    const before = corrected.get(table) ?? {};
    const columns = { ...before.columns, [target.dataset.role]: target.value };
    corrected.set(table, { ...before, columns });
  } else if (table !== undefined) corrected.set(table, { kind: target.value });
  preview();
});
form.addEventListener("submit", (event) => event.preventDefault());

document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  files.files = event.dataTransfer.files;
  startAfresh();
});

$("#save").addEventListener("click", async ({ target }) => {
  target.disabled = true;
  const saved = await post("save");
  if (saved.go) return location.assign(saved.go);
  showProblem($("#problem"), saved.error);
  target.disabled = false;
});

// Files may have been chosen before this script had loaded.
preview();
