// Plays a scenario's events. The page that pressed Play keeps time; every open page sees each step.
import { $, delegate } from "./dom.js";

const STEP_MS = 3000;

/** Returns the function that must be told of each new state of the scenario. */
export function sequenceControls(send, mayDrive) {
  let [position, length] = [0, 0];
  let timer = null;
  const seek = (to) => send({ do: "seek", position: to });

  function setPlaying(isPlaying) {
    clearInterval(timer);
    const step = () => (position < length ? seek(position + 1) : setPlaying(false));
    timer = isPlaying ? setInterval(step, STEP_MS / Number($("#speed").value)) : null;
    $("#play").textContent = isPlaying ? "Pause" : "Play";
  }

  function stopAt(to) {
    setPlaying(false);
    seek(to);
  }

  $("#play").addEventListener("click", () => {
    if (!timer) seek(position < length ? position + 1 : 0);
    setPlaying(!timer);
  });
  $("#speed").addEventListener("change", () => setPlaying(Boolean(timer)));
  $("#step").addEventListener("click", () => stopAt(position + 1));
  $("#back").addEventListener("click", () => stopAt(position - 1));
  delegate("click", "[data-seek]", ({ dataset }) => stopAt(Number(dataset.seek)));
  $("#random").addEventListener("click", () => {
    send({ do: "random", faults: 4 });
    setPlaying(true);
  });
  $("#reset").addEventListener("click", () => {
    setPlaying(false);
    send({ do: "load", scenario: null });
  });

  return (scenario) => {
    ({ position, length } = scenario);
    $("#back").disabled = !mayDrive || position === 0;
    $("#step").disabled = !mayDrive || position === length;
    $("#play").disabled = !mayDrive || length === 0;
  };
}
