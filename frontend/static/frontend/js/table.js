import { $ } from "./dom.js";

/** Pages or searches the table without disturbing the map. */
export async function swapTable(url, focus) {
  const html = await fetch(url).then(
    (response) => response.text(),
    () => "",
  );
  const table = $("#table", new DOMParser().parseFromString(html, "text/html"));
  if (!table) return location.assign(url);
  $("#table").replaceWith(table);
  history.replaceState(null, "", url);
  focus(table)?.focus({ preventScroll: true });
}
