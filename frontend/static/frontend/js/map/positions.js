// Where each node is drawn: by its coordinates, by a stored layout, or by a computed one.
const SCALE = 3000;
const RADIANS = Math.PI / 180;

/** Mercator, which keeps shapes familiar. */
export function project(lon, lat) {
  const north = Math.max(-85, Math.min(85, lat)) * RADIANS;
  return { x: SCALE * lon * RADIANS, y: -SCALE * Math.asinh(Math.tan(north)) };
}

export function unproject({ x, y }) {
  const rounded = (degrees) => Number(degrees.toFixed(4));
  return {
    lon: rounded(Math.max(-180, Math.min(180, x / SCALE / RADIANS))),
    lat: rounded(Math.atan(Math.sinh(-y / SCALE)) / RADIANS),
  };
}

const isGiven = (value) => value !== null && value !== undefined;

export function place({ nodes, links }) {
  const located = nodes.filter((node) => isGiven(node.lon)).length;
  const drawn = nodes.filter((node) => isGiven(node.x)).length;
  const isGeographic = located > 0 && 2 * located >= nodes.length;
  if (!isGeographic && 2 * drawn < nodes.length) {
    return { isGeographic, positions: computedLayout(nodes, links) };
  }
  const positions = nodes.map(({ lon, lat, x, y }) => {
    if (isGeographic) return isGiven(lon) ? project(lon, lat) : null;
    return isGiven(x) ? { x, y } : null;
  });
  return { isGeographic, positions: completed(positions, links) };
}

/** Puts a node that has no place among its neighbours, and parts nodes that share one. */
function completed(positions, links) {
  const known = positions.filter(Boolean);
  const span = (axis) =>
    Math.max(...known.map((p) => p[axis])) - Math.min(...known.map((p) => p[axis]));
  const step = (Math.max(span("x"), span("y")) || 300) / Math.max(25, 4 * Math.sqrt(known.length));
  // Turning by the golden angle keeps any number of nodes apart.
  const beside = ({ x, y }, turn, distance) => ({
    x: x + distance * Math.cos(2.4 * turn),
    y: y + distance * Math.sin(2.4 * turn),
  });
  const middle = (points) => ({
    x: points.reduce((sum, p) => sum + p.x, 0) / points.length,
    y: points.reduce((sum, p) => sum + p.y, 0) / points.length,
  });
  const neighbours = positions.map(() => []);
  for (const { source, target } of links) {
    neighbours[source].push(target);
    neighbours[target].push(source);
  }
  let waiting = [...positions.keys()].filter((node) => !positions[node]);
  while (waiting.length) {
    for (const node of waiting) {
      const around = neighbours[node].map((other) => positions[other]).filter(Boolean);
      if (around.length) positions[node] = beside(middle(around), node, step);
    }
    const left = waiting.filter((node) => !positions[node]);
    if (left.length === waiting.length)
      positions[left[0]] = beside(middle(known), left[0], 4 * step);
    waiting = left.filter((node) => !positions[node]);
  }
  const sharing = new Map();
  return positions.map((position) => {
    const key = `${position.x},${position.y}`;
    const before = sharing.get(key) ?? 0;
    sharing.set(key, before + 1);
    return before ? beside(position, before, 0.5 * step * Math.sqrt(before)) : position;
  });
}

function computedLayout(nodes, links) {
  const graph = cytoscape({
    headless: true,
    styleEnabled: true,
    elements: [
      ...nodes.map((_, at) => ({ data: { id: `${at}` } })),
      ...links.map(({ source, target }, at) => ({ data: { id: `l${at}`, source, target } })),
    ],
  });
  // fcose takes no seed, and a network should look the same on every page.
  const random = Math.random;
  let state = 1;
  Math.random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  try {
    const quality = nodes.length > 1500 ? "draft" : "default";
    graph.layout({ name: "fcose", animate: false, quality, packComponents: false }).run();
  } finally {
    Math.random = random;
  }
  const positions = graph.nodes().map((node) => ({ ...node.position() }));
  graph.destroy();
  return positions;
}
