import { $, $$, counted, embedded, onSubmit, showProblem, toast } from "../dom.js";
import { Canvas } from "../editor/canvas.js";
import { Draft, Refusal } from "../editor/draft.js";
import { Grid } from "../editor/grid.js";
import { request } from "../http.js";

const LISTS = ["nodes", "links", "demands"];
let wasRefused = false;
let saved = embedded("document");

const selection = {
  ...Object.fromEntries(LISTS.map((list) => [list, new Set()])),
  set(list, ids, isSelected) {
    for (const id of ids) this[list][isSelected ? "add" : "delete"](id);
    showSelection();
    grid.draw();
  },
};

function attempt(change) {
  try {
    change();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    toast(error.message);
    wasRefused = true;
    setTimeout(() => grid.draw());
  }
}

const draft = new Draft(saved, show);
const grid = new Grid(draft, selection, attempt);
const canvas = new Canvas(draft, selection, { attempt, onAdded: (list) => grid.showLast(list) });

function showSelection() {
  const parts = LISTS.filter((list) => selection[list].size);
  const words = parts.map((list) => counted(selection[list].size, list.slice(0, -1)));
  $("#selection").textContent = `${words.join(", ") || "Nothing"} selected`;
  for (const button of $$("#remove, #select-none")) button.disabled = !parts.length;
  for (const button of $$("#group button, #bulk button")) button.disabled = !selection.links.size;
  canvas.showSelection();
}

function show() {
  const { document: network } = draft;
  for (const list of LISTS.filter((each) => selection[each].size)) {
    selection[list] = new Set(
      network[list].map(({ id }) => id).filter((id) => selection[list].has(id)),
    );
  }
  $("#undo").disabled = !draft.canUndo;
  $("#save").disabled = false;
  $("#network-name").value = network.name;
  $("#network-unit").value = network.unit;
  $("#node-names").replaceChildren(...network.nodes.map(({ id }) => new Option("", id)));
  $("#srlg-names").replaceChildren(...[...draft.srlgs.keys()].map((name) => new Option("", name)));
  canvas.draw();
  showSelection();
  // Once the focus has moved on to the next cell, so that it can be put back there.
  setTimeout(() => grid.draw());
}

$("#undo").addEventListener("click", () => draft.undo());
$("#remove").addEventListener("click", () => draft.remove(selection));
$("#select-all").addEventListener("click", () =>
  selection.set(
    "links",
    draft.document.links.map(({ id }) => id),
    true,
  ),
);
$("#select-none").addEventListener("click", () => {
  for (const list of LISTS) selection.set(list, [...selection[list]], false);
});
onSubmit($("#group"), ({ name }, button) => {
  if (name.trim()) draft.setMembership(selection.links, name.trim(), button.value === "join");
});
onSubmit($("#bulk"), ({ capacity }) => {
  const fields = { capacity: Number(capacity), reverse_capacity: undefined };
  draft.updateAll("links", ({ id }) => selection.links.has(id) && fields);
});
for (const key of ["name", "unit"]) {
  $(`#network-${key}`).addEventListener("change", ({ target }) => {
    draft.describe({ [key]: target.value.trim() || draft.document[key] });
  });
}
$("#add-row").addEventListener("click", () =>
  attempt(() => {
    const [source, target] =
      selection.nodes.size > 1 ? selection.nodes : draft.document.nodes.map(({ id }) => id);
    if (grid.list === "nodes") draft.add("nodes", {});
    else if (target === undefined) throw new Refusal("Add two nodes first.");
    else draft.connect(grid.list, source, target);
    grid.showLast(grid.list);
  }),
);

for (const press of ["pointerdown", "keydown"]) {
  $("#save").addEventListener(press, () => {
    wasRefused = false;
  });
}
$("#save").addEventListener("click", async ({ target }) => {
  // Pressing Save is what left the cell that was just refused, and its message should be seen.
  if (wasRefused) return;
  target.disabled = true;
  const sent = draft.document;
  const answer = await request(
    target.dataset.url,
    new Blob([JSON.stringify(sent)], { type: "application/json" }),
  );
  showProblem($("#problem"), answer.error);
  target.disabled = false;
  if (!answer.go) return;
  saved = sent;
  location.assign(answer.go);
});
addEventListener("beforeunload", (event) => draft.document !== saved && event.preventDefault());

show();
