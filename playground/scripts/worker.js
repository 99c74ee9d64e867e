// The Web Worker. Its first message is the runtime's files, and each later one a job for `jobs/`.

/** @param {Record<string, Blob>} files */
async function startPython(files) {
  // Pyodide fetches its parts. The page has them already, so a restart needs no network.
  self.fetch = async (url) => new Response(files[String(url).split("/").at(-1)]);
  const pyodide = await loadPyodide({ indexURL: "https://runtime.invalid/", jsglobals: {} });
  pyodide.unpackArchive(await files["package.zip"].arrayBuffer(), "zip", { extractDir: "/app" });
  pyodide.runPython("import sys; sys.path.insert(0, '/app'); sys.dont_write_bytecode = True");
  const jobs = pyodide.pyimport("playground.jobs");
  jobs.warm_up();
  return jobs.answer;
}

const send = (kind, text) => postMessage({ piece: { kind, text } });
const fail = (error) => postMessage({ failure: String(error?.message ?? error) });

// Pyodide only warns if the browser refuses its WebAssembly, and then waits for ever.
console.warn = (warning) => warning instanceof Error && fail(warning);

let answer = null;

self.onmessage = async ({ data }) => {
  try {
    if (answer) return postMessage({ answer: answer(data, send) });
    answer = await startPython(data);
    postMessage({ isReady: true });
  } catch (error) {
    fail(error);
  }
};
