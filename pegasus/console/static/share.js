// Share links: a form's texts, in the address's fragment. The format is in docs/saved-work.md.

import { byId, grouped, setText } from "./dom.js";
import { NOUNS, toStored, toWork } from "./work.js";

const VERSION = "1";
const MARK = "#share=";
const LONGEST_FRAGMENT = 64_000; // characters
const SAFE_IN_MAIL = 2000; // characters
const LARGEST_WORK = 1_000_000; // bytes, unpacked

export class BadLink extends Error {}

const DAMAGED = "it is damaged or cut short. Ask for it again, and take care to copy all of it";
const TOO_LARGE = "it is too large for a link. Send the work as a file";

/** Mail and chat escape some characters, and break long lines. */
const unescaped = (fragment) =>
  fragment
    .replace(/%(?:25)*([0-9a-f]{2})/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    .replace(/\s/g, "");

export const isLink = (fragment) => unescaped(fragment).startsWith(MARK);

/** Stops at the limit, since a short link can unpack to a great deal. */
async function through(bytes, stream) {
  const reader = new Blob([bytes]).stream().pipeThrough(stream).getReader();
  const chunks = [];
  for (let size = 0; size <= LARGEST_WORK; size += chunks.at(-1).length) {
    const { done, value } = await reader.read();
    if (done) return new Uint8Array(await new Blob(chunks).arrayBuffer());
    chunks.push(value);
  }
  reader.cancel();
  throw new BadLink(TOO_LARGE);
}

async function pack(work) {
  const json = new TextEncoder().encode(JSON.stringify({ kind: work.kind, form: toStored(work) }));
  if (json.length > LARGEST_WORK) throw new BadLink(TOO_LARGE);
  const bytes = await through(json, new CompressionStream("deflate"));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const data = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const fragment = `${MARK}${VERSION}.${data}`;
  if (fragment.length > LONGEST_FRAGMENT) throw new BadLink(TOO_LARGE);
  return fragment;
}

/** Gives the piece of work. Punctuation that has stuck to the end of the link is no part of it. */
export async function unpack(fragment) {
  const [, version, data] =
    unescaped(fragment)
      .slice(MARK.length)
      .match(/^(\d{1,4})\.([\w-]*)/) ?? [];
  if (`${MARK}${version}.${data}`.length > LONGEST_FRAGMENT) throw new BadLink(TOO_LARGE);
  if (Number(version) > VERSION) throw new BadLink("it was made by a later version of this page");
  try {
    const text = atob(data.replaceAll("-", "+").replaceAll("_", "/"));
    const packed = Uint8Array.from(text, (character) => character.charCodeAt(0));
    const json = await through(packed, new DecompressionStream("deflate"));
    const { kind, form } = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(json));
    const work = version === VERSION && toWork(kind, form);
    if (work) return work;
  } catch (error) {
    if (error instanceof BadLink) throw error;
  }
  throw new BadLink(DAMAGED);
}

/** `leftOut` has any changed files that the work is being run with. */
export async function showLink(work, leftOut) {
  const kind = work.form.exercise ? "answer" : NOUNS[work.kind];
  const [box, note] = [byId("share-link"), byId("share-note")];
  try {
    box.value = location.origin + location.pathname + (await pack(work));
    const local = /^(127\.|\[::1]|(.*\.)?localhost$)/.test(location.hostname);
    setText(
      note,
      `The ${kind} is inside the link, which has ${grouped(box.value.length)} characters. ` +
        "Whoever opens it gets a copy, and keeps their own work." +
        (Object.keys(leftOut).length
          ? " Your changes to the 1963 program are not in it: they have a link of their own."
          : "") +
        (box.value.length > SAFE_IN_MAIL
          ? " Take care: mail and chat may cut a link so long. “Save as a file” is safer."
          : "") +
        (local
          ? " This address is on your own computer, so they need the console at the same one."
          : ""),
    );
  } catch (error) {
    if (!(error instanceof BadLink)) throw error;
    box.value = "";
    setText(note, `This ${kind} cannot be shared: ${error.message}.`);
  }
  box.hidden = byId("share-copy").hidden = !box.value;
  setText(byId("share-copied"), "");
  byId("share").showModal();
  box.select();
}

byId("share-copy").onclick = async () => {
  byId("share-link").select();
  try {
    await navigator.clipboard.writeText(byId("share-link").value);
    setText(byId("share-copied"), "Copied.");
  } catch {
    setText(byId("share-copied"), "It is selected. Press Ctrl+C to copy it.");
  }
};
