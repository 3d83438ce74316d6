// Pyodide, off the page's thread. The page hands it all its files, and then one call at a time.

const SIGINT = 2;
/** Milliseconds between two looks. A look takes memory until the call ends, so a long call looks less often. */
const pauseAfter = (age) => Math.min(Math.max(age / 50, 100), 1000);

let answer, stopButton;

/** The page makes a blob: address for each call, and revokes it to say Stop. A busy worker can see that, but no message. */
function isAlive(address) {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", address, false);
    request.send();
    return true;
  } catch {
    return false;
  }
}

/** Pyodide reads entry 0 all the time, and takes a number for a signal. It is meant for shared memory, which needs special headers. */
const interrupts = {
  lifeline: null,
  began: 0,
  due: 0,
  get 0() {
    if (!this.lifeline || Date.now() < this.due) return 0;
    const goesOn = isAlive(this.lifeline);
    this.due = Date.now() + pauseAfter(Date.now() - this.began);
    if (goesOn) return 0;
    this.lifeline = null;
    postMessage({ isInterrupted: true });
    return SIGINT;
  },
  set 0(_) {},
};

/** A script that came packed. It loads where a content security policy allows data:, but not blob:. */
function imported(script) {
  return import(new FileReaderSync().readAsDataURL(new Blob([script], { type: "text/javascript" })));
}

async function start({ folder, lock, files }) {
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all([import(`${folder}pyodide.js`), imported(files["pyodide.asm.js"])]);
  // The loader asks for its files by address. It gets them from here, and can reach nothing else.
  globalThis.fetch = async (address) => {
    const file = files[String(address).split("/").at(-1)];
    return new Response(file, { status: file ? 200 : 404, headers: { "Content-Type": "application/wasm" } });
  };
  const pyodide = await loadPyodide({ indexURL: folder, lockFileContents: lock, packageBaseUrl: folder, createPyodideModule, env: { PYTHONHASHSEED: "0" } });
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const name of ["libraries.zip", "filo2x.zip"]) pyodide.unpackArchive(await files[name].arrayBuffer(), "zip", { extractDir });
  answer = pyodide.pyimport("site_tools.in_browser.server").answer;
  stopButton = pyodide.pyimport("filo2x.running.without_threads").stop_button;
  // Under a policy that forbids blob:, every call would seem stopped. There Stop ends the worker.
  if (isAlive(URL.createObjectURL(new Blob()))) pyodide.setInterruptBuffer(interrupts);
}

function run({ call, lifeline }) {
  stopButton.clear();
  Object.assign(interrupts, { lifeline, began: Date.now(), due: Date.now() + pauseAfter(0) });
  try {
    return answer(call, (event) => postMessage({ event }));
  } catch (error) {
    // It struck before or after the part of Python that catches it.
    if (error.type === "KeyboardInterrupt") return JSON.stringify({ problem: error.type });
    throw error;
  } finally {
    interrupts.lifeline = null;
  }
}

onmessage = async ({ data }) => {
  try {
    postMessage({ answer: answer ? run(data) : (await start(data), "{}") });
  } catch (error) {
    postMessage({ crash: String(error).trim().split("\n").at(-1) });
  }
};
