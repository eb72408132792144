// The outline of the land, under a network that has coordinates.
import { token } from "../dom.js";
import { project } from "./positions.js";

const ATLAS = new URL("../../vendor/world-atlas/countries-50m.json", import.meta.url);
let loading;

function shapeOf(polygon) {
  let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const ring of polygon) {
    let previous = ring[0][0];
    for (const point of ring) {
      // A ring that crosses the date line carries on past it.
      point[0] += 360 * Math.round((previous - point[0]) / 360);
      previous = point[0];
      west = Math.min(west, point[0]);
      east = Math.max(east, point[0]);
      south = Math.min(south, point[1]);
      north = Math.max(north, point[1]);
    }
  }
  const [{ x: x1, y: y1 }, { x: x2, y: y2 }] = [project(west, north), project(east, south)];
  return { polygon, box: { x1, y1, x2, y2 }, paths: new Map() };
}

/** Made when first in view, with no points closer together than `step`. */
function pathOf({ polygon, paths }, step) {
  if (!paths.has(step)) {
    const path = new Path2D();
    for (const ring of polygon) {
      let last = project(...ring[0]);
      path.moveTo(last.x, last.y);
      for (const point of ring) {
        const next = project(point[0], point[1]);
        if (Math.abs(next.x - last.x) + Math.abs(next.y - last.y) < step) continue;
        path.lineTo(next.x, next.y);
        last = next;
      }
      path.closePath();
    }
    paths.set(step, path);
  }
  return paths.get(step);
}

export function loadLand() {
  // The network comes first: reading the atlas would hold up its first picture.
  loading ??= new Promise((later) => setTimeout(later, 400))
    .then(() => fetch(ATLAS))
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
  const step = 2 ** Math.round(Math.log2(2 / zoom));
  for (const shape of shapes) {
    const { box } = shape;
    const isInView = box.x2 > view.x1 && box.x1 < view.x2 && box.y2 > view.y1 && box.y1 < view.y2;
    if (isInView && (box.x2 - box.x1) * zoom > 2) {
      const path = pathOf(shape, step);
      context.fill(path, "evenodd");
      context.stroke(path);
    }
  }
}
