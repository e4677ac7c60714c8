// A form's errors and warnings: listed, marked at their fields and lines, and told in every view.

import { update } from "./connection.js";
import { element } from "./dom.js";
import { dismiss, isTold, problemItems, tell } from "./messages.js";
import { QUESTIONS } from "./questions.js";
import { go } from "./views.js";

export class ProblemList {
  #shown = "";
  #refused = false; // whether the last loading was
  firstError = "";

  constructor(form) {
    [this.form, this.list] = [form, form.element.querySelector(".problems")];
    form.element.addEventListener("seek", ({ target, detail: line }) => {
      go(form.view);
      target.focus();
      if (line) form.editors.find(({ area }) => area === target)?.goToLine(line);
    });
  }

  show({ problems = [], warnings = [], question }) {
    const { fields, editors, loadsAs: kind, isLoaded } = this.form;
    const [first] = problems;
    this.firstError = first?.line
      ? `Mend line ${first.line} of the ${first.file}: ${first.cause}`
      : "";
    update({ edits: "" });
    for (const field of fields) {
      field.ariaInvalid = problems.some(({ file }) => file && file === field.name) ? true : null;
    }
    for (const editor of editors) {
      editor.showProblems([...problems, ...warnings].filter((it) => it.file === editor.area.name));
    }
    // The same list is left alone, so that a screen reader does not say it at every pause.
    const shown = JSON.stringify([problems, warnings]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    this.list.replaceChildren(...problemItems({ problems, warnings }));
    if (question?.option === "rows" && question.file in this.form.values) {
      const answer = (detail) =>
        this.form.element.dispatchEvent(new CustomEvent("rows", { detail }));
      this.list.prepend(element("li", {}, QUESTIONS.rows(answer)));
    }
    // What was told of the last loading must not outlast its cause.
    if (!isTold(kind) || kind !== this.form.kind) return;
    const { name } = this.form;
    if (this.#refused) this.#tell(first ? { problems, warnings } : {}, name);
    else if (isLoaded) this.#tell({ warnings }, name);
  }

  showLoading(answer, name) {
    this.show(answer);
    this.#refused = Boolean(answer.problems);
    this.#tell(answer, name);
  }

  goToFirst() {
    go(this.form.view);
    this.list.querySelector("li > button")?.click();
    this.list.querySelector(".question")?.focus();
  }

  #tell(answer, name) {
    const { loadsAs: kind } = this.form;
    if (answer.problems) tell(kind, `“${name}” cannot be loaded.`, answer);
    else if (answer.warnings?.length) tell(kind, `“${name}” is loaded, but take note.`, answer);
    else dismiss(kind);
  }
}
