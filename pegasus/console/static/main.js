import "./charts.js";
import "./course.js";
import "./desk.js";
import "./flowcharts.js";
import "./keys.js";
import "./lesson.js";
import "./reference.js";
import "./saved-switches.js";
import "./source.js";
import "./tape.js";
import "./tour.js";
import "./tubes.js";
import "./workbench.js";
import { state, update, watch } from "./connection.js";
import { byId } from "./dom.js";
import { runKiosk } from "./kiosk.js";
import { loadSavedWork, openLink } from "./opening.js";
import { isKiosk, showView } from "./views.js";

document.body.classList.remove("starting");
byId("loading").hidden = true;
showView();
update(state);

if (isKiosk) runKiosk();
else {
  if (!(await openLink())) await loadSavedWork();
  addEventListener("hashchange", openLink);
  watch(["fresh"], loadSavedWork); // a server that has been started again has a fresh machine
}
byId("run").disabled = false;
