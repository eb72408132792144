import { $, $$, delegate, element, showFragment, showProblem } from "../dom.js";
import { request } from "../http.js";
import { NetworkMap } from "../map/map.js";
import { markNetwork } from "../marks.js";

const form = $("#upload");
const { files, corrections, pasted, instance, area } = form.elements;
let corrected = new Map();
let latest = 0;
let map;
let typing;

function post(extra) {
  corrections.value = JSON.stringify(Object.fromEntries(corrected));
  const body = new FormData(form);
  if (extra) body.set(extra, "yes");
  if (pasted.value.trim()) body.append("files", new File([pasted.value], "Pasted text"));
  const size = body.getAll("files").reduce((sum, file) => sum + file.size, 0);
  if (size > Number(form.dataset.limit)) {
    return { error: `The upload is past the limit of ${form.dataset.limit / 2 ** 20} MB.` };
  }
  return request(location.href, body);
}

async function preview() {
  clearTimeout(typing);
  const mine = ++latest;
  if (!files.files.length && !pasted.value.trim()) {
    form.ariaBusy = "false";
    $("#preview").hidden = true;
    return showProblem($("#problem"));
  }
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
  offer(instance, found.instances);
  offer(area, found.areas);
  $("#changes-legend").hidden = !found.map.changes;
  form.elements.name.placeholder = found.name;
  if (map) map.setNetwork(found.map);
  else map = new NetworkMap($(".map"), found.map);
  map.fit();
  markNetwork(map);
}

/** Lets one of a dump's databases be chosen, where it has several. */
function offer(select, names = []) {
  const chosen = select.value;
  const options = names.map((name) => element("option", { value: name }, name));
  select.replaceChildren(element("option", { value: "" }, "All, merged"), ...options);
  select.value = names.includes(chosen) ? chosen : "";
  select.closest(".field").hidden = names.length < 2 && !select.value;
}

function showMappings(html) {
  const focused = $$("#mappings select").indexOf(document.activeElement);
  showFragment($("#mappings"), html);
  $$("#mappings select")[focused]?.focus();
}

function startAfresh() {
  corrected = new Map();
  showMappings("");
  offer(instance);
  offer(area);
  preview();
}

function showCommands(system) {
  for (const list of $$("[data-system]")) list.hidden = list.dataset.system !== system;
}

pasted.addEventListener("input", () => {
  // What is shown, or on its way, is of the text as it was.
  latest++;
  $("#save").disabled = true;
  clearTimeout(typing);
  typing = setTimeout(startAfresh, 300);
});

delegate("change", "#upload", (_, { target }) => {
  if (target === files) return startAfresh();
  if (target.id === "system") return showCommands(target.value);
  if (target.name === "name" || target === pasted) return;
  if (target === instance) area.value = "";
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
  if (!event.dataTransfer.files.length) return;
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
showCommands($("#system").value);
startAfresh();
