// The Web Worker. Its first message is the runtime's files, and each later one a job for `jobs/`.

const [C_RECURSION_FIELD, USUAL_C_RECURSION, C_RECURSION] = [9, 10_000, 700];

/**
 * Python lets its C code recurse 10,000 deep, which the browser's stack cannot hold. It frees a long
 * chain of objects by such a recursion, so a deep run would kill the worker. With a lower count it
 * frees the chain in pieces, and other recursion in C raises RecursionError. No function sets the
 * count, so this writes `c_recursion_remaining` of Python 3.13's thread state.
 */
function limitRecursionInC({ _module: { HEAP32, _PyThreadState_Get } }) {
  const field = _PyThreadState_Get() / 4 + C_RECURSION_FIELD;
  if (HEAP32[field] !== USUAL_C_RECURSION)
    throw new Error("this Python counts recursion elsewhere");
  HEAP32[field] = C_RECURSION;
}

/** @param {Record<string, Blob>} files */
async function startPython(files) {
  // Pyodide fetches its parts. The page has them already, so a restart needs no network.
  self.fetch = async (url) => new Response(files[String(url).split("/").at(-1)]);
  const pyodide = await loadPyodide({ indexURL: "https://runtime.invalid/", jsglobals: {} });
  limitRecursionInC(pyodide);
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
