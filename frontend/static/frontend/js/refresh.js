// Loads the page anew, but never in place of a page or a download that the user is waiting for.

// The browser does not tell when a download has left the page in place, so this is a guess.
const PATIENCE_MS = 10_000;
let leftAt = -Infinity;

addEventListener("beforeunload", () => {
  leftAt = performance.now();
});

export function refresh() {
  const wait = leftAt + PATIENCE_MS - performance.now();
  if (wait > 0) setTimeout(refresh, wait);
  // Not reload(), which would send a form again.
  else location.replace(location.pathname + location.search);
}
