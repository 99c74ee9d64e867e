// `node bundle.js PYTHON CATALOG SITE`: the half of the build that needs Node. See `building.py`.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

import { build } from "esbuild";
// Pyodide 314 is Python 3.14, which frees a long chain of objects by a recursion that the browser's
// stack cannot hold, and has no count that `worker.js` could lower. So this is the 0.29 line.
import { loadPyodide } from "pyodide";

const OLDEST_BROWSERS = ["safari16.4", "chrome112", "firefox126"];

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
  const { outputFiles, metafile } = await build({
    absWorkingDir: here,
    entryPoints: [entry],
    target: OLDEST_BROWSERS,
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    ...options,
  });
  return { content: outputFiles[0].contents, inputs: Object.keys(metafile.inputs) };
}

/** The scripts' packages bring their licences. Pyodide's brings none, so `licences/` has those. */
function licences(inputs) {
  const notice = (title, text) => `${"=".repeat(79)}\n${title}\n\n${text}`;
  const about = (folder) => {
    const { name, version, license, repository } = JSON.parse(read(`${folder}/package.json`));
    return `${name} ${version}, ${license}, source at ${repository.url ?? repository}`;
  };
  const folders = inputs.flatMap(
    (path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
  );
  const ofScripts = [...new Set(folders)].map((folder) => {
    const file = readdirSync(join(here, folder)).find((each) => each.startsWith("LICENSE"));
    return notice(about(folder), read(`${folder}/${file}`));
  });
  const ofRuntime = readdirSync(join(here, "licences")).map((file) =>
    notice(file.replace(/\.txt$/, "").replaceAll("-", " "), read(`licences/${file}`)),
  );
  const opening =
    `This site includes ${about("node_modules/pyodide")},\n` +
    "with Python and the libraries that are linked into it, and the packages of the editor.\n" +
    "Some of Python's standard library is shipped compiled. Their licences follow.\n";
  return `\ufeff${[opening, ...ofRuntime, ...ofScripts].join("\n")}`; // the mark says UTF-8
}

mkdirSync(site);
const runtime = await publishRuntime();
const script = await bundled("scripts/main.js", {
  loader: { ".html": "text" },
  define: { CATALOG: readFileSync(catalog, "utf-8"), RUNTIME: JSON.stringify(runtime) },
});
const style = await bundled("style.css");
const page = String(read("index.html"))
  .replace("{{script}}", publish("js", script.content))
  .replace("{{style}}", publish("css", style.content));
writeFileSync(join(site, "index.html"), page);
writeFileSync(join(site, "renew.js"), read("scripts/renew.js"));
writeFileSync(join(site, "licences.txt"), licences(script.inputs));
