export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

/** The JSON that the server put on the page. */
export const embedded = (id) => JSON.parse(document.getElementById(id).textContent);

/** A colour or font from the design tokens. */
export const token = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Only for fragments rendered by the server's templates, which escape what users wrote. */
export function showFragment(container, html) {
  container.innerHTML = html;
}

/** Handles an event on every element that matches, now or later. */
export function delegate(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const target = event.target.closest?.(selector);
    if (target) handle(target, event);
  });
}

export function onSubmit(form, handle) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    handle(Object.fromEntries(new FormData(form)), event.submitter);
  });
}

export function showProblem(box, message) {
  box.textContent = message ?? "";
  box.hidden = !message;
}

let toastTimer;

export function toast(message) {
  showProblem($("#toast"), message);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => showProblem($("#toast"), null), 6000);
}

const digits = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

export const number = (value) => (Math.abs(value) >= 1000 ? whole : digits).format(value);
export const counted = (count, thing) => `${number(count)} ${thing}${count === 1 ? "" : "s"}`;
