// The header and the row of keys, which every view has. Each acts on what is in view: the form, if
// the view is one, and otherwise what is in the machine.

import { ask, command, fixtures, latestOnly, report, state, watch } from "./connection.js";
import { byId, grouped, save, setText } from "./dom.js";
import { filesOpened } from "./files.js";
import { formInView, forms } from "./forms.js";
import { dismiss, notify, tell } from "./messages.js";
import { go } from "./views.js";
import { sameForm } from "./work.js";

/** What is in view, with its form in `unloaded` if the machine does not have it. */
function subject() {
  const form = formInView();
  if (!form) return { kind: state.holds, name: state.title, values: state.form };
  return {
    kind: form.loadsAs,
    name: forms[form.loadsAs].name,
    values: form.request,
    unloaded: !form.isLoaded && form,
  };
}

function onPress(node, action) {
  node.onclick = async (event) => {
    event.preventDefault();
    await filesOpened();
    action(subject());
  };
}

byId("stop").onclick = () => report(command("stop"));
for (const [id, ...request] of [
  ["start", "start"],
  ["single-shot", "step", { unit: "order", back: false }],
]) {
  onPress(byId(id), ({ unloaded }) => (unloaded ? unloaded.load() : report(command(...request))));
}

onPress(byId("run"), async ({ unloaded }) => {
  if (unloaded && !(await unloaded.load())) return;
  if (formInView() && !unloaded) command("start_if_spent");
  if (formInView()?.loadsAs === "job") go("desk");
  report(command("run"));
});

onPress(byId("cross-check"), async ({ kind, name, values, unloaded }) => {
  const refusal = `“${name}” cannot be checked`;
  if (kind !== "job") return tell("check", `${refusal}: the model knows only timetables.`);
  const answer = await command("cross_check", { form: values });
  if (answer.problems) tell("check", `${refusal}.`, answer);
  else if (unloaded && answer.warnings.length) tell("check", `Of “${name}”, take note.`, answer);
  else dismiss("check");
});

// What was said of a check is shown only beside the job that was checked.
let checked = null;
watch(["verdict", "checked_form", "form", "edits", "view", "switches"], () => {
  const { values } = subject();
  notify("verdict", state.checked_form && sameForm(state.checked_form, values) && state.verdict);
  const now = { ...values, switches: state.switches.join() };
  if (checked && !sameForm(checked, now)) dismiss("check");
  checked = now;
});

for (const link of document.querySelectorAll("a[download]")) {
  onPress(link, async ({ name, unloaded }) => {
    const refusal = `The ${link.textContent} of “${name}” cannot be downloaded: `;
    if (unloaded) return notify("action", `${refusal}it is not in the machine. Press RUN first.`);
    const request = ask(link.getAttribute("href"));
    if (await report(request, refusal)) save((await request).blob, link.pathname.split("/").pop());
  });
}

byId("inhibit").onchange = (event) => report(command("inhibit", { on: event.target.checked }));

const [speed, hurry, sendSpeed] = [byId("speed"), byId("hurry"), latestOnly("speed")];
speed.max = fixtures.speeds.length - 1;
speed.oninput = hurry.onchange = () =>
  sendSpeed({ index: speed.valueAsNumber, hurry: hurry.checked });

watch(["title"], ({ title }) => {
  setText(byId("title"), title);
  byId("title").title = title;
});

watch(["status", "timeline"], ({ status, timeline, workbench }) => {
  setText(byId("status"), status.text);
  byId("status").classList.toggle("long", status.text.length > 80);
  byId("run").ariaPressed = status.running;
  byId("run").classList.toggle(
    "next",
    !status.running && timeline.now === (workbench?.entered ?? 0),
  );
  byId("start").classList.toggle("next", status.ended);
});

watch(["inhibit"], ({ inhibit }) => {
  byId("inhibit").checked = inhibit;
});

watch(["pace"], ({ pace }) => {
  if (!sendSpeed.busy) [speed.value, hurry.checked] = [pace.index, pace.hurry];
  speed.ariaValueText = fixtures.speeds[pace.index];
  setText(byId("speed-name"), fixtures.speeds[pace.index]);
  hurry.disabled = pace.flat_out;
  byId("hurry-label").classList.toggle("idle", pace.flat_out);
  setText(byId("hurry-name"), `Hurry through reading${pace.counted ? " and punching" : ""}`);
});

watch(["clock"], ({ clock }) => {
  const seconds = Math.floor(clock.seconds);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  setText(byId("elapsed"), parts.map((part) => String(part).padStart(2, "0")).join(":"));
  setText(byId("orders"), `${grouped(clock.orders)} order${clock.orders === 1 ? "" : "s"}`);
});
