// A network on a Cytoscape graph. Nodes and links go by their place, never by a user's text.
import { $, $$ } from "../dom.js";
import { barEnds, drawBars, drawHeat, drawOverloads } from "./bars.js";
import { fullness, HEAT_LEVELS, heatOf, isOverloaded, percent } from "./fullness.js";
import { showLabelsThatFit } from "./labels.js";
import { drawLand, loadLand } from "./land.js";
import { drawCircle, drawPaths, moves } from "./paths.js";
import { place } from "./positions.js";
import { sizesFor, stylesheet } from "./style.js";
import { describeLink, showTip } from "./tip.js";

const MANY_LINKS = 400;
const LAYERS = ["land", "paths", "bars"];
const LONGEST_LABEL = 22;

export class NetworkMap {
  /** Called with "node" or "link" and its place, or with "nothing" and a position. */
  onPick = null;
  describeLink = (link) => describeLink(this.data, link, this.#loads);
  #loads = null;
  #magnification = 1;
  #land = [];
  #paths = new Map();
  #circle = null;
  #isFitted = true;
  #styledZoom = null;
  #sizes;
  #stale = new Set();
  #settling;
  #moving;

  /** `layout` can be another map's, which saves computing it again. */
  constructor(box, data, layout) {
    this.box = box;
    // For scripts in the console, and for tests.
    box.map = this;
    this.graph = cytoscape({
      container: $(".graph", box),
      autoungrabify: true,
      autounselectify: true,
      boxSelectionEnabled: false,
      textureOnViewport: data.links.length > MANY_LINKS,
    });
    this.#listen();
    this.setNetwork(data, layout);
    this.fit();
  }

  setNetwork(data, layout = place(data)) {
    Object.assign(this, { data, layout });
    const pair = ({ source, target }) => `${Math.min(source, target)},${Math.max(source, target)}`;
    const between = new Map();
    for (const link of data.links) between.set(pair(link), (between.get(pair(link)) ?? 0) + 1);
    this.graph.elements().remove();
    this.nodes = this.graph.add(
      data.nodes.map(({ id }, at) => ({
        data: {
          id: `n${at}`,
          at,
          label: id.length > LONGEST_LABEL ? `${id.slice(0, LONGEST_LABEL)}…` : id,
        },
        position: { ...layout.positions[at] },
      })),
    );
    this.links = this.graph.add(
      data.links.map((link, at) => ({
        data: { id: `l${at}`, at, source: `n${link.source}`, target: `n${link.target}` },
        classes: between.get(pair(link)) > 1 ? "parallel" : "",
      })),
    );
    this.bars = [];
    this.shares = [];
    this.#land = layout.isGeographic ? this.#land : [];
    this.#restyle(true);
    if (!layout.isGeographic) return;
    loadLand().then((shapes) => {
      this.#land = this.layout.isGeographic ? shapes : [];
      this.#queueDraw(...LAYERS);
    });
  }

  /** `loads` has primary, dedicated and shared for each direction in turn. */
  showLoads(loads, rules = {}) {
    if (!this.bars.length) this.links.addClass("bar");
    this.#loads = loads;
    this.bars = this.data.links.map(({ capacities }, at) =>
      barEnds(loads, at, capacities, rules.unlimitedPrimaries),
    );
    this.#setShares(
      this.data.links.map(({ capacities }, at) => fullness(loads, at, capacities, rules)),
    );
  }

  /** Colours each link by its fuller direction. `shares` has each direction's utilization. */
  showUtilizations(shares) {
    const fuller = this.data.links.map((_, at) => Math.max(shares[2 * at], shares[2 * at + 1]));
    for (const level of HEAT_LEVELS) {
      const links = [...fuller.keys()].filter((at) => heatOf(fuller[at]) === level);
      this.mark(`heat-${level}`, { links });
    }
    this.#setShares(fuller);
  }

  #setShares(shares) {
    const links = [...shares.keys()].filter((at) => isOverloaded(shares[at]));
    const hasLabels = links.length > 0 || this.shares.some(isOverloaded);
    this.shares = shares;
    this.#queueDraw("bars");
    if (!hasLabels) return;
    for (const at of links) this.links[at].data({ share: shares[at], label: percent(shares[at]) });
    this.mark("overloaded", { links });
    showLabelsThatFit(this.graph, this.#sizes);
  }

  magnify(factor) {
    this.#magnification = factor;
    this.#queueDraw("bars");
  }

  /** Gives a style class to these nodes and links, and to no others. */
  mark(name, { nodes = [], links = [] }) {
    this.graph.batch(() => {
      this.graph.elements(`.${name}`).removeClass(name);
      for (const at of nodes) this.nodes[at].addClass(name);
      for (const at of links) this.links[at].addClass(name);
    });
    this.#queueDraw("bars");
  }

  linksIn(srlg) {
    return [...this.data.links.keys()].filter((at) => this.data.links[at].srlgs.includes(srlg));
  }

  setPaths(layer, paths) {
    this.#paths.set(layer, paths);
    this.#queueDraw("paths");
  }

