// What every page does.
import { $, $$, delegate } from "./dom.js";
import { swapTable } from "./table.js";

$("#theme").addEventListener("click", () => {
  const { dataset } = document.documentElement;
  dataset.theme = dataset.theme === "dark" ? "light" : "dark";
  localStorage.setItem("theme", dataset.theme);
  document.dispatchEvent(new Event("themechange"));
});

for (const time of $$("time")) {
  const style = { dateStyle: "medium", timeStyle: "short" };
  time.textContent = new Date(time.dateTime).toLocaleString(undefined, style);
}

delegate("submit", "form[data-confirm]", (form, event) => {
  if (!confirm(form.dataset.confirm)) event.preventDefault();
});
delegate("change", "form[data-submit-on-change]", (form) => form.submit());

delegate("click", "#table a[data-swap]", (link, event) => {
  if (event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  swapTable(link.href, (table) => $$("a", table).find((a) => a.textContent === link.textContent));
});
delegate("submit", "#table form[data-swap]", (form, event) => {
  event.preventDefault();
  swapTable(`?${new URLSearchParams(new FormData(form))}`, (table) => $("[name=q]", table));
});
