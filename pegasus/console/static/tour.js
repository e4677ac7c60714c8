// The guided tour, from the tape to the first change of main train.
// It holds no answers. It has the machine take the step, and looks at what happened.

import { showPictures } from "./charts.js";
import { ask, command, fixtures, state, update, watch } from "./connection.js";
import { byId, element, grouped, setText } from "./dom.js";
import { forms } from "./forms.js";
import { notify } from "./messages.js";
import { backToThePaper, paper } from "./opening.js";
import { go } from "./views.js";
import { sameForm } from "./work.js";

const step = (unit) => ["step", { unit, back: false }];
const runTo = (box, short = false) => ["run_to", { box, short }];
const inHand = ({ table, search }) => table[search.row];
const preTrain = (frame) => `train ${inHand(frame).cells[4].split(" ")[0]}`;

// Each stop's `moves` bring the machine there. A question's own `moves` then settle it.
const STOPS = [
  {
    title: "The question",
    view: "timetable",
    about: "#timetable-view .here",
    text: () =>
      "If trains wait for one another, how far does a small delay spread? Each line of this timetable is a call. " +
      "“14 22 23.20 23.24 11 0” says that train 14 is at station 22 from 23.20 to 23.24, " +
      "and must wait there for train 11, which is its pre-train.",
  },
  {
    title: "The tape",
    view: "desk",
    about: ".tapes",
    moves: [["go_to", { moment: 2000 }]], // past the blank tape at its start
    text: () =>
      "The Pegasus takes everything from five-hole paper tape. The program is in the reader now, " +
      "and the timetable will follow it. Each column of holes is one character. Press Next to have the machine read on.",
  },
  {
    title: "The table",
    pictures: "flowcharts",
    about: "#table-frame",
    moves: [runTo("examine")],
    text: ({ clock }) =>
      `That took ${grouped(clock.orders)} orders, or about ${Math.round(clock.seconds)} seconds on the real machine. ` +
      "Each call is now one word, and one row of the table. Its marker is 0 until its actual times are worked out. " +
      "The flowchart, beside or below the table, lights the box that the program is in.",
  },
  {
    title: "The first marker",
    pictures: "flowcharts",
    about: "#table-frame",
    moves: [step("call")],
    text: (frame) =>
      `The program has worked out ${frame.table.findLast(({ marked }) => marked).name}, and marked it. ` +
      "It searches down the table for a word with no marker. The train that it is dealing with is the main train.",
    question: {
      asks: "Which call will be marked next?",
      options({ table }) {
        const left = table.filter(({ marked }) => !marked);
        const firsts = left.filter(({ train }, index) => train !== left[index - 1]?.train);
        return [firsts[1], firsts[0], firsts[2]].map(({ name }) => name);
      },
      moves: [step("call")],
      answer: (before, { table }) =>
        table.find((row, at) => row.marked && !before.table[at].marked).name,
    },
  },
  {
    title: "A connection",
    pictures: "diagram",
    moves: [runTo("pre_train_found")],
    text: (frame) =>
      "Here stations are squares and trains are arrows, green once worked out. A line in a square joins a " +
      `pre-train's arrival to the departure that waits for it. The search is at ${inHand(frame).name}, ` +
      `whose pre-train is ${preTrain(frame)}.`,
    question: {
      asks: "Is that pre-train's arrival known yet? So what comes next?",
      options: () => [fixtures.boxes.must_wait, fixtures.boxes.pre_train_arrived],
      moves: [step("box")],
      answer: (_, { search }) => fixtures.boxes[search.box],
    },
  },
  {
    title: "Another connection",
    pictures: "diagram",
    moves: [runTo("must_wait", true)],
    text: (frame) =>
      `${frame.table.filter(({ marked }) => marked).length} calls are marked now. The search is at ` +
      `${inHand(frame).name}, whose pre-train is ${preTrain(frame)}. Look at that train in the table or the diagram.`,
    question: {
      asks: "Which will be the main train in a moment?",
      options: ({ trains }) => trains.map(([, name]) => name),
      moves: [step("box"), step("box")],
      answer: (_, { search }) => search.main,
    },
  },
  {
    title: "The change of main train",
    pictures: "diagram",
    text: ({ search }) =>
      `Train ${search.waits[0][0]} is left waiting, in red, and the search goes on with ${search.main}. ` +
      "It will come back for what it has left. That is the whole method. Now step on by a call, step back, " +
      "or press RUN. To write orders yourself, open Your program.",
  },
];

let at = 0;
let left = ""; // how the tour left the machine, which the visitor is free to change
let made = 0; // how many moves that took
let busy = false;

