// Follows a form or a link without leaving the page. The server still draws everything.

import { morph } from "./morph.js";

const status = document.getElementById("status");
let pending = null;

export function say(text, visibly = false) {
  status.textContent = text;
  status.classList.toggle("shown", visibly);
}

export function submit(form) {
  const fields = new URLSearchParams(new FormData(form));
  const replace = form.dataset.live === "replace";
  if (form.method === "post") return follow(form.action, replace, { method: "POST", body: fields });
  for (const [name, value] of [...fields]) if (!value) fields.delete(name);
  return follow(`${form.action}?${fields}`, replace);
}

export async function follow(address, replace = false, options = {}) {
  pending?.abort();
  const { signal } = (pending = new AbortController());
  document.body.setAttribute("aria-busy", "true");
  say("Working…", true);
  try {
    const response = await fetch(address, { ...options, signal });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    // A refused form is left as it is, so that nothing typed is lost.
    if (response.ok) show(page, response.url, replace);
    else say((page.querySelector(".faults li") ?? page.body).textContent, true);
  } catch (error) {
    if (signal.aborted) return;
    say("The workbench does not answer. Is it still running?", true);
    if (!(error instanceof TypeError)) throw error;
  } finally {
    if (!signal.aborted) document.body.removeAttribute("aria-busy");
  }
}

function show(page, address, replace) {
  const focused = document.activeElement;
  if (document.title !== page.title) scrollTo(0, 0);
  document.title = page.title;
  for (const id of ["masthead", "main"]) morph(document.getElementById(id), page.getElementById(id));
  if (!focused.isConnected) document.getElementById(focused.id)?.focus();
  if (address !== location.href) history[replace ? "replaceState" : "pushState"](null, "", address);
  const news = document.querySelector("[data-announce]");
  say(news ? news.dataset.announce || news.textContent : "");
  document.dispatchEvent(new Event("redrawn"));
}
