// The editor's tables, a page at a time.
import { $, $$, element, number } from "../dom.js";
import { Refusal } from "./draft.js";

const ROWS = 15;
const CLASSES = ["up", "sh-sfp", "de-sfp", "sh-dfp", "de-dfp"];
const ENDS = [
  { key: "source", title: "From", list: "node-names" },
  { key: "target", title: "To", list: "node-names" },
];

const columnsFor = (unit) => ({
  links: [
    { key: "id", title: "Link" },
    ...ENDS,
    { key: "capacity", title: `Capacity (${unit})`, min: 0, required: true },
    { key: "reverse_capacity", title: "Reverse, if different", min: 0 },
    { key: "metric", title: "Metric", min: 0, isPositive: true },
    { key: "reverse_metric", title: "Reverse metric", min: 0, isPositive: true },
    { key: "km", title: "Length (km)", min: 0 },
    { key: "delay_ms", title: "Delay (ms)", min: 0, isRare: true },
    { key: "reservable", title: "Reservable (0 to 1)", min: 0, isRare: true },
    { key: "no_risk", title: "No-risk", isFlag: true },
    { key: "srlgs", title: "SRLGs", isList: true },
  ],
  nodes: [
    { key: "id", title: "Node" },
    { key: "lon", title: "Longitude (°)", min: -180, max: 180 },
    { key: "lat", title: "Latitude (°)", min: -90, max: 90 },
    { key: "overload", title: "Overload", isFlag: true },
  ],
  srlgs: [
    { key: "id", title: "SRLG" },
    { key: "links", title: "Links", isList: true },
  ],
  demands: [
    { key: "id", title: "Demand" },
    ...ENDS,
    { key: "bandwidth", title: `Bandwidth (${unit})`, min: 0, required: true, isPositive: true },
    { key: "class", title: "Class", choices: CLASSES },
  ],
});

function valueIn(input, column) {
  if (column.isFlag) return input.checked || undefined;
  if (column.choices) return input.value || undefined;
  if (column.min === undefined) return input.value.trim();
  if (!input.checkValidity()) throw new Refusal(`${input.ariaLabel}: ${input.validationMessage}`);
  if (column.isPositive && input.valueAsNumber === 0)
    throw new Refusal(`${input.ariaLabel}: must be above 0.`);
  return input.value === "" ? undefined : input.valueAsNumber;
}

function inputFor(column, value) {
  if (column.isFlag) return element("input", { type: "checkbox", checked: Boolean(value) });
  if (column.choices) {
    const options = column.choices.map((name) => new Option(name, name, false, name === value));
    return element("select", { className: "cell" }, new Option("none", ""), ...options);
  }
  const input = element("input", { className: "cell", value: value ?? "" });
  if (column.list) input.setAttribute("list", column.list);
  if (column.min === undefined) return input;
  const { min, max = "", required = false } = column;
  return Object.assign(input, { type: "number", step: "any", min, max, required });
}

export class Grid {
  list = "links";
  page = 0;
  /** Those that the network came with, so that emptying a column does not take it away. */
  #linkFields;

  /** `attempt` runs a change and shows why, if it is refused. */
  constructor(draft, selection, attempt) {
    Object.assign(this, { draft, selection, attempt });
    this.#linkFields = new Set(draft.document.links.flatMap(Object.keys));
    const turnTo = (page) => {
      this.page = page;
      this.draw();
    };
    $("#tables").addEventListener("change", ({ target }) => {
      this.list = target.value;
      $("#filter").value = "";
      turnTo(0);
    });
    $("#filter").addEventListener("input", () => turnTo(0));
    $("#previous").addEventListener("click", () => turnTo(this.page - 1));
    $("#next").addEventListener("click", () => turnTo(this.page + 1));
  }

  showLast(list) {
    $(`[name=table][value=${list}]`).checked = true;
    $("#filter").value = "";
    Object.assign(this, { list, page: Infinity });
    this.draw();
  }

  #items() {
    const { draft, list } = this;
    const all =
      list === "srlgs"
        ? [...draft.srlgs].map(([id, links]) => ({ id, links }))
        : draft.document[list];
    const wanted = $("#filter").value.trim().toLowerCase();
    const matches = (item) =>
      [item.id, item.source, item.target, item.srlgs].join(" ").toLowerCase().includes(wanted);
    return wanted ? all.filter(matches) : all;
  }

  draw() {
    const items = this.#items();
    const last = Math.max(0, Math.ceil(items.length / ROWS) - 1);
    this.page = Math.min(this.page, last);
    const shown = items.slice(this.page * ROWS, (this.page + 1) * ROWS);
    const columns = columnsFor(this.draft.document.unit)[this.list].filter(
      ({ key, isRare }) => !isRare || this.#linkFields.has(key),
    );
    const controls = () => $$("#grid :is(input, select, button)");
    const focused = controls().indexOf(document.activeElement);
    const titles = ["Select", ...columns.map(({ title }) => title), "Remove"];
    $("#grid").replaceChildren(
      element("thead", {}, element("tr", {}, ...titles.map((title) => element("th", {}, title)))),
      element("tbody", {}, ...shown.map((item) => this.#row(item, columns))),
    );
    controls()[focused]?.focus({ preventScroll: true });
    const first = this.page * ROWS;
    $("#range").textContent =
      `${number(first + Math.sign(shown.length))}–${number(first + shown.length)} of ${number(items.length)}`;
    $("#previous").disabled = this.page === 0;
    $("#next").disabled = this.page === last;
    $("#add-row").hidden = this.list === "srlgs";
  }

  #row(item, columns) {
    const { draft, list, selection } = this;
    const [kind, ids] = list === "srlgs" ? ["links", item.links] : [list, [item.id]];
    const tick = element("input", {
      type: "checkbox",
      ariaLabel: `Select ${item.id}`,
      checked: ids.every((id) => selection[kind].has(id)),
      onchange: () => selection.set(kind, ids, tick.checked),
    });
    const remove = element(
      "button",
      { className: "link", ariaLabel: `Remove ${item.id}` },
      "Remove",
    );
    remove.onclick = () =>
      list === "srlgs"
        ? draft.setMembership(new Set(ids), item.id, false)
        : draft.remove({ [list]: new Set(ids) });
    const cells = [tick, ...columns.map((column) => this.#cell(item, column)), remove];
    return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
  }

  #cell(item, column) {
    if (column.isList) return (item[column.key] ?? []).join(", ");
    const { draft, list } = this;
    const input = inputFor(column, item[column.key]);
    input.ariaLabel = `${column.title} of ${item.id}`;
    input.onchange = () =>
      this.attempt(() => {
        const value = valueIn(input, column);
        if (list === "srlgs") draft.renameSrlg(item.id, value);
        else draft.update(list, item.id, { [column.key]: value });
      });
    return input;
  }
}
