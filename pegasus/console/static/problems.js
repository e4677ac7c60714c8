// A form's errors and warnings: listed, and marked at their fields and lines.

import { update } from "./connection.js";
import { element } from "./dom.js";

const MOST_LISTED = 50;

export class ProblemList {
  #shown = "";
  hasErrors = false;
  firstError = "";

  constructor(form, editors) {
    [this.fields, this.editors, this.list] = [
      form.elements,
      editors,
      form.querySelector(".problems"),
    ];
  }

  show({ problems = [], warnings = [] }, warningName = "Warning") {
    this.hasErrors = problems.length > 0;
    const [first] = problems;
    this.firstError = first?.line
      ? `Mend line ${first.line} of the ${first.file}: ${first.cause}`
      : "";
    update({ edits: "" });
    const listed = (this.hasErrors ? problems : warnings).slice(0, MOST_LISTED);
    const kind = this.hasErrors ? "Error" : warningName;
    for (const field of this.fields) {
      field.ariaInvalid = problems.some(({ file }) => file && file === field.name) ? true : null;
    }
    for (const editor of this.editors) {
      editor.showProblems(listed.filter(({ file }) => file === editor.area.name));
    }
    // The same list is left alone, so that a screen reader does not say it at every pause.
    const shown = JSON.stringify([kind, listed]);
    if (shown !== this.#shown)
      this.list.replaceChildren(...listed.map((each) => this.#item(kind, each)));
    this.#shown = shown;
  }

  goToFirst() {
    this.list.querySelector("button")?.click();
  }

  #item(kind, { file, line, cause }) {
    const where = line ? ` in the ${file}, line ${line}` : "";
    const button = element(
      "button",
      { type: "button", class: this.hasErrors ? "error" : "warning" },
      element("b", {}, `${kind}${where}: `),
      cause,
    );
    button.onclick = () => {
      this.fields.namedItem(file)?.focus();
      if (line) this.editors.find(({ area }) => area.name === file)?.select(line);
    };
    return element("li", {}, button);
  }
}
