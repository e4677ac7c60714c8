// What comes from outside: a file that is chosen or dropped, and a share link.

import { report, state, upload } from "./connection.js";
import { forms } from "./forms.js";
import { BadLink, isLink, unpack } from "./share.js";
import { go, tell } from "./views.js";

/** For a field of a form. With none named, or if it plainly is not that, where it belongs. */
export async function openFile(file, meantFor = "") {
  const request = upload(file, meantFor);
  if (!(await report(request))) return;
  const { field, text } = await request;
  const form = Object.values(forms).find(({ blank }) => Object.hasOwn(blank, field));
  if (!form) {
    if (state.view !== "program") go("desk");
    return;
  }
  // The tapes that went with the last timetable or program would not fit this one.
  const anew = {
    timetable: { title: file.name, histograms: "", delays: "", delay_source: "random" },
    source: { title: file.name, data: "" },
  };
  if (form.adopt({ ...form.values, ...anew[field], [field]: text })) {
    await form.load({ stay: !anew[field] && state.view === form.view });
  }
}

/** Whether the address is a link that has been opened. It is loaded, but never run. */
export async function openLink() {
  if (!isLink(location.hash)) return false;
  try {
    const { kind, form } = await unpack(location.hash);
    // A reload must show the work as it then stands, and not open the link again.
    go(forms[kind].view, { replace: true });
    if (!forms[kind].adopt(form)) return false;
    tell(`This ${kind} came from a link. Any work of your own is still in the list under Open.`);
    await forms[kind].load({ stay: true });
    return true;
  } catch (error) {
    if (!(error instanceof BadLink)) throw error;
    go("desk", { replace: true });
    tell(`That link cannot be opened: ${error.message}. Your saved work is as it was.`);
    return false;
  }
}

for (const { fields, editors } of Object.values(forms)) {
  fields.open.onchange = async () => {
    if (fields.open.files.length) await openFile(fields.open.files[0], editors[0].area.name);
    fields.open.value = "";
  };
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
