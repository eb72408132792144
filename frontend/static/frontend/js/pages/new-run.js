import { $, $$ } from "../dom.js";

const pattern = $("[name=pattern]");

function showTrafficFields() {
  const kind = pattern.value === "own" ? "own" : "generated";
  for (const group of $$("[data-traffic]")) group.hidden = group.dataset.traffic !== kind;
}

pattern.addEventListener("change", showTrafficFields);
showTrafficFields();
