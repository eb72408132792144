/** Marks a network's weak spots or, where the map holds two versions, what differs. */
export function markNetwork(map) {
  const { weak, changes } = map.data;
  map.mark("weak", changes?.changed ?? weak);
  map.mark("down", changes?.vanished ?? {});
  map.mark("proposed", { links: changes?.appeared.links });
  map.mark("plr", { nodes: changes?.appeared.nodes });
}
