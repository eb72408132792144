// Follows a run over its socket, and shows how far it is.
import { $, number, showProblem } from "./dom.js";
import { connect } from "./socket.js";

export const isActive = (state) => state === "queued" || state === "running";

function describe(status) {
  if (status.message) return status.message;
  if (status.state === "queued") return "Waiting for a worker…";
  const done =
    status.trials > 1
      ? `${number(status.trialsDone)} of ${number(status.trials)} trials`
      : `${Math.round(100 * status.progress)}%`;
  const seconds = status.secondsLeft;
  if (!seconds) return done;
  return `${done}, about ${seconds < 90 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left`;
}

export function followRun(box, { onMessage, greeting }) {
  const text = $(".text", box);
  return connect(box.dataset.socket, {
    greeting,
    onLost() {
      text.textContent = "The connection was lost. Trying again…";
    },
    onMessage(message) {
      const { status } = message;
      if (status) {
        box.dataset.state = status.state;
        $(".card", box).hidden = !isActive(status.state);
        $("progress", box).value = status.progress;
        text.textContent = describe(status);
        showProblem($(".error", box), status.state === "failed" ? status.message : null);
        $(".warning", box).hidden = status.state !== "cancelled";
      }
      onMessage(message);
    },
  });
}