  get paths() {
    return [...this.#paths.values()].flat();
  }

  setCircle(circle) {
    this.#circle = circle;
    this.#queueDraw("paths");
  }

  fit() {
    const legend = $(".crowded", this.box).offsetHeight;
    const [width, height] = [this.graph.width(), this.graph.height() - legend];
    const points = this.nodes.map((node) => node.position());
    if (!points.length || !width) return;
    const range = (axis) => [Math.min, Math.max].map((end) => end(...points.map((p) => p[axis])));
    const [[left, right], [top, bottom]] = [range("x"), range("y")];
    const fitting = Math.min((width - 110) / (right - left), (height - 56) / (bottom - top));
    const zoom = Number.isFinite(fitting) ? Math.max(fitting, 1e-9) : 1;
    this.graph
      .minZoom(1e-50)
      .maxZoom(200 * zoom)
      .minZoom(zoom / 5);
    const pan = {
      x: (width - zoom * (left + right)) / 2,
      y: (height - zoom * (top + bottom)) / 2 + 5,
    };
    this.graph.viewport({ zoom, pan });
    this.#isFitted = true;
    this.#restyle();
  }

  /** Pans and zooms with another map of the same network. */
  moveWith(other) {
    for (const [leader, follower] of [
      [this, other],
      [other, this],
    ]) {
      leader.graph.on("dragpan scrollzoom pinchzoom buttonzoom", () => {
        follower.graph.viewport({ zoom: leader.graph.zoom(), pan: { ...leader.graph.pan() } });
        follower.#isFitted = leader.#isFitted;
      });
    }
  }

  #listen() {
    const { graph, box } = this;
    const tip = $(".tip", box);
    graph.on("tap", ({ target, position }) => {
      if (target === graph) this.onPick?.("nothing", position);
      else this.onPick?.(target.isNode() ? "node" : "link", target.data("at"));
    });
    graph.on("mouseover", "node, edge", ({ target, renderedPosition }) => {
      const at = target.data("at");
      showTip(
        tip,
        target.isNode() ? this.data.nodes[at].id : this.describeLink(at),
        renderedPosition,
      );
      box.classList.toggle("pointing", Boolean(this.onPick));
    });
    const hideTip = () => {
      tip.hidden = true;
      box.classList.remove("pointing");
    };
    graph.on("mouseout viewport tapstart", hideTip);
    box.addEventListener("mouseleave", hideTip);
    // Cytoscape remembers where it is on the page, which changes as results come in above it.
    box.addEventListener("pointerenter", () =>
      graph.renderer().invalidateContainerClientCoordsCache(),
    );
    graph.on("dragpan scrollzoom pinchzoom", () => {
      this.#isFitted = false;
    });
    graph.on("viewport", () => {
      this.#queueDraw(...LAYERS);
      clearTimeout(this.#settling);
      this.#settling = setTimeout(() => this.#restyle(), 200);
    });
    for (const button of $$("[data-zoom]", box)) {
      button.addEventListener("click", () => this.#zoomBy(Number(button.dataset.zoom)));
    }
    new ResizeObserver(() => {
      graph.resize();
      if (this.#isFitted) this.fit();
      this.#queueDraw(...LAYERS);
    }).observe(box);
    document.addEventListener("themechange", () => this.#restyle(true));
  }

  #zoomBy(factor) {
    const { graph } = this;
    if (factor) {
      const renderedPosition = { x: graph.width() / 2, y: graph.height() / 2 };
      graph.zoom({ level: factor * graph.zoom(), renderedPosition });
      this.#isFitted = false;
    } else this.fit();
    graph.emit("buttonzoom");
  }

  #restyle(always = false) {
    const zoom = this.graph.zoom();
    if (always || zoom !== this.#styledZoom) {
      this.#styledZoom = zoom;
      this.#sizes = sizesFor(this.links, zoom);
      this.graph
        .style()
        .fromJson(stylesheet(1 / zoom, this.#sizes))
        .update();
    }
    showLabelsThatFit(this.graph, this.#sizes);
    this.#queueDraw(...LAYERS);
  }

  #queueDraw(...layers) {
    if (!this.#stale.size) requestAnimationFrame(() => this.#draw());
    for (const layer of layers) this.#stale.add(layer);
  }

  #draw() {
    const [stale, zoom, width] = [this.#stale, this.graph.zoom(), this.#sizes.bar];
    this.#stale = new Set();
    if (stale.has("land")) drawLand(this.#blank(".land"), this.#land, this.graph.extent(), zoom);
    if (stale.has("bars")) this.#drawLoads(this.#blank(".bars"), width / zoom);
    if (!stale.has("paths")) return;
    const context = this.#blank(".paths");
    drawPaths(context, this.links, this.paths, { zoom, width });
    if (this.#circle) drawCircle(context, this.#circle, zoom);
    clearTimeout(this.#moving);
    if (moves(this.paths)) this.#moving = setTimeout(() => this.#queueDraw("paths"), 50);
  }

  #drawLoads(context, width) {
    const { links, bars, shares } = this;
    const isHeat = this.#sizes.isCrowded && bars.length > 0;
    const legend = $(".crowded", this.box);
    if (legend.hidden === isHeat) {
      legend.hidden = !isHeat;
      if (this.#isFitted) this.fit();
    }
    drawOverloads(context, links, shares, width);
    if (isHeat) drawHeat(context, links, shares, width, this.#magnification);
    else drawBars(context, links, bars, width, this.#magnification);
  }

  /** One of the canvases under the graph, cleared, and set to the graph's coordinates. */
  #blank(selector) {
    const canvas = $(selector, this.box);
    const [zoom, pan, ratio] = [this.graph.zoom(), this.graph.pan(), devicePixelRatio];
    const [width, height] = [this.graph.width(), this.graph.height()].map((px) =>
      Math.round(ratio * px),
    );
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const context = canvas.getContext("2d");
    context.resetTransform();
    context.clearRect(0, 0, width, height);
    context.setTransform(ratio * zoom, 0, 0, ratio * zoom, ratio * pan.x, ratio * pan.y);
    return context;
  }
}
