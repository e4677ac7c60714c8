// The forms for a timetable, a program, and changes to the 1963 program. Whatever is typed in them
// is saved at once, and nothing replaces it but `open`, which the user must have asked for here.

import { ask, command, fixtures, state, update, watch } from "./connection.js";
import { byId, element, option, save, setText } from "./dom.js";
import { Editor } from "./editor.js";
import { dismiss, notify, tell } from "./messages.js";
import { FROM_A_LINK, Piece, savedOptions } from "./piece.js";
import { ProblemList } from "./problems.js";
import { deleteWork, findWork, isCurrent, recall, remember } from "./saved.js";
import { showLink } from "./share.js";
import { setSwitches } from "./switches.js";
import { Undo } from "./undo.js";
import { go, isKiosk } from "./views.js";
import { changedFiles, isFile, namesAList, sameForm, toFile, toWork } from "./work.js";

const PAUSE_IN_TYPING = 400; // milliseconds, after which the text is looked over for errors
const LONGEST_PROOFREAD = 200_000; // characters. More would hold up the machine.
const ENDING = /(\.pegasus)?\.(peg|txt|csv|tsv|xlsx|bin|json)$/i;
const PLAIN_FILES = { source: ".peg", timetable: ".txt" };

export const forms = {};

class Form {
  piece;
  #timer = 0;
  #opening = null; // handswitches that are on their way to the machine
  #undo;
  #histories = new Map(); // the undo of each saved piece that has been open

