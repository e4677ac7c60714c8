// Starts Python, and then carries requests to the dispatcher. It knows nothing of the machine.

import createPyodideModule from "./runtime/pyodide.asm.js";
import { loadPyodide } from "./runtime/pyodide.js";

const RUNTIME = new URL("runtime/", import.meta.url).href;
const fetchFromHost = fetch;

async function fetched(name) {
  // The browser's cache may hold a file that was fetched while it was being uploaded.
  const response = await fetchFromHost(RUNTIME + name, { cache: "no-cache" }).catch(() => null);
  if (response?.ok) return response;
  throw new Error(`runtime/${name} could not be fetched (${response?.status ?? "no connection"})`);
}

/** All at once, saying how far it has got. */
function download(sizes) {
  const total = Object.values(sizes).reduce((sum, size) => sum + size);
  let done = 0;
  const file = async (name) => {
    const counter = new TransformStream({
      transform(chunk, stream) {
        done += chunk.length;
        postMessage({ loading: "Fetching the emulator…", fraction: (0.8 * done) / total });
        stream.enqueue(chunk);
      },
    });
    const blob = await new Response((await fetched(name)).body.pipeThrough(counter)).blob();
    if (blob.size !== sizes[name]) throw new Error(`runtime/${name} is incomplete`);
    return [RUNTIME + name, blob];
  };
  return Promise.all(Object.keys(sizes).map(file)).then(Object.fromEntries);
}

/** Pyodide only logs a failure to compile, and then waits for ever. */
function failureToCompile() {
  const instantiate = WebAssembly.instantiateStreaming;
  return new Promise((_, reject) => {
    WebAssembly.instantiateStreaming = (...given) => {
      const result = instantiate(...given);
      result.catch(({ message }) => reject(new Error(`this browser may be too old (${message})`)));
      return result;
    };
  });
}

async function start() {
  const { sizes, lock } = await (await fetched("manifest.json")).json();
  const files = await download(sizes);
  postMessage({ loading: "Starting Python…", fraction: 0.85 });
  // Pyodide is given these and nothing else, with a type that not every web server knows.
  self.fetch = async (address) =>
    new Response(files[address], { headers: { "Content-Type": "application/wasm" } });
  const python = await Promise.race([
    failureToCompile(),
    loadPyodide({ indexURL: RUNTIME, lockFileContents: lock, createPyodideModule }),
  ]);
  postMessage({ loading: "Assembling the 1963 program…", fraction: 0.95 });
  const packages = await files[`${RUNTIME}packages.zip`].arrayBuffer();
  python.unpackArchive(packages, "zip", { extractDir: python._api.sitePackages });
  const { Tab } = python.pyimport("pegasus.console.in_browser");
  const tab = Tab((changes) => postMessage({ changes }));
  postMessage({ downloaded: files }); // so that keeping a copy need not fetch them again
  return tab;
}

function serve(tab) {
  // A message to itself lets requests in between slices, without the 4 ms that a timer may take.
  const again = new MessageChannel();
  let [timer, queued] = [0, false];
  const schedule = (seconds) => {
    clearTimeout(timer);
    if (queued || seconds === undefined) return;
    if (seconds > 0) timer = setTimeout(schedule, 1000 * seconds, 0);
    else {
      queued = true;
      again.port2.postMessage(null);
    }
  };
  again.port1.onmessage = () => {
    queued = false;
    schedule(tab.work());
  };
  self.onmessage = ({ data }) => {
    const reply = tab.answer(data.target, data.body);
    const [body, kind, status] = reply.toJs();
    reply.destroy();
    postMessage({ id: data.id, body, kind, status });
    schedule(0);
  };
  schedule(0);
}

start().then(serve, (error) => {
  const cause = String(error.message ?? error)
    .trim()
    .split("\n")
    .pop();
  postMessage({ failed: `The emulator did not start: ${cause}.` });
});
