import { $ } from "./dom.js";

/** A GET, or with a body a POST. Never throws: a failure comes back as `{error}`. */
export async function request(url, body) {
  const headers = { Accept: "application/json" };
  if (body) headers["X-CSRFToken"] = $("[name=csrfmiddlewaretoken]").value;
  try {
    const response = await fetch(url, { method: body ? "POST" : "GET", headers, body });
    if (response.redirected) return { error: "You are signed out. Sign in again in another tab." };
    if (response.status === 413) return { error: await response.text() };
    return await response.json();
  } catch {
    return { error: "The server could not be reached, or a file has changed since it was chosen." };
  }
}
