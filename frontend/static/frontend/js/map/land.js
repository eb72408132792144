// The outline of the land, under a network that has coordinates.
import { token } from "../dom.js";
import { project } from "./positions.js";

const ATLAS = new URL("../../vendor/world-atlas/countries-50m.json", import.meta.url);
let loading;

function shapeOf(polygon) {
  const path = new Path2D();
  const box = { x1: Infinity, y1: Infinity, x2: -Infinity, y2: -Infinity };
  for (const ring of polygon) {
    let previous = ring[0][0];
    for (const [at, [longitude, latitude]] of ring.entries()) {
      // A ring that crosses the date line carries on past it.
      previous = longitude + 360 * Math.round((previous - longitude) / 360);
      const { x, y } = project(previous, latitude);
      if (at) path.lineTo(x, y);
      else path.moveTo(x, y);
      [box.x1, box.x2] = [Math.min(box.x1, x), Math.max(box.x2, x)];
      [box.y1, box.y2] = [Math.min(box.y1, y), Math.max(box.y2, y)];
    }
  }
  return { path, box };
}

export function loadLand() {
  loading ??= fetch(ATLAS)
    .then((response) => response.json())
    .then((atlas) =>
      topojson
        .feature(atlas, atlas.objects.countries)
        .features.filter(({ properties }) => properties.name !== "Antarctica")
        .flatMap(({ geometry: { type, coordinates } }) =>
          type === "Polygon" ? [coordinates] : coordinates,
        )
        .map(shapeOf),
    )
    .catch(() => []);
  return loading;
}

/** `context` is in the graph's coordinates, of which `view` is the visible part. */
export function drawLand(context, shapes, view, zoom) {
  context.fillStyle = token("land");
  context.strokeStyle = token("border");
  context.lineWidth = 1 / zoom;
  for (const { path, box } of shapes) {
    const isInView = box.x2 > view.x1 && box.x1 < view.x2 && box.y2 > view.y1 && box.y1 < view.y2;
    if (isInView && (box.x2 - box.x1) * zoom > 2) {
      context.fill(path, "evenodd");
      context.stroke(path);
    }
  }
}
