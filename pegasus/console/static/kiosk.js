// ?kiosk shows the paper's example by itself, until someone comes. ?kiosk=30 says how many seconds
// of quiet mean that they have left.

import { showPictures } from "./charts.js";
import { ask, command, fixtures, state, update } from "./connection.js";
import { byId } from "./dom.js";
import { forms } from "./forms.js";
import { dismiss } from "./messages.js";
import { go } from "./views.js";

const QUIET = Math.min(
  Math.max(Number(new URLSearchParams(location.search).get("kiosk")) || 90, 2),
  86_400,
);
const SIGNS_OF_LIFE = ["pointerdown", "keydown", "wheel", "input"];

let visits = 0; // signs of life so far. The show ends when this changes.
const wait = (seconds) => new Promise((resume) => setTimeout(resume, 1000 * seconds));

/** Runs the example from its start, and leaves it in view for a while once it is `done`. */
async function scene(view, speed, done, isAlone) {
  const commands = [["reset"], ["speed", { index: speed, hurry: true }], ["run"]];
  if (isAlone()) go(view, { replace: true });
  for (const each of commands) if (isAlone()) await command(...each);
  while (isAlone()) {
    await wait(0.25);
    const frame = await ask("frame");
    if (!frame.status?.running || done(frame)) break;
  }
  if (isAlone()) await command("stop");
  await wait(6);
}

async function show(isAlone) {
  const watchable = fixtures.speeds.indexOf("300 orders a second");
  const allMarked = ({ table }) => table.length && table.every(({ marked }) => marked);
  byId("invitation").hidden = false;
  showPictures("diagram");
  while (isAlone()) {
    await scene("desk", fixtures.usual_speed, () => false, isAlone);
    await scene("classroom", watchable, allMarked, isAlone);
  }
}

function untilNextVisit() {
  const sofar = visits;
  return () => visits === sofar;
}

/** The visitor's work goes at once. A reload then takes all else, and brings any newer build. */
async function startAgain() {
  const isAlone = untilNextVisit();
  const reloadIfAnswered = async () => {
    const options = { cache: "no-store", signal: AbortSignal.timeout?.(20_000) };
    const page = await fetch(location.pathname, options).catch(() => null);
    // Otherwise a reload would leave an error page for good.
    if (page?.ok && isAlone()) location.reload();
    return page?.ok;
  };
  if ((await reloadIfAnswered()) || !isAlone()) return;
  for (const form of Object.values(forms)) await form.open(form.samples[0]);
  byId("tour-end").click();
  dismiss("");
  show(isAlone);
  do await wait(10);
  while (isAlone() && !(await reloadIfAnswered()));
}

/** A page cannot undo a zoom, so one visitor must not be able to leave it to the next. */
function preventZoom() {
  document.querySelector("meta[name=viewport]").content += ", maximum-scale=1, user-scalable=no";
  const isZoom = ({ type, ctrlKey, metaKey, key }) =>
    type === "gesturestart" || ((ctrlKey || metaKey) && (type === "wheel" || "+-=_".includes(key)));
  for (const type of ["gesturestart", "wheel", "keydown"]) {
    addEventListener(type, (event) => isZoom(event) && event.preventDefault(), { passive: false });
  }
}

export function runKiosk() {
  document.documentElement.classList.add("kiosk");
  history.scrollRestoration = "manual";
  preventZoom();
  let timer = 0;
  const arrive = () => {
    visits += 1;
    clearTimeout(timer);
    timer = setTimeout(startAgain, 1000 * QUIET);
  };
  for (const sign of SIGNS_OF_LIFE) addEventListener(sign, arrive, { capture: true });
  // The line goes only after a touch has ended, or the page would move under the finger.
  for (const sign of ["click", "keyup"]) {
    addEventListener(sign, ({ isTrusted }) => {
      if (byId("invitation").hidden || !isTrusted) return;
      byId("invitation").hidden = true;
      update({ view: state.view });
    });
  }
  show(untilNextVisit());
}