  constructor(view, kind) {
    [this.view, this.kind, this.element] = [view, kind, byId(`${view}-view`)];
    this.fields = this.element.elements;
    this.loadsAs = kind === "changes" ? "job" : kind;
    forms[kind] = this;
    this.samples = fixtures.samples[kind].map((sample) => toWork(kind, sample));
    this.editors = [...this.element.querySelectorAll("textarea")].map((area) => new Editor(area));
    this.problems = new ProblemList(this);
    const typed = Object.keys(fixtures.blanks[kind]).map((name) => this.fields[name]);
    this.#undo = new Undo(typed);

    const { sample, share, keep, forget } = this.fields;
    this.element.oninput = ({ target }) => typed.includes(target) && this.#typed(target);
    this.element.onsubmit = (event) => {
      event.preventDefault();
      this.load();
    };
    sample.onchange = () => this.#choose(sample.value);
    share.onclick = () => showLink(this.work, kind === "job" && changedFiles(this.request));
    keep.onclick = () => save(toFile(this.work), this.#fileName(".pegasus.json"));
    for (const button of this.element.querySelectorAll("[data-save]")) {
      button.onclick = () => {
        const box = button.dataset.save;
        const misleads = box === "timetable" && namesAList(this.name);
        const ending = (!misleads && PLAIN_FILES[box]) || ` ${box}.txt`;
        const name = isFile(box) ? box : this.#fileName(ending);
        save(new Blob([this.fields[box].value]), name);
      };
    }
    forget.onclick = () => this.#delete();
    addEventListener("beforeunload", (event) => this.piece.failed && event.preventDefault());
    addEventListener("storage", () => this.#showPiece());
    watch(["edits"], () => this.#markEdits());
    watch(["byHand"], () => this.#switchMoved());

    const last = recall(`open-${kind}`);
    const item = findWork(last);
    this.openedWith =
      toWork(kind, item?.form) ??
      this.samples.find(({ form }) => form.title === last) ??
      ((!isKiosk && this.inMachine) || this.samples[0]);
    this.#fill(this.openedWith.form, new Piece(kind, { item }));
  }

  get values() {
    const names = Object.keys(fixtures.blanks[this.kind]);
    return Object.fromEntries(names.map((name) => [name, this.fields[name].value]));
  }

  /** A saved piece keeps its own handswitches, though other work has since moved the machine's. */
  get work() {
    const switches = this.piece.switches ?? this.#opening ?? state.switches;
    return { kind: this.kind, form: this.values, ...(this.kind !== "changes" && { switches }) };
  }

  /** What the machine is given. A timetable and the changed files go in together. */
  get request() {
    if (this.kind === "program") return this.values;
    return { ...forms.job.values, ...changedFiles(forms.changes?.values ?? {}) };
  }

  /** This form's part of what the machine holds, as a piece of work. Null if it has none. */
  get inMachine() {
    if (state.holds !== this.loadsAs) return null;
    if (this.kind !== "changes") return toWork(this.kind, state.form);
    const files = changedFiles(state.form);
    return Object.keys(files).length ? toWork(this.kind, files) : this.samples[0];
  }

  /** Whether the machine holds another version of this form's part. */
  get hasEdits() {
    const part = this.kind === "changes" ? changedFiles : (form) => form;
    return Boolean(this.inMachine) && !sameForm(part(this.values), part(this.inMachine.form));
  }

  get name() {
    return this.#nameOf(this.values);
  }

  get isLoaded() {
    return state.holds === this.loadsAs && sameForm(this.request, state.form);
  }

  #nameOf = (form) => form.title || this.fields.title.placeholder;
  #fileName = (ending) => this.name.replace(ENDING, "") + ending;

  /**
   * Shows other work, and sets its handswitches. What was here stays among the saved work.
   * With an `origin` it is saved as a new piece. Gives false if the user would not have it.
   */
  async open(work, { item = null, origin, cause = `Opening “${this.#nameOf(work.form)}”` } = {}) {
    const question = "What is in this form could not be saved. Replace it?";
    if (this.piece.failed && !confirm(question)) return false;
    this.#fill(work.form, new Piece(this.kind, { item, origin }));
    for (const topic of ["opened", this.loadsAs]) dismiss(topic); // of the work that has gone
    remember(`open-${this.kind}`, item?.key ?? work.form.title);
    if (origin) this.save(work.switches);
    if (!work.switches) return true;
    this.#opening = work.switches;
    await setSwitches(work.switches, cause);
    this.#opening = null;
    return true;
  }

  /** Puts text in a box. If that had text to `keep`, the piece that had it is kept as it was. */
  async openInBox(box, text, switches, name, keep = this.values[box].trim()) {
    const [work, cause] = [{ ...this.work, switches }, `Opening “${name}”`];
    if (keep) {
      // Another tape does not make someone else's answer the student's own.
      const origin = work.form.exercise && this.piece.origin === FROM_A_LINK ? FROM_A_LINK : name;
      return this.open({ ...work, form: { ...work.form, [box]: text } }, { origin, cause });
    }
    this.fields[box].value = text;
    this.fields[box].dispatchEvent(new Event("input", { bubbles: true }));
    if (!switches) return true;
    if (switches.join() !== state.switches.join()) this.save(switches);
    await setSwitches(switches, cause);
    return true;
  }

  #fill(form, piece) {
    if (this.piece?.item) this.#histories.set(this.piece.item.key, this.#undo.histories);
    for (const [name, text] of Object.entries(form)) this.fields[name].value = text;
    this.piece = piece;
    this.#undo.begin(this.#histories.get(piece.item?.key));
    for (const editor of this.editors) editor.reset();
    this.problems.show({});
    this.#changed();
  }

  #typed(field) {
    const { title } = this.fields;
    const sample = this.samples.find(({ form }) => form.title === title.value);
    if (sample && !this.piece.item) this.piece.origin = `the sample ${title.value}`;
    // A sample's name would mislead, once its text has been changed.
    if (sample && (field === this.editors[0].area || isFile(field.name))) title.value = "";
    this.save();
  }

  /** A handswitch belongs to the saved piece that is in view. It does not make a sample one. */
  #switchMoved() {
    const inView = formInView() ? formInView().loadsAs === this.kind : this.isLoaded;
    if (!(inView && this.piece.switches)) return this.#changed();
    this.piece.switches = state.switches;
    if (this.piece.item && isCurrent(this.piece.item)) this.save();
    else this.#changed();
  }

  save(switches = this.work.switches) {
    this.piece.save({ ...this.work, switches });
    this.#changed();
  }

  #changed() {
    this.#showPiece();
    update({ edits: this.kind });
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#proofread(), PAUSE_IN_TYPING);
  }

