// The editor's map: selecting, dragging, and adding by clicks.
import { $ } from "../dom.js";
import { NetworkMap } from "../map/map.js";
import { place, unproject } from "../map/positions.js";

const HINTS = {
  select: "Click links and nodes to select them. Drag a node to move it.",
  node: "Click where the node goes.",
  link: "Click its two nodes.",
  demand: "Click its source, then its target.",
};

function mapData({ nodes, links, unit }) {
  const places = new Map(nodes.map(({ id }, at) => [id, at]));
  return {
    unit,
    // A node whose longitude is typed, and its latitude not yet, has no place so far.
    nodes: nodes.map((node) => (node.lat === undefined ? { ...node, lon: undefined } : node)),
    links: links.map((link) => ({
      id: link.id,
      source: places.get(link.source),
      target: places.get(link.target),
      capacities: [link.capacity, link.reverse_capacity ?? link.capacity],
      srlgs: link.srlgs ?? [],
      noRisk: link.no_risk,
    })),
  };
}

export class Canvas {
  #firstEnd = null;

  constructor(draft, selection, { attempt, onAdded }) {
    Object.assign(this, { draft, selection, onAdded });
    this.map = new NetworkMap($(".map"), mapData(draft.document));
    this.map.onPick = (kind, where) => attempt(() => this.#pick(kind, where));
    this.map.graph.on("dragfree", "node", ({ target }) => this.#moved(target.data("at")));
    $("#tools").addEventListener("change", () => this.#takeUpTool());
    this.#takeUpTool();
  }

  #takeUpTool() {
    this.tool = $("[name=tool]:checked").value;
    this.#firstEnd = null;
    this.map.graph.autoungrabify(this.tool !== "select");
    $("#hint").textContent = HINTS[this.tool];
    this.showSelection();
  }

  draw() {
    const data = mapData(this.draft.document);
    const { nodes, layout } = this.map;
    const isLaidOut =
      !layout.isGeographic &&
      data.nodes.every((node) => node.x === undefined && node.lon === undefined);
    // A computed layout would jump about with every change, so its nodes stay where they are.
    const was = new Map(this.map.data.nodes.map(({ id }, at) => [id, nodes[at].position()]));
    const held = { ...data, nodes: data.nodes.map((node) => ({ ...node, ...was.get(node.id) })) };
    this.map.setNetwork(data, place(isLaidOut ? held : data));
    if (this.map.layout.isGeographic !== layout.isGeographic) this.map.fit();
    this.showSelection();
  }

  showSelection() {
    const placesOf = (list) => {
      const isPicked = ({ id }) =>
        this.selection[list].has(id) || (list === "nodes" && id === this.#firstEnd);
      return this.map.data[list].flatMap((item, at) => (isPicked(item) ? [at] : []));
    };
    this.map.mark("picked", { nodes: placesOf("nodes"), links: placesOf("links") });
  }

  #placed({ x, y }) {
    const rounded = { x: Number(x.toPrecision(7)), y: Number(y.toPrecision(7)) };
    return this.map.layout.isGeographic ? unproject({ x, y }) : rounded;
  }

  /** On a map a node gets new coordinates. On a drawing, the whole layout is kept from now on. */
  #moved(moved) {
    const { nodes, layout } = this.map;
    const isKept = (at) => at === moved || !layout.isGeographic;
    this.draft.updateAll("nodes", (_, at) => isKept(at) && this.#placed(nodes[at].position()));
  }

  #pick(kind, where) {
    const { draft, selection, tool } = this;
    if (kind === "nothing") {
      if (tool !== "node") return;
      const fields = this.#placed(where);
      if (!this.map.layout.isGeographic && draft.document.nodes.some(({ x }) => x === undefined))
        this.#moved();
      draft.add("nodes", fields);
      return this.onAdded("nodes");
    }
    const { id } = this.map.data[`${kind}s`][where];
    if (tool === "select") return selection.set(`${kind}s`, [id], !selection[`${kind}s`].has(id));
    if (kind !== "node" || tool === "node") return;
    const source = this.#firstEnd;
    this.#firstEnd = source === null ? id : null;
    this.showSelection();
    if (source === null) return;
    draft.connect(`${tool}s`, source, id);
    this.onAdded(`${tool}s`);
  }
}
