// Which view is open. It is in the address, so a reload and the browser's Back both keep to it.

import { state, update } from "./connection.js";
import { byId } from "./dom.js";

export const isKiosk = new URLSearchParams(location.search).has("kiosk");

const keys = document.querySelector("footer");

/** The keys and messages take room from the view, and must not hide what has the focus. */
const measureKeys = () =>
  document.documentElement.style.setProperty("--keys", `${keys.offsetHeight}px`);

export function showView() {
  const links = [...document.querySelectorAll("nav a")];
  const chosen = links.find((link) => link.hash === location.hash) ?? links[0];
  const view = chosen.hash.slice(1);
  for (const link of links) {
    link.ariaCurrent = link === chosen ? "page" : null;
    byId(`${link.hash.slice(1)}-view`).hidden = link !== chosen;
  }
  // What had the focus may have been in the view that has gone.
  if (document.activeElement.closest("[hidden]")) byId("run").focus();
  if (view !== state.view) scrollTo(0, 0);
  document.body.dataset.view = view;
  update({ view });
  measureKeys(); // at once, since the caller may go on to scroll
}

/** At once. With `replace`, the browser's Back does not return to the present address. */
export function go(view, { replace = false } = {}) {
  if (location.hash === `#${view}`) return;
  history[replace ? "replaceState" : "pushState"](null, "", `#${view}`);
  showView();
}

addEventListener("hashchange", showView);
addEventListener("resize", showView);

new ResizeObserver(() => {
  measureKeys();
  if (state.view) requestAnimationFrame(() => update({ view: state.view }));
}).observe(keys);
