// The network being edited. Every change leaves it valid, or throws a Refusal and changes nothing.
const UNDO_STEPS = 50;

export class Refusal extends Error {}

const SINGULAR = { nodes: "node", links: "link", demands: "demand" };

export class Draft {
  #history = [];

  constructor(document, onChange) {
    this.document = document;
    this.onChange = onChange;
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  /** Items are never changed in place, so a step of the history shares all that it can. */
  #change(parts) {
    this.#history = [...this.#history.slice(-UNDO_STEPS), this.document];
    this.document = { ...this.document, ...parts };
    this.onChange();
  }

  undo() {
    this.document = this.#history.pop();
    this.onChange();
  }

  /** The ids of each SRLG's links, by its name. */
  get srlgs() {
    const members = new Map();
    for (const { id, srlgs = [] } of this.document.links) {
      for (const name of srlgs) members.set(name, [...(members.get(name) ?? []), id]);
    }
    return members;
  }

  describe(parts) {
    this.#change(parts);
  }

  #freshId(list, stem) {
    const used = new Set(this.document[list].map(({ id }) => id));
    let count = used.size + 1;
    while (used.has(`${stem}${count}`)) count++;
    return `${stem}${count}`;
  }

  add(list, fields) {
    const item = { id: this.#freshId(list, SINGULAR[list][0]), ...fields };
    this.#check(list, item);
    this.#change({ [list]: [...this.document[list], item] });
    return item;
  }

  #check(list, item, before) {
    const kind = SINGULAR[list];
    if (!item.id) throw new Refusal(`A ${kind} needs an id.`);
    if (this.document[list].some((other) => other !== before && other.id === item.id)) {
      throw new Refusal(`There is already a ${kind} “${item.id}”.`);
    }
    if (list === "nodes") return;
    for (const end of [item.source, item.target]) {
      if (!this.document.nodes.some(({ id }) => id === end))
        throw new Refusal(`There is no node “${end}”.`);
    }
    if (item.source === item.target) throw new Refusal(`A ${kind} needs two different nodes.`);
  }

  update(list, id, fields) {
    const before = this.document[list].find((item) => item.id === id);
    const after = { ...before, ...fields };
    this.#check(list, after, before);
    const parts = { [list]: this.document[list].map((item) => (item === before ? after : item)) };
    if (list === "nodes" && after.id !== id) {
      const renamed = (end) => (end === id ? after.id : end);
      for (const other of ["links", "demands"]) {
        parts[other] = this.document[other].map((item) => ({
          ...item,
          source: renamed(item.source),
          target: renamed(item.target),
        }));
      }
    }
    this.#change(parts);
  }

  /** `fieldsOf` gives the changes to an item, or nothing to leave it be. */
  updateAll(list, fieldsOf) {
    const changed = (item, at) => {
      const fields = fieldsOf(item, at);
      return fields ? { ...item, ...fields } : item;
    };
    this.#change({ [list]: this.document[list].map(changed) });
  }

  /** A node takes its links and demands with it. */
  remove({ nodes = new Set(), links = new Set(), demands = new Set() }) {
    const stays = (ids) => (item) =>
      !ids.has(item.id) && !nodes.has(item.source) && !nodes.has(item.target);
    this.#change({
      nodes: this.document.nodes.filter(({ id }) => !nodes.has(id)),
      links: this.document.links.filter(stays(links)),
      demands: this.document.demands.filter(stays(demands)),
    });
  }

  setMembership(links, name, isMember) {
    this.updateAll("links", ({ id, srlgs = [] }) => {
      const others = srlgs.filter((each) => each !== name);
      return links.has(id) && { srlgs: isMember ? [...others, name] : others };
    });
  }

  renameSrlg(name, newName) {
    if (!newName) throw new Refusal("An SRLG needs a name.");
    if (this.srlgs.has(newName)) throw new Refusal(`There is already an SRLG “${newName}”.`);
    this.updateAll("links", ({ srlgs = [] }) => {
      return (
        srlgs.includes(name) && { srlgs: srlgs.map((each) => (each === name ? newName : each)) }
      );
    });
  }

  /** A new link or demand between two nodes, sized like the last one. */
  connect(list, source, target) {
    const last = this.document[list].at(-1);
    const size =
      list === "links" ? { capacity: last?.capacity ?? 100 } : { bandwidth: last?.bandwidth ?? 1 };
    return this.add(list, { source, target, ...size });
  }
}
