// Dragging on the map draws a circle, from its centre outwards.
import { touches } from "./paths.js";

/** `onDrawn` gets the places of the links that the circle touches. Returns a switch for the tool. */
export function circleTool(map, onDrawn) {
  let isOn = false;
  let circle = null;
  const touched = () =>
    map.links
      .filter((link) => touches(circle, link.source().position(), link.target().position()))
      .map((link) => link.data("at"));

  map.graph.on("tapstart", ({ position }) => {
    if (isOn) circle = { centre: { ...position }, radius: 0 };
  });
  map.graph.on("tapdrag", ({ position }) => {
    if (!circle) return;
    circle.radius = Math.hypot(position.x - circle.centre.x, position.y - circle.centre.y);
    map.setCircle(circle);
  });
  map.graph.on("tapend", () => {
    if (circle?.radius) onDrawn(touched());
    circle = null;
    map.setCircle(null);
  });
  return (on) => {
    isOn = on;
    map.graph.userPanningEnabled(!on);
    map.box.classList.toggle("drawing", on);
  };
}
