// `node bundle.js PYTHON CATALOG SITE`: the half of the build that needs Node. See `building.py`.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

import { build } from "esbuild";
// Pyodide stays at 0.27, which is Python 3.12. From 3.13 on, Python frees a long chain of objects by
// a recursion that the browser's stack cannot hold, so a deep run of a program kills the worker.
import { loadPyodide } from "pyodide";

const [python, catalog, site] = process.argv.slice(2);
const here = dirname(fileURLToPath(import.meta.url));
const read = (path) => readFileSync(join(here, path));
const ofPyodide = (name) => read(`node_modules/pyodide/${name}`);

/** A file's name tells its content, so no cache can mix two builds. */
function publish(extension, content) {
  const hash = createHash("sha256").update(content).digest("hex").slice(0, 12);
  const published = `playground-${hash}.${extension}`;
  writeFileSync(join(site, published), content);
  return published;
}

/** Compressed here and opened by the page, so a server needs no compression and no media types. */
async function publishRuntime() {
  const pyodide = await loadPyodide();
  pyodide.mountNodeFS("/app", python);
  pyodide.runPython(`${read("precompile.py")}\npack(Path("/app"), Path("/tmp"))`);
  const scripts = [ofPyodide("pyodide.asm.js"), ofPyodide("pyodide.js"), read("scripts/worker.js")];
  const { info } = JSON.parse(ofPyodide("pyodide-lock.json"));
  const files = {
    "worker.js": scripts.join(";\n").replace(/^\/\/# sourceMappingURL.*/gm, ""),
    "pyodide.asm.wasm": ofPyodide("pyodide.asm.wasm"),
    "pyodide-lock.json": JSON.stringify({ info, packages: {} }),
    "python_stdlib.zip": pyodide.FS.readFile("/tmp/library.zip"),
    "package.zip": pyodide.FS.readFile("/tmp/package.zip"),
  };
  return Object.entries(files).map(([name, content]) => {
    const packed = gzipSync(content, { level: 9 });
    return { name, url: publish("bin", packed), size: packed.length };
  });
}

async function bundled(entry, options = {}) {
  const common = { absWorkingDir: here, bundle: true, minify: true, write: false, metafile: true };
  const { outputFiles, metafile } = await build({ ...common, entryPoints: [entry], ...options });
  return { content: outputFiles[0].contents, inputs: Object.keys(metafile.inputs) };
}

function licences(inputs) {
  const names = inputs.flatMap((path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  const notices = [...new Set(["node_modules/pyodide", ...names])].map((folder) => {
    const { name, version, license, repository } = JSON.parse(read(`${folder}/package.json`));
    const file = readdirSync(join(here, folder)).find((each) => each.startsWith("LICENSE"));
    const text = file ? read(`${folder}/${file}`) : "";
    return `${name} ${version}, ${license}, ${repository.url ?? repository}\n\n${text}`;
  });
  const python = "Python, PSF-2.0, https://docs.python.org/3/license.html\n";
  return ["This site includes:\n", python, ...notices].join("\n");
}

mkdirSync(site);
const runtime = await publishRuntime();
const script = await bundled("scripts/main.js", {
  loader: { ".html": "text", ".css": "text" },
  define: { CATALOG: readFileSync(catalog, "utf-8"), RUNTIME: JSON.stringify(runtime) },
});
const style = await bundled("style.css");
const page = String(read("index.html"))
  .replace("{{script}}", publish("js", script.content))
  .replace("{{style}}", publish("css", style.content));
writeFileSync(join(site, "index.html"), page);
writeFileSync(join(site, "licences.txt"), licences(script.inputs));
