import { toast } from "./dom.js";

const NO_ACCESS = 4403;

/** A websocket that connects again by itself. On each connection the server sends its state. */
export function connect(path, { onMessage, onOpen, onLost, onRefusal }) {
  let socket;
  let delay = 300;
  const open = () => {
    socket = new WebSocket(`${location.origin.replace("http", "ws")}${path}`);
    socket.onopen = () => {
      delay = 300;
      onOpen?.();
    };
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      if (!message.error) return onMessage(message);
      toast(message.error);
      onRefusal?.();
    };
    socket.onclose = ({ code }) => {
      if (code === NO_ACCESS) return location.reload();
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
