// Asks only for what the chosen routers need.
import { $, embedded } from "../dom.js";

const form = $("#configuration");
const shownWhen = Object.entries(embedded("shown-when"));

function showFields() {
  const { to, igp } = form.elements;
  const chosen = igp ? `${to.value} ${igp.value}` : to.value;
  for (const [name, when] of shownWhen) {
    const field = form.elements[name];
    field.disabled = field.closest(".field").hidden = !when.includes(chosen);
  }
}

form.addEventListener("change", showFields);
showFields();
