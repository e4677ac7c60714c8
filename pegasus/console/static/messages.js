// All that the page has to say. It stands above the keys, so it is in sight in every view.
// Each topic has one message at a time, and no topic can displace another.

import { byId, element, grouped } from "./dom.js";

const MOST_LISTED = 1000;

const ofTopic = (parent, topic) => [...parent.children].find((it) => it.dataset.topic === topic);

/** A line of text, or none. */
export function notify(topic, text) {
  const line = ofTopic(byId("notice"), topic);
  if (!text) line?.remove();
  else if (!line) byId("notice").append(element("p", { "data-topic": topic }, text));
  else if (line.textContent !== text) line.textContent = text;
}

function item(kind, { file, line, cause }) {
  const field =
    file && document.querySelector("main").querySelector(`[name="${CSS.escape(file)}"]`);
  const place = field
    ? line && ` in ${file.endsWith(".peg") ? "" : "the "}${file}`
    : file && ` in ${file}`;
  const heading = `${kind}${place || ""}${line ? `, line ${line}` : ""}: `;
  const attributes = { class: kind.toLowerCase(), ...(field && { type: "button" }) };
  const text = element(field ? "button" : "p", attributes, element("b", {}, heading), cause);
  text.onclick = () =>
    field?.dispatchEvent(new CustomEvent("seek", { detail: line, bubbles: true }));
  return element("li", {}, text);
}

/** List items for every error and warning. One that is about a field leads to it. */
export function problemItems({ problems = [], warnings = [] }) {
  const all = [...problems.map((it) => ["Error", it]), ...warnings.map((it) => ["Warning", it])];
  const rest = all.length - MOST_LISTED;
  return [
    ...all.slice(0, MOST_LISTED).map((each) => item(...each)),
    ...(rest > 0 ? [element("li", {}, `And ${grouped(rest)} more.`)] : []),
  ];
}

/** A sentence, with an answer's errors and warnings and any controls. It stays until closed. */
export function tell(topic, text, answer = {}, ...controls) {
  const close = element("button", { type: "button" }, "Close");
  const said = element("div", { class: "scrolls", role: "alert" }, element("p", {}, text));
  said.append(...controls, element("ul", { class: "problems" }, ...problemItems(answer)));
  const box = element("div", { "data-topic": topic }, said, close);
  close.onclick = () => box.remove();
  isTold(topic)?.remove();
  byId("message").prepend(box);
}

export const isTold = (topic) => ofTopic(byId("message"), topic);

/** Takes away the messages whose topics begin so. */
export function dismiss(topic) {
  for (const box of [...byId("message").children]) {
    if (box.dataset.topic.startsWith(topic)) box.remove();
  }
}
