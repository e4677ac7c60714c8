// Share links: a form's texts, in the address's fragment. The format is in docs/console.md.

import { fixtures } from "./connection.js";
import { byId, grouped, setText } from "./dom.js";

const VERSION = "1";
const MARK = "#share=";
const LONGEST_FRAGMENT = 64_000; // characters
const LARGEST_WORK = 1_000_000; // bytes, unpacked

export class BadLink extends Error {}

const DAMAGED = "it is damaged or cut short. Ask for it again, and take care to copy all of it";
const TOO_LARGE = "it is too large for a link. Send the work as a file";

export const isLink = (fragment) => fragment.startsWith(MARK);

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

async function pack(kind, form) {
  const json = new TextEncoder().encode(JSON.stringify({ kind, form }));
  if (json.length > LARGEST_WORK) throw new BadLink(TOO_LARGE);
  const bytes = await through(json, new CompressionStream("deflate"));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const data = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const fragment = `${MARK}${VERSION}.${data}`;
  if (fragment.length > LONGEST_FRAGMENT) throw new BadLink(TOO_LARGE);
  return fragment;
}

/** Gives the kind, and a form that has only texts, under names that we know. */
export async function unpack(fragment) {
  if (fragment.length > LONGEST_FRAGMENT) throw new BadLink(TOO_LARGE);
  const [, version, data] = fragment.slice(MARK.length).match(/^(\d{1,4})\.(.*)$/) ?? [];
  if (Number(version) > VERSION) throw new BadLink("it was made by a later version of this page");
  try {
    const text = atob(data.replaceAll("-", "+").replaceAll("_", "/"));
    const packed = Uint8Array.from(text, (character) => character.charCodeAt(0));
    const json = await through(packed, new DecompressionStream("deflate"));
    const { kind, form } = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(json));
    const fields = Object.entries(fixtures.blanks[kind]).map(([name, blank]) => [
      name,
      form[name] ?? blank,
    ]);
    const sound = Object.hasOwn(fixtures.blanks, kind) && typeof form === "object";
    if (version === VERSION && sound && fields.every(([, text]) => typeof text === "string")) {
      return { kind, form: Object.fromEntries(fields) };
    }
  } catch (error) {
    if (error instanceof BadLink) throw error;
  }
  throw new BadLink(DAMAGED);
}

export async function showLink(kind, form) {
  const [box, note] = [byId("share-link"), byId("share-note")];
  try {
    box.value = location.origin + location.pathname + (await pack(kind, form));
    const local = /^(127\.|\[::1]|(.*\.)?localhost$)/.test(location.hostname);
    setText(
      note,
      `The ${kind} is inside the link, which has ${grouped(box.value.length)} characters. ` +
        "Whoever opens it gets a copy, and keeps their own work." +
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
