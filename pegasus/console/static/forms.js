// The forms for a timetable and for a program. Whatever is typed in them is saved at once.

import { ask, command, fixtures, report, state, update, watch } from "./connection.js";
import { byId, element, option, save, setText } from "./dom.js";
import { Editor } from "./editor.js";
import { ProblemList } from "./problems.js";
import { deleteWork, findWork, listWork, recall, remember, saveWork } from "./saved.js";
import { showLink } from "./share.js";
import { go, isKiosk, tell } from "./views.js";

const PAUSE_IN_TYPING = 400; // milliseconds, after which the text is looked over for errors
const LONGEST_PROOFREAD = 200_000; // characters. More would hold up the machine.
const NOT_SAVED = "Not saved: this browser's storage is full or switched off. Save it as a file.";
const when = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

class Form {
  #work = null; // what is shown, if it is the user's own and has been saved
  #unsaved = false;
  #timer = 0;
  #inMachine;

  constructor(view, kind, extension) {
    [this.view, this.kind, this.form] = [view, kind, byId(`${view}-view`)];
    this.fields = this.form.elements;
    [this.blank, this.samples] = [fixtures.blanks[kind], fixtures.samples[kind]];
    this.editors = [...this.form.querySelectorAll("textarea")].map((area) => new Editor(area));
    this.problems = new ProblemList(this.form, this.editors);
    const { sample, share, keep, forget } = this.fields;
    const text = this.editors[0].area;

    this.form.oninput = ({ target }) => {
      if (!Object.hasOwn(this.blank, target.name)) return;
      // A sample's name would mislead, once its text has been changed.
      if (target === text && this.#sampleTitles.includes(this.fields.title.value)) {
        this.fields.title.value = "";
      }
      this.#save();
    };
    this.form.onsubmit = (event) => {
      event.preventDefault();
      this.load();
    };
    sample.onchange = () => this.#choose(sample.value);
    sample.onfocus = () => this.#list(); // another tab may have saved something
    share.onclick = () => showLink(kind, this.values);
    keep.onclick = () => {
      const name = this.#name(this.values).replace(/\.\w{1,4}$/, "");
      save(new Blob([text.value]), `${name}.${extension}`);
    };
    forget.onclick = () => {
      if (!confirm(`Delete “${this.#name(this.values)}” from this browser?`)) return;
      deleteWork(this.#work.key);
      this.show(this.samples[0]);
    };
    addEventListener("beforeunload", (event) => this.#unsaved && event.preventDefault());

    this.#inMachine = state[`${kind}_form`];
    const last = recall(`open-${kind}`);
    const work = findWork(last);
    const chosen = state.fresh && this.samples.find(({ title }) => title === last);
    this.#fill(work?.form ?? (chosen || this.#inMachine), work);
    watch([`${kind}_form`, "holds"], () => this.#follow());
  }

  get values() {
    return Object.fromEntries(
      Object.keys(this.blank).map((name) => [name, this.fields[name].value]),
    );
  }

  /** Whether it holds just this, whatever it is called. */
  holds(form) {
    return Object.entries(this.values).every(
      ([name, text]) => name === "title" || text === form[name],
    );
  }

  get edited() {
    return !this.holds(state[`${this.kind}_form`]);
  }

  /** A program tape or a snapshot came from neither form, and is left in the machine. */
  get needsLoading() {
    return this.edited || ![this.kind, ""].includes(state.holds);
  }

  get #sampleTitles() {
    return this.samples.map(({ title }) => title);
  }

  #name(form) {
    return form.title || this.fields.title.placeholder;
  }

  /** In place of what it has, which stays among the saved work. False if the user would not. */
  show(form, work = null) {
    if (this.#unsaved && !confirm("What is in this form could not be saved. Replace it?"))
      return false;
    this.#fill(form, work);
    tell(""); // which was of the work that has gone
    remember(`open-${this.kind}`, work?.key ?? form.title);
    return true;
  }

  /** Something from a file or a link, which becomes a piece of the user's work. */
  adopt(form) {
    const same = (work) =>
      Object.keys(this.blank).every((name) => work.form[name] === this.values[name]);
    if (!this.show(form)) return false;
    this.#work = listWork(this.kind).find(same) ?? null;
    this.#save();
    return true;
  }

  #fill(form, work) {
    for (const [name, blank] of Object.entries(this.blank))
      this.fields[name].value = form[name] ?? blank;
    [this.#work, this.#unsaved] = [work, false];
    for (const editor of this.editors) {
      for (const name of ["breakpoint", "here"]) editor.mark(name, []);
      editor.refresh();
      editor.toTop();
    }
    this.problems.show({});
    this.#changed();
  }

  #save() {
    const work = saveWork(this.kind, this.values, this.#work);
    [this.#work, this.#unsaved] = [work ?? this.#work, !work];
    if (work) remember(`open-${this.kind}`, work.key);
    this.#changed();
  }

  #changed() {
    const [note, kept] = [this.form.querySelector(".saved"), Boolean(this.#work && !isKiosk)];
    const usual = kept ? "Saved in this browser." : "What you type is saved in this browser.";
    setText(note, this.#unsaved ? NOT_SAVED : usual);
    note.role = this.#unsaved ? "alert" : null;
    this.fields.forget.disabled = !kept;
    this.#list();
    this.#markEdits();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#proofread(), PAUSE_IN_TYPING);
  }

  #markEdits() {
    document.querySelector(`nav a[href="#${this.view}"] + small`).hidden = !this.edited;
    update({ edits: this.kind });
  }

  #list() {
    const group = (label, options) =>
      options.length ? [element("optgroup", { label }, ...options)] : [];
    const own = listWork(this.kind).map(({ key, form, saved }) =>
      option(key, `${this.#name(form)}, ${when.format(Number(saved) || 0)}`),
    );
    this.fields.sample.replaceChildren(
      option("", "Choose…"),
      option("new", "A blank form"),
      ...group("Your work", own),
      ...group(
        "Samples",
        this.#sampleTitles.map((title, index) => option(index, title)),
      ),
    );
    const index = this.samples.findIndex((sample) => this.holds(sample));
    this.fields.sample.value = (!isKiosk && this.#work?.key) || (index < 0 ? "" : index);
  }

  #choose(value) {
    const work = findWork(value);
    const form = value === "new" ? this.blank : (work?.form ?? this.samples[value]);
    if (!(form && this.show(form, work))) this.#list();
    else if (value !== "new") this.load({ stay: true });
  }

  /** A snapshot or another tab may change what is loaded. The form follows, unless it has edits. */
  #follow() {
    const [before, now] = [this.#inMachine, state[`${this.kind}_form`]];
    this.#inMachine = now;
    if (!(state.fresh || this.#unsaved) && this.holds(before) && !this.holds(now)) this.show(now);
    this.#markEdits();
  }

  async #proofread() {
    const form = this.values;
    const body = JSON.stringify({ form });
    const worthIt =
      this.edited && this.editors[0].area.value.trim() && body.length < LONGEST_PROOFREAD;
    if (!worthIt) return this.problems.hasErrors && !this.edited && this.problems.show({});
    const answer = await ask(`proofread/${this.kind}`, body);
    if (this.holds(form)) this.problems.show(answer);
  }

  /** Whether it was loaded. With `stay`, the view and the focus are left as they are. */
  async load({ stay = false } = {}) {
    clearTimeout(this.#timer);
    const [form, lines] = [this.values, this.editors[0].marked("breakpoint")];
    const answer = await command(`load_${this.kind}`, { form });
    const { problems, warnings } = answer;
    this.problems.show(answer, "Loaded, with a warning");
    if (!problems) {
      remember("loaded", this.kind);
      if (lines.length) await command("set_breakpoints", { lines });
      // The frame that says so may be a moment yet, and a key may be pressed before it.
      update({ [`${this.kind}_form`]: form, holds: this.kind });
    }
    if (stay) return !problems;
    if (problems || warnings.length) go(this.view);
    else if (state.view !== "classroom") go(this.kind === "job" ? "desk" : "program");
    if (problems) this.problems.goToFirst();
    return !problems;
  }
}

export const forms = {
  job: new Form("timetable", "job", "txt"),
  program: new Form("program", "program", "peg"),
};

export const formInView = () => Object.values(forms).find(({ view }) => view === state.view);

/** A fresh machine is given what this browser last had in one. */
export async function loadSavedWork() {
  const form = recall("loaded") === "program" ? forms.program : forms.job;
  if (state.fresh && form.needsLoading) await form.load({ stay: true });
}

export async function backToThePaper() {
  if (!forms.job.show(fixtures.samples.job[0])) return false;
  remember("loaded", "job");
  return report(command("reset"));
}

for (const button of document.querySelectorAll("[data-reset]")) button.onclick = backToThePaper;
watch(["job_form", "holds"], ({ job_form: job, holds }) => {
  const isPapers = Object.entries(fixtures.samples.job[0]).every(
    ([name, text]) => job[name] === text,
  );
  document.querySelector(".about [data-reset]").hidden = isPapers && holds === "job";
});
