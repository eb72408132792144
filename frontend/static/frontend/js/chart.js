// Curves with their 95% bands.
import { number, token } from "./dom.js";

const DASHES = [undefined, [7, 4], [2, 3]];

/** After few trials an interval can reach below zero, where no metric goes. */
const bound = ({ mean, margin }, sign) =>
  mean.map((value, at) =>
    value === null ? null : Math.max(value + sign * (margin?.[at] ?? 0), Math.min(value, 0)),
  );

export class Chart {
  #box;
  #plot;
  #chart;
  #labels;
  #shape;

  /** `labels` fixes which colour a series gets, so that it is the same on every chart. */
  constructor(box, labels = []) {
    this.#box = box;
    // The first colour is grey, which suits the unprotected baseline.
    this.#labels = [...new Set(["up", ...labels])];
    new ResizeObserver(() =>
      requestAnimationFrame(() => this.#plot?.setSize(this.#size())),
    ).observe(box);
    document.addEventListener("themechange", () => {
      this.#shape = null;
      if (this.#chart) this.show(this.#chart);
    });
  }

  /** A series is `{label, mean, margin}`. With `marksOnly` it is drawn as points, in `like`'s colour. */
  show(chart) {
    this.#chart = chart;
    const { series } = chart;
    const data = [
      chart.x,
      ...series.map(({ mean }) => mean),
      ...series.flatMap((each) => [bound(each, 1), bound(each, -1)]),
    ];
    const shape = JSON.stringify([chart.title, series.map(({ label }) => label)]);
    if (shape === this.#shape) return this.#plot.setData(data);
    this.#shape = shape;
    this.#plot?.destroy();
    this.#plot = new uPlot(this.#options(chart), data, this.#box);
    const [, ...rows] = this.#box.querySelectorAll(".u-series");
    for (const [at, row] of rows.entries()) row.hidden = !series[at] || series[at].marksOnly;
  }

  #size() {
    return { width: this.#box.clientWidth, height: Number(this.#box.dataset.height ?? 250) };
  }

  #look(label) {
    if (!this.#labels.includes(label)) this.#labels.push(label);
    const colours = token("series").split(/\s+/);
    const place = this.#labels.indexOf(label);
    const dash = DASHES[Math.floor(place / colours.length) % DASHES.length];
    return { stroke: colours[place % colours.length], dash };
  }

  #options({ series, unit, x, xTitle }) {
    const font = `12px ${token("font")}`;
    const lines = { stroke: token("line"), width: 1 };
    const axis = { stroke: token("muted"), grid: lines, ticks: lines, font, labelFont: font };
    const values = (_, ticks) => ticks.map(number);
    const value = (_, amount) => (amount === null ? "" : number(amount));
    const isFew = x.length < 12 && x.every(Number.isInteger);
    const curves = series.map(({ label, like, marksOnly, mean }) => {
      const look = this.#look(like ?? label);
      const isAlone = mean.filter((amount) => amount !== null).length === 1;
      const points = { show: isFew || marksOnly || isAlone, size: marksOnly ? 10 : 5, width: 2 };
      points.fill = marksOnly ? token("surface") : look.stroke;
      const line = { label, value, points, width: 2, spanGaps: true, ...look };
      return marksOnly ? { ...line, paths: () => null } : line;
    });
    // A routed strategy is measured at only some of the points.
    const unseen = { stroke: "transparent", width: 0, points: { show: false } };
    const edge = { label: "band", spanGaps: true, ...unseen };
    const first = 1 + series.length;
    return {
      ...this.#size(),
      cursor: { y: false, points: { show: false } },
      scales: {
        x: { time: false },
        y: { range: (_, least, most) => uPlot.rangeNum(Math.min(0, least), most || 1, 0.06, true) },
      },
      axes: [
        {
          ...axis,
          values,
          label: xTitle,
          size: 30,
          labelSize: 18,
          ...(isFew && { splits: () => x }),
        },
        { ...axis, values, label: unit, size: 58, labelSize: 16 },
      ],
      series: [
        { label: xTitle, value },
        ...curves,
        ...series.flatMap(() => [{ ...edge }, { ...edge }]),
      ],
      bands: curves.map(({ stroke }, at) => ({
        series: [first + 2 * at, first + 2 * at + 1],
        fill: `${stroke}30`,
      })),
    };
  }
}
