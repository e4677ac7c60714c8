// The 1963 program's own view: which file is shown, the notice that the program is a changed one,
// and the ways back.

import { state, watch } from "./connection.js";
import { byId, element, option, setText } from "./dom.js";
import { formInView, forms } from "./forms.js";
import { notify } from "./messages.js";
import { changedFiles, exerciseOf, isFile } from "./work.js";

const { changes } = forms;
const [original] = changes.samples;
const [chooser, files] = [byId("railway-file"), Object.keys(original.form).filter(isFile)];
const list = new Intl.ListFormat("en-GB");
let [shown, piece] = ["01-train-search.peg", null];

function showFile(file) {
  const { values } = changes;
  const changed = changedFiles(values);
  shown = chooser.value = file;
  for (const [at, name] of files.entries()) {
    setText(chooser.options[at], name in changed ? `${name} (changed)` : name);
    changes.fields[name].closest(".numbered").hidden = name !== file;
  }
  changes.element.querySelector("[data-box]").dataset.box = file;
  changes.element.querySelector("[data-save]").dataset.save = file;
  byId("put-back").hidden = !(file in changed) || file === exerciseOf(values)?.replaces;
}

chooser.append(...files.map((name) => option(name, name)));
chooser.onchange = () => showFile(chooser.value);
changes.element.addEventListener("seek", ({ target }) => showFile(target.name), { capture: true });

watch(["edits", "view"], () => {
  const { values } = changes;
  const own = exerciseOf(values)?.replaces || Object.keys(changedFiles(values))[0];
  showFile((piece !== changes.piece && own) || shown);
  piece = changes.piece;
  setText(byId("runs-on"), `“${forms.job.name}”`);
});

/** What the user had written in that file stays among the saved work. */
export async function replaceFile(file, text, name) {
  const keep = file in changedFiles(changes.values) && changes.values[file] !== text;
  const replaced = await changes.openInBox(file, text, undefined, name, keep);
  showFile(file);
  return replaced;
}

const loadIfEdited = () => changes.hasEdits && changes.load({ stay: true });

byId("put-back").onclick = async () => {
  if (await replaceFile(shown, original.form[shown], "putting a file back")) loadIfEdited();
};

/** Gives false if the user would not have it. */
export async function openOriginal() {
  if (!Object.keys(changedFiles(changes.values)).length) return true;
  const [{ name }, view] = [changes, changes.values.exercise ? "Course" : "1963 program"];
  if (!changes.piece.item) changes.save(); // a served machine may have had them from elsewhere
  if (!(await changes.open(original))) return false;
  // The original of an exercise's file is a solution, so it must not be put before the student.
  if (view === "Course") showFile(files[0]);
  notify("original", `This is the original program. “${name}” is kept, under ${view}.`);
  setTimeout(addEventListener, 0, "click", () => notify("original", ""), { once: true });
  return true;
}

byId("original").onclick = async () => {
  if (await openOriginal()) loadIfEdited();
};

watch(["form", "edits", "view"], () => {
  const names = Object.keys(changedFiles(formInView()?.request ?? state.form));
  const which = names.length > 3 ? `${names.length} files` : list.format(names);
  byId("changed").hidden = !names.length;
  setText(
    byId("changed").firstChild,
    names.length ? `The 1963 program is changed, in ${which}.` : "",
  );
});

watch(["edits"], () => Object.keys(changedFiles(changes.values)).length && notify("original", ""));

// Whoever writes a routine needs to see its accumulators in the classroom.
watch(["accumulators", "edits"], ({ accumulators, form }) => {
  const isOwn = changes.values.exercise || Object.keys(changedFiles(form)).length;
  byId("held").hidden = !(isOwn && accumulators.length);
  if (byId("held").hidden) return;
  const held = ([value, time], at) =>
    element("div", {}, element("dt", {}, `X${at + 1}`), element("dd", {}, `${value} ${time}`));
  byId("held").replaceChildren(...accumulators.map(held));
});
