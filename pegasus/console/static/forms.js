// The forms for a timetable and for a program, and the files that are opened in them.

import { byId, element, option } from "./dom.js";
import { Editor } from "./editor.js";
import { command, fixtures, report, state, upload, watch } from "./link.js";

class Form {
  constructor(view, kind) {
    [this.view, this.kind, this.form] = [view, kind, byId(`${view}-view`)];
    this.fields = this.form.elements;
    this.samples = fixtures.samples[kind];
    this.editors = [...this.form.querySelectorAll("textarea")].map((area) => new Editor(area));
    this.form.querySelector(".limit").textContent = `${fixtures.largest_upload >> 20} MB`;

    const { sample, open } = this.fields;
    sample.append(option("", "Choose…"), ...this.samples.map(({ title }, i) => option(i, title)));
    sample.onchange = () => {
      const typed = kind in sessionStorage || (sample.value && !this.fields.title.value);
      if (typed && !confirm("Replace what is in this form?")) sample.value = "";
      if (!sample.value) return;
      this.edit(this.samples[sample.value]);
      this.load({ stay: true });
    };
    open.onchange = async () => {
      if (open.files.length) await openFile(open.files[0], this.editors[0].area.name);
      open.value = "";
    };
    this.form.oninput = ({ target }) => {
      if (target === sample || target === open) return;
      if (target === this.editors[0].area) this.fields.title.value = sample.value = "";
      this.keepDraft();
    };
    this.form.onsubmit = (event) => {
      event.preventDefault();
      this.load();
    };
    // What is loaded comes from the machine, but what has only been typed is this tab's own.
    watch([`${kind}_form`], () =>
      this.fill(JSON.parse(sessionStorage[kind] ?? "null") ?? state[`${kind}_form`]),
    );
  }

  get values() {
    return Object.fromEntries(
      Object.keys(this.samples[0]).map((name) => [name, this.fields[name].value]),
    );
  }

  fill(values) {
    for (const name of Object.keys(this.samples[0])) {
      if (name in values) this.fields[name].value = values[name];
    }
    const index = this.samples.findIndex(({ title }) => title === this.fields.title.value);
    this.fields.sample.value = index < 0 ? "" : index;
    this.show(this.warnings ?? [], "Loaded, with a warning");
    this.markDraft();
  }

  edit(values) {
    this.warnings = [];
    this.fill(values);
    this.keepDraft();
  }

  keepDraft() {
    try {
      sessionStorage[this.kind] = JSON.stringify(this.values);
    } catch {
      sessionStorage.removeItem(this.kind); // there is no room, and an older draft would mislead
    }
    this.markDraft();
  }

  markDraft() {
    const link = document.querySelector(`nav a[href="#${this.view}"]`);
    link.nextElementSibling.hidden = !(this.kind in sessionStorage);
  }

  /** Whether it was loaded. */
  async load({ stay = false } = {}) {
    const { problems, warnings } = await command(`load_${this.kind}`, { form: this.values });
    this.warnings = warnings;
    if (!problems) sessionStorage.removeItem(this.kind);
    this.markDraft();
    const listed = problems ?? warnings;
    if (listed.length) location.hash = this.view;
    else if (!stay && state.view !== "classroom") location.hash = "desk";
    this.show(listed, problems ? "Error" : "Loaded, with a warning");
    return !problems;
  }

  show(problems, kind) {
    const items = problems.map(({ file, line, cause }) => {
      const where = line ? ` in the ${file}, line ${line}` : "";
      const style = kind === "Error" ? "error" : "warning";
      const button = element(
        "button",
        { type: "button", class: style },
        element("b", {}, `${kind}${where}: `),
        cause,
      );
      button.onclick = () => {
        this.fields[file]?.focus();
        if (line) this.editors.find(({ area }) => area.name === file)?.select(line);
      };
      return element("li", {}, button);
    });
    this.form.querySelector(".problems").replaceChildren(...items);
    for (const field of this.fields) {
      field.ariaInvalid =
        kind === "Error" && problems.some(({ file }) => file && file === field.name) ? true : null;
    }
    for (const editor of this.editors) {
      editor.mark(problems.filter(({ file }) => file === editor.area.name).map(({ line }) => line));
    }
    // Once its view is showing, go to the first error.
    if (kind === "Error") setTimeout(() => items[0].firstChild.click(), 50);
  }
}

const [job, program] = [new Form("timetable", "job"), new Form("program", "program")];

/** Someone who presses RUN while looking at a form means to run what is in it. */
export async function loadWhatIsShown() {
  const form = [job, program].find(({ view }) => view === state.view);
  if (!form) return true;
  if (form.kind in sessionStorage || state.railway !== (form === job)) return form.load();
  location.hash = "desk";
  return true;
}

/** For a field of a form. With none named, or if it plainly is not that, where it belongs. */
export async function openFile(file, meantFor = "") {
  const request = upload(file, meantFor);
  if (!(await report(request))) return;
  const { field, text } = await request;
  const form = [job, program].find(({ fields }) => field in fields);
  if (!form) {
    location.hash = "desk";
    return;
  }
  // The tapes that went with the last timetable or program would not fit this one.
  const anew = {
    timetable: { title: file.name, histograms: "", delays: "", delay_source: "random" },
    source: { title: file.name, data: "" },
  };
  form.edit({ ...anew[field], [field]: text });
  await form.load({ stay: !anew[field] && state.view === form.view });
}

addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  openFile(event.dataTransfer.files[0], event.target.closest?.("textarea")?.name);
});
