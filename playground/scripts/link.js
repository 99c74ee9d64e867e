// The reader's work, and how the fragment of an address holds it. `docs/playground.md` has the format.

const VERSION = 1;

export const BLANK = Object.freeze({
  tab: "run",
  language: "imp",
  scoping: "static",
  binding: "", // each of these three is pseudocode's, and empty for its default
  passing: "",
  order: "",
  backend: "iterative",
  view: "full",
  step: 0,
  stride: "",
  panes: "",
  enlarged: "",
  input: "",
  program: "",
  check: "",
  python: "",
  topic: CATALOG.topics[0],
  seed: "",
  prompt: "",
  question: "",
});

/** @typedef {{ -readonly [Field in keyof typeof BLANK]: Field extends "step" ? number : string }} Work */

export const SWITCHES = Object.keys(CATALOG.switches);

export const CHOICES = {
  tab: ["run", "derive", "practice"],
  topic: CATALOG.topics,
  language: Object.keys(CATALOG.languages),
  scoping: CATALOG.scopings,
  ...Object.fromEntries(SWITCHES.map((name) => [name, ["", ...CATALOG.switches[name]]])),
  backend: CATALOG.backends,
  view: ["full", "plain"],
};
// The last of each is the tab's text.
const FIELDS_OF_TAB = {
  run: [
    "language",
    "scoping",
    ...SWITCHES,
    ..."backend view stride panes enlarged step input program".split(" "),
  ],
  derive: ["tab", "check", "python"],
  practice: ["tab", "topic", "seed", "scoping", ...SWITCHES, "prompt", "question"],
};

/** @param {Work} work */
export const textOf = (work) => work[FIELDS_OF_TAB[work.tab].at(-1)];

/**
 * A link may hold a text for each tab. This gives them apart, with the open tab's last.
 * @param {Work} work
 * @returns {Work[]}
 */
export function worksIn(work) {
  const part = (tab) => {
    const fields = FIELDS_OF_TAB[tab].map((name) => [name, work[name]]);
    return { ...BLANK, ...Object.fromEntries(fields), tab };
  };
  const others = CHOICES.tab.filter((tab) => tab !== work.tab).map(part);
  return [...others.filter(textOf), part(work.tab)];
}

/**
 * Work from fields that anyone may have written, and a complaint for each that was left out.
 * @param {(name: string) => unknown} field
 */
export function checkedWork(field) {
  /** @type {Work} */
  const work = { ...BLANK };
  const complaints = [];
  for (const name of Object.keys(BLANK)) {
    const text = String(field(name) ?? BLANK[name]).replace(/\r\n?/g, "\n");
    const isValid = name === "step" ? /^\d+$/.test(text) : (CHOICES[name]?.includes(text) ?? true);
    if (isValid) work[name] = name === "step" ? Math.min(Number(text), CATALOG.maxSteps) : text;
    else
      complaints.push(`The link's ${name} cannot be “${text.slice(0, 40)}”; it is ${BLANK[name]}.`);
  }
  return { work, complaints };
}

/** `work` is null if the fragment is no link, or one that cannot be read. */
export function readLink(fragment) {
  const fields = new URLSearchParams(fragment.slice(1));
  const isEmbedded = fields.get("embed") === "1";
  const version = fields.get("v");
  if (version === String(VERSION))
    return { ...checkedWork((name) => fields.get(name)), isEmbedded };
  const complaints = [];
  if (version !== null) {
    const newer = `This link has format ${version.slice(0, 10)}, but this playground reads only`;
    complaints.push(`${newer} format ${VERSION}, so it was not opened.`);
  } else if (["program", "python", "question", "topic"].some((name) => fields.has(name))) {
    complaints.push(`This link has no format version (v=${VERSION}), so it was not opened.`);
  }
  return { work: null, complaints, isEmbedded };
}

/**
 * The address of the tab that is open.
 * @param {Work} work
 */
export function linkTo(work, isEmbedded = false) {
  const fields = new URLSearchParams({ v: String(VERSION), ...(isEmbedded && { embed: "1" }) });
  for (const name of FIELDS_OF_TAB[work.tab]) {
    if (work[name] !== BLANK[name]) fields.set(name, work[name]);
  }
  // Markdown takes a star for emphasis, and a mail reader leaves a last full stop out of a link.
  const fragment = String(fields).replace(
    /\*|[-._]$/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return `${location.href.split("#")[0]}#${fragment}`;
}
