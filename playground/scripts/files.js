// A program as a file on the reader's disk.

import { BLANK, checkedWork, textOf } from "./link.js";

export function saveFile(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {import("./programs.js").Program} program */
export function saveSource({ name, work }) {
  const extension =
    { derive: ".py", practice: ".pseudo" }[work.tab] ?? CATALOG.languages[work.language].extension;
  saveFile((name.replace(/\.[^.]*$/, "") || "program") + extension, textOf(work));
}

/** As the command reads a file: UTF-16 if it is marked so, else UTF-8, else Windows-1252. */
function decoded(bytes) {
  const utf16 = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()];
  try {
    return new TextDecoder(utf16 ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/**
 * The extension decides the language. If it is unknown, the text is taken as the open work is.
 * @param {File} file
 * @param {import("./link.js").Work} open
 */
export async function workInFile(file, open) {
  if (file.size > CATALOG.maxBytes)
    throw new Error(`it is larger than ${CATALOG.maxBytes / 2 ** 20} MB`);
  const text = decoded(new Uint8Array(await file.arrayBuffer()));
  if (text.includes("\0")) throw new Error("it is not a text file");
  const has = (extension) => file.name.toLowerCase().endsWith(extension);
  const language = Object.keys(CATALOG.languages).find((name) =>
    has(CATALOG.languages[name].extension),
  );
  const isPython = !language && (has(".py") || open.tab === "derive");
  const fields = isPython
    ? { tab: "derive", python: text }
    : { language: language ?? open.language, view: open.view, program: text };
  return checkedWork((name) => fields[name] ?? BLANK[name]).work;
}