  #markEdits() {
    const mark = document.querySelector(`nav a[href="#${this.view}"] + small`);
    mark.hidden = !this.hasEdits;
    mark.title = mark.textContent;
  }

  #showPiece() {
    const { item, note, failed } = this.piece;
    const [line, { sample: list, forget }] = [this.element.querySelector(".saved"), this.fields];
    setText(line, note);
    line.classList.toggle("failed", failed);
    notify(`saving ${this.kind}`, failed && `“${this.name}”: ${note}`);
    forget.disabled = !item;
    const samples = this.samples.map(({ form }, index) => option(index, form.title));
    list.replaceChildren(
      option("", "Choose…"),
      option("new", "A blank form"),
      ...savedOptions(this.kind, this.#nameOf),
      element("optgroup", { label: "Samples" }, ...samples),
    );
    const index = this.samples.findIndex(({ form }) => sameForm(form, this.values));
    list.value = item && isCurrent(item) ? item.key : index < 0 ? "" : index;
  }

  async #choose(value) {
    const item = findWork(value);
    const work = this.samples[value] ?? toWork(this.kind, value === "new" ? {} : item?.form);
    if (!(work && (await this.open(work, { item })))) this.#showPiece();
    else if (value !== "new") this.load({ stay: true });
  }

  async #delete() {
    const { name } = this;
    if (!confirm(`Delete “${name}” from this browser?`)) return;
    const item = this.piece.delete();
    this.piece.failed = false; // which need not be asked about again
    await this.open(toWork(this.kind, item?.form) ?? this.samples[0], { item });
    if (item) tell("opened", `Another tab has changed “${name}”, so it is kept. Here it is now.`);
  }

  /** Deletes a saved piece that the page itself has replaced, unless it is open or has changed. */
  discard(item) {
    if (item.key !== this.piece.item?.key) deleteWork(item);
    this.#showPiece();
  }

  /** What is open now, for `takeBack`. */
  get moment() {
    return { work: this.work, item: this.piece.item };
  }

  /** Undoes the opening of a file between two moments. If it has been typed in since, it is kept. */
  async takeBack(before, after) {
    const { item } = this.piece;
    const untouched = sameForm(this.values, after.work.form);
    if (item && item.key === before.item?.key) {
      if (untouched && (await this.open(before.work, { item }))) this.save(before.work.switches);
    } else if ((await this.open(before.work, { item: before.item })) && untouched && item) {
      this.discard(item);
    }
  }

  async #proofread() {
    const form = this.request;
    const body = JSON.stringify({ kind: this.loadsAs, form });
    const worthIt = (form.source ?? form.timetable).trim() && body.length < LONGEST_PROOFREAD;
    const answer = worthIt && (await ask("proofread", body));
    if (!(answer && sameForm(form, this.request))) return;
    for (const { problems } of this.#loadedTogether) problems.show(answer);
  }

  get #loadedTogether() {
    return Object.values(forms).filter(({ loadsAs }) => loadsAs === this.loadsAs);
  }

  /** Gives whether it was loaded. With `stay`, the view and the focus are left as they are. */
  async load({ stay = false } = {}) {
    clearTimeout(this.#timer);
    const [form, lines] = [this.request, this.editors[0].marked("breakpoint")];
    const answer = await command("load", { kind: this.loadsAs, form });
    const { problems } = answer;
    const name = forms[this.loadsAs].#nameOf(form);
    for (const each of this.#loadedTogether) each.problems.showLoading(answer, name);
    if (!problems) {
      remember("loaded", this.loadsAs);
      if (lines.length) await command("set_breakpoints", { lines });
    }
    if (stay) return !problems;
    if (problems) this.problems.goToFirst();
    else if (state.view !== "classroom") go(this.kind === "job" ? "desk" : this.view);
    return !problems;
  }
}

const fileBox = (name) =>
  element("textarea", { name, "aria-label": name, "aria-describedby": "railway-keys" });
const files = Object.keys(fixtures.blanks.changes).filter(isFile);
document.querySelector("#railway-view .box").after(...files.map(fileBox));

new Form("timetable", "job");
new Form("program", "program");
new Form("railway", "changes");
watch(["form", "holds"], () => update({ edits: "" }));

export const formInView = () => Object.values(forms).find(({ view }) => view === state.view);
