import "./charts.js";
import "./desk.js";
import "./flowcharts.js";
import "./forms.js";
import "./keys.js";
import "./lesson.js";
import "./source.js";
import "./tape.js";
import "./tubes.js";
import { byId } from "./dom.js";
import { connect, update } from "./link.js";

// The view is in the address, so a reload and the browser's Back both keep to it.
function showView() {
  const links = [...document.querySelectorAll("nav a")];
  const chosen = links.find((link) => link.hash === location.hash) ?? links[0];
  for (const link of links) {
    link.ariaCurrent = link === chosen ? "page" : null;
    byId(`${link.hash.slice(1)}-view`).hidden = link !== chosen;
  }
  // What had the focus may have been in the view that has gone.
  if (document.activeElement.closest("[hidden]")) byId("run").focus();
  update({ view: chosen.hash.slice(1) });
}

addEventListener("hashchange", showView);
addEventListener("resize", showView);
showView();
connect();