const fingerprint = ({ timeline, form, switches, breakpoints }) =>
  JSON.stringify([timeline.now, form, switches, breakpoints]);

/** Gives the frame once the machine has made these moves. */
async function make(moves) {
  for (const move of moves) await command(...move);
  for (;;) {
    const frame = await ask("frame");
    if (frame.problems) throw new Error(frame.problems[0].cause);
    if (!(moves.length && frame.status.running)) return frame;
    await new Promise((resume) => setTimeout(resume, 50));
  }
}

/** The machine as it stands after so many moves of the tour, from the start if need be. */
async function after(moves) {
  const intact = made <= moves.length && fingerprint(await make([])) === left;
  if (!(intact || (await backToThePaper()))) throw new Error("The tour needs the paper's job.");
  const frame = await make(moves.slice(intact ? made : 0));
  [left, made] = [fingerprint(frame), moves.length];
  return frame;
}

function movesTo(index) {
  const earlier = STOPS.slice(0, index).flatMap(({ moves = [], question }) => [
    ...moves,
    ...(question?.moves ?? []),
  ]);
  return [...earlier, ...(STOPS[index].moves ?? [])];
}

/** The second click of a double-click would press whatever the first had put in its place. */
const oneAtATime =
  (action) =>
  async ({ detail: clicks }) => {
    if (busy || clicks > 1) return;
    byId("tour").ariaBusy = busy = true;
    await action().catch(({ message }) => notify("action", `The tour cannot go on. ${message}`));
    byId("tour").ariaBusy = busy = false;
  };

async function show(index) {
  const { title, view = "classroom", pictures, about = "#diagram", text, question } = STOPS[index];
  const frame = await after(movesTo(index));
  at = index;
  byId("tour").hidden = false;
  setText(byId("tour-title"), `${index + 1} of ${STOPS.length}: ${title}`);
  setText(byId("tour-text"), text(frame));
  byId("tour-question").hidden = !question;
  setText(byId("tour-asks"), question?.asks ?? "");
  setText(byId("tour-answer"), "");
  const options = (question?.options(frame) ?? []).map((name) =>
    element("button", { type: "button" }, name),
  );
  for (const button of options) button.onclick = oneAtATime(() => settle(button, frame));
  byId("tour-options").replaceChildren(...options);
  byId("tour-back").disabled = index === 0;
  byId("tour-next").hidden = index === STOPS.length - 1;
  setText(byId("tour-next"), question ? "Skip" : "Next");
  go(view);
  if (pictures) showPictures(pictures);
  const [timetable] = forms.job.editors;
  const example = timetable.area.value.split("\n").findIndex((line) => line.startsWith("14 22"));
  timetable.pointAt(view === "timetable" ? example + 1 : 0);
  update({ view }); // the view has less room now
  byId("tour-title").focus({ preventScroll: true });
  // A small screen has room for only the thing that is spoken of.
  const spokenOf = document.querySelector(about);
  requestAnimationFrame(() => spokenOf?.scrollIntoView({ block: "end", inline: "nearest" }));
}

async function settle(chosen, before) {
  const { question } = STOPS[at];
  const frame = await after([...movesTo(at), ...question.moves]);
  const answer = question.answer(before, frame);
  for (const button of byId("tour-options").children) {
    button.classList.toggle("right", button.textContent === answer);
    button.ariaPressed = button === chosen;
  }
  const verdict = chosen.textContent === answer ? "Yes." : `Not that. The answer is “${answer}”.`;
  setText(byId("tour-answer"), `${verdict} ${frame.story.at(-1)[0]}`);
  setText(byId("tour-next"), "Next");
}

function end() {
  byId("tour").hidden = true;
  forms.job.editors[0].pointAt(0);
  update({ view: state.view });
}

for (const button of document.querySelectorAll("[data-tour]")) {
  button.onclick = oneAtATime(() => {
    left = "";
    return show(0);
  });
}
byId("tour-next").onclick = oneAtATime(() => show(at + 1));
byId("tour-back").onclick = oneAtATime(() => show(at - 1));
byId("tour-end").onclick = () => {
  end();
  byId("run").focus();
};

watch(["form", "edits"], ({ form }) => {
  const isPapers = sameForm(form, paper.form) && sameForm(forms.job.values, paper.form);
  if (isPapers || byId("tour").hidden) return;
  end();
  notify("tour", "The tour has ended, since it is of the paper's timetable.");
  addEventListener("click", () => notify("tour", ""), { once: true, capture: true });
});
