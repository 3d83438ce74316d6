// Pyodide, off the page's thread. The page hands it all its files, and then one call at a time.

let answer;

/** A script that came packed. A site's content security policy has to allow data:, but not blob:. */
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
}

onmessage = async ({ data }) => {
  try {
    if (answer) postMessage({ answer: answer(data, (event) => postMessage({ event })) });
    else postMessage({ answer: (await start(data), "{}") });
  } catch (error) {
    postMessage({ crash: String(error).trim().split("\n").at(-1) });
  }
};
