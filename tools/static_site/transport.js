// The static site's transport, in place of the server's: this tab's own machine, in a web worker.

export const licences = "licences.txt";

const pending = new Map();
let [worker, requests] = [null, 0];

export function connect({ changes, loading, failed }) {
  if (typeof WebAssembly !== "object") {
    failed("This browser has no WebAssembly, or has it switched off. The emulator needs it.");
    return;
  }
  loading("Fetching the emulator…");
  worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  worker.onerror = ({ message }) =>
    failed(
      message
        ? `The emulator has stopped: ${message}`
        : "The emulator did not start. Either this browser is too old, or the site lacks a file.",
    );
  worker.onmessage = ({ data }) => {
    if (data.changes) changes(JSON.parse(data.changes));
    else if (data.loading) loading(data.loading, data.fraction);
    else if (data.failed) failed(data.failed);
    else if (data.downloaded) {
      dispatchEvent(new CustomEvent("emulator-started", { detail: data.downloaded }));
    } else {
      const { id, body, status, kind } = data;
      pending.get(id)(new Response(body, { status, headers: { "Content-Type": kind } }));
      pending.delete(id);
    }
  };
}

export async function request(target, body = "") {
  const id = ++requests;
  const bytes = body instanceof Blob ? await body.arrayBuffer() : new TextEncoder().encode(body);
  worker.postMessage({ id, target, body: new Uint8Array(bytes) });
  return new Promise((resolve) => pending.set(id, resolve));
}
