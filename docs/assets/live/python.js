// The page's one Python: its download, its worker, and the queue of calls to it.

const FOLDER = new URL("../python/", import.meta.url);

const PATIENCE = 5000; // milliseconds for Python to notice Stop
const DOUBLE_CLICK = 1000;

/** `phase` is "absent", "loading" (with `loaded` and `size`, in bytes), "starting" or "ready". */
export const state = { phase: "absent", loaded: 0, size: 0, isStopping: false };
export const STOPPED = new Error("Stopped.");

const listeners = new Set();
const queue = [];
let download = null; // kept, so that starting again needs no network
let worker = null;
let current = null;

export function watch(listener) {
  listeners.add(listener);
}

function announce(changes) {
  Object.assign(state, changes);
  listeners.forEach((listener) => listener());
}

async function get(name, options) {
  const response = await fetch(new URL(name, FOLDER), options);
  if (!response.ok) throw new Error(`${name} gave the status ${response.status}`);
  return response;
}

async function fetchAll() {
  const { lock, scripts, packed } = await (await get("manifest.json", { cache: "no-cache" })).json();
  // The worker imports Pyodide's loader itself, and so that counts from the start.
  announce({ loaded: scripts.size, size: packed.reduce((sum, { size }) => sum + size, scripts.size) });
  const transform = (chunk, onward) => (announce({ loaded: state.loaded + chunk.length }), onward.enqueue(chunk));
  async function unpacked({ name, file }) {
    const { body } = await get(file);
    return [name, await new Response(body.pipeThrough(new TransformStream({ transform })).pipeThrough(new DecompressionStream("gzip"))).blob()];
  }
  const files = Object.fromEntries(await Promise.all(packed.map(unpacked)));
  return { folder: new URL(`${scripts.folder}/`, FOLDER).href, lock, files };
}

/** Sends the worker a message, and waits for its answer. */
function exchange(message, onEvent) {
  return new Promise((resolve, reject) => {
    worker.onerror = (error) => reject(new Error(error.message ?? "its worker did not load"));
    worker.onmessage = ({ data }) => {
      if (data.event) onEvent?.(JSON.parse(data.event));
      else if (data.isInterrupted) clearTimeout(current.deadline);
      else if (data.crash) reject(new Error(data.crash));
      else resolve(JSON.parse(data.answer));
    };
    worker.postMessage(message);
  });
}

function end(reason) {
  if (worker) worker.onmessage = worker.onerror = null;
  worker?.terminate();
  clearTimeout(current?.deadline);
  const dropped = [current, ...queue.splice(0)];
  worker = current = null;
  announce({ phase: "absent", isStopping: false });
  dropped.forEach((job) => job?.reject(reason));
}

async function work() {
  if (current || !queue.length) return;
  const job = (current = queue.shift());
  try {
    if (!worker) {
      announce({ phase: "loading" });
      const files = await (download ??= fetchAll().catch((error) => ((download = null), Promise.reject(error))));
      if (current !== job) return;
      announce({ phase: "starting" });
      worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
      await exchange(files);
      announce({ phase: "ready" });
    }
    job.lifeline = URL.createObjectURL(new Blob());
    const message = { call: JSON.stringify({ name: job.name, arguments: job.values }), lifeline: job.lifeline };
    const { value, problem } = job.name ? await exchange(message, job.onEvent) : {};
    URL.revokeObjectURL(job.lifeline);
    clearTimeout(job.deadline);
    if (problem == null) job.resolve(value);
    else job.reject(state.isStopping ? STOPPED : new Error(problem));
    current = null;
    announce({ isStopping: false });
    work();
  } catch (error) {
    const words = state.phase === "ready" ? "Python broke down, and will start afresh" : "Python did not load. Check the connection and try again";
    if (current === job) end(new Error(`${words} (${error.message}).`));
  }
}

/** Calls a function of `site_tools/in_browser/server.py`. With no name, it only starts Python. */
export function call(name, values, onEvent) {
  return new Promise((resolve, reject) => {
    queue.push({ name, values, onEvent, resolve, reject });
    work();
  });
}

function startAfresh() {
  end(STOPPED);
  call().catch(() => {}); // while the reader mends the code; the next call tells of a failure
}

/**
 * Drops the calls that wait, and acts on the one under way as Ctrl-C does: `solve` returns its best, and other code fails with STOPPED.
 * If Python does not notice, or Stop is pressed again, Python starts afresh, and `phase` is "absent" for a moment.
 */
export function stop() {
  if (state.phase !== "ready") return end(STOPPED);
  queue.splice(0).forEach((job) => job.reject(STOPPED));
  if (!current) return;
  if (state.isStopping) return Date.now() - current.stoppedAt > DOUBLE_CLICK ? startAfresh() : undefined;
  URL.revokeObjectURL(current.lifeline);
  Object.assign(current, { stoppedAt: Date.now(), deadline: setTimeout(startAfresh, PATIENCE) });
  announce({ isStopping: true });
}
