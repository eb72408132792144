import { toast } from "./dom.js";
import { refresh } from "./refresh.js";

const NO_ACCESS = 4403;

/**
 * A websocket that connects again by itself. On each connection the server sends its state.
 * `greeting` gives a first message, which goes in the address to save a round trip.
 */
export function connect(path, { onMessage, greeting, onLost, onRefusal }) {
  let socket;
  let delay = 300;
  const open = () => {
    const said = greeting && JSON.stringify(greeting());
    const query = said ? `?${encodeURIComponent(said)}` : "";
    socket = new WebSocket(`${location.origin.replace("http", "ws")}${path}${query}`);
    socket.onopen = () => {
      delay = 300;
      if (greeting && JSON.stringify(greeting()) !== said) socket.send(JSON.stringify(greeting()));
    };
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      if (!message.error) return onMessage(message);
      toast(message.error);
      onRefusal?.();
    };
    socket.onclose = ({ code }) => {
      if (code === NO_ACCESS) return refresh();
      onLost?.();
      setTimeout(open, delay);
      delay = Math.min(2 * delay, 4000);
    };
  };
  open();
  return {
    /** Says whether the message could be sent. */
    send(message) {
      if (socket.readyState !== WebSocket.OPEN) return false;
      socket.send(JSON.stringify(message));
      return true;
    },
  };
}
