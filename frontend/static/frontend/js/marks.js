/** Marks a network's weak spots, its doubted counters, or what differs between two versions. */
export function markNetwork(map) {
  const { weak, changes, doubted } = map.data;
  const purple = changes?.appeared ?? doubted;
  map.mark("weak", changes?.changed ?? weak);
  map.mark("down", changes?.vanished ?? {});
  map.mark("proposed", { links: purple?.links });
  map.mark("plr", { nodes: purple?.nodes });
}
