// What the page asks about a file. Each question is a group of controls, which calls `answer`.

import { fixtures } from "./connection.js";
import { element, option } from "./dom.js";

const group = (legend, ...controls) =>
  element(
    "fieldset",
    { class: "question", tabindex: -1 },
    element("legend", {}, legend),
    ...controls,
  );

const button = (text, onclick) =>
  Object.assign(element("button", { type: "button" }, text), { onclick });

/** It waits for its button, since the arrow keys change a list at each step. */
function chooser(label, choices, chosen, answer) {
  const list = element("select", {}, ...choices.map((choice) => option(...choice)));
  if (chosen) list.value = chosen;
  const controls = [
    element("label", {}, `${label} `, list),
    button("Open it", () => answer(list.value)),
  ];
  return element("div", { class: "question", tabindex: -1 }, ...controls);
}

/** By the option that settles each. `chosen` is the last answer, if there has been one. */
export const QUESTIONS = {
  rows: (answer) =>
    group(
      "If this is a grid, what is each row?",
      button("A train, with stations across the top", () => answer("trains")),
      button("A station, with trains across the top", () => answer("stations")),
    ),

  sheets(answer, chosen = [], names = []) {
    const boxes = names.map((name) =>
      Object.assign(element("input", { type: "checkbox" }), { checked: chosen.includes(name) }),
    );
    const ticked = () => names.filter((_, at) => boxes[at].checked);
    const open = button("Open these sheets", () => answer(ticked()));
    const labels = names.map((name, at) => element("label", {}, boxes[at], " ", name));
    const question = group("Which sheets are to be read?", ...labels, open);
    question.onchange = () => {
      open.disabled = !ticked().length;
    };
    question.onchange();
    return question;
  },

  encoding(answer, chosen) {
    const pages = Object.entries(fixtures.code_pages);
    const choices = pages.map(([page, name]) => [page, `${name} (${page})`]);
    return chooser("Read it as", choices, chosen, answer);
  },

  box: (answer, _, choices) => chooser("Or take it as", choices, "", answer),
};
