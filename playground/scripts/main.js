// The entry: which program is open in each tab, and the controls that the tabs share.

import { flushAddress, followInAddress, leaveAddress } from "./address.js";
import { DerivingTab } from "./deriving.js";
import { byId, offer, tell } from "./elements.js";
import { saveSource, workInFile } from "./files.js";
import { EXAMPLES, connectLibrary } from "./library.js";
import { BLANK, linkTo, readLink, textOf, worksIn } from "./link.js";
import { PracticeTab } from "./practising.js";
import { checkedProgram, hold, newProgram, saveEdit, savedPrograms } from "./programs.js";
import { Python } from "./python.js";
import { RunningTab } from "./running.js";
import { connectSharing } from "./sharing.js";

const NOT_KEPT = "This browser did not keep your program. Keep it with Save, or with Share.";

const python = new Python(() => {
  tell("status", python.status);
  tell("unloaded", python.failure && `Python did not load: ${python.failure}`);
  document.body.classList.toggle("busy", python.isBusy);
});
const tabs = {
  run: new RunningTab(python, changed, chooseLanguage),
  derive: new DerivingTab(python, changed),
  practice: new PracticeTab(python, changed, explain),
};

/** @type {Record<string, import("./programs.js").Program>} the program of each tab */
const programs = {};
/** @type {import("./programs.js").Program} that of the tab in front */
let current;
let isEmbedded = false;
const unkept = new Set(); // the programs whose last edit the browser refused

const ownPrograms = () => (isEmbedded ? [] : savedPrograms());
const fromExample = ({ name, work }) => newProgram({ ...work }, name);

/** The reader's latest program, or else the first example. */
function firstProgram(isWanted) {
  return ownPrograms().find(isWanted) ?? fromExample(EXAMPLES.find(isWanted));
}

/** An entry of the history that this page wrote keeps its program, over a reload too. */
function openAddress() {
  const link = readLink(location.hash);
  isEmbedded = link.isEmbedded;
  document.body.classList.toggle("embedded", isEmbedded);
  leaveAddress();
  const remembered = history.state?.program;
  if (remembered) {
    // The address may be a few keys behind what was saved.
    open(ownPrograms().find(({ id }) => id === remembered.id) ?? checkedProgram(remembered));
    changed(false);
  } else if (link.work) for (const work of worksIn(link.work)) open(newProgram(work));
  else open(firstProgram(() => true));
  tell("complaint", link.complaints.join(" "));
}

function open(program) {
  const { tab } = program.work;
  if (programs[tab]) hold(programs[tab], false);
  programs[tab] = program;
  hold(program);
  showTab(tab);
  tabs[tab].open(program.work, program.name);
  const copy = !program.revision && ownPrograms().find((own) => isEditedCopy(own, program));
  offer(copy && "You have an edited copy of this program.", "Open it", () => openAnew(copy));
}

const isEditedCopy = (own, { origin }) =>
  origin && own.origin === origin && textOf(own.work) !== origin;

/** As a new entry of the history, so that Back returns to what was open. */
function openAnew(program) {
  followInAddress(current, isEmbedded);
  flushAddress();
  history.pushState(null, "");
  leaveAddress();
  open(program);
  tell("complaint", "");
  showMenu(false);
  changed(false);
}

function openExample(example) {
  const program = fromExample(example);
  program.work.view = programs.run?.work.view ?? BLANK.view;
  openAnew(program);
}

/** Opens a question's run, at the step that these words are about. */
function explain(work, words) {
  openAnew(newProgram(work));
  offer(words, "Back to the question", () => switchTab("practice"));
}

function openBlank() {
  const { tab, language, view } = current.work;
  openAnew(newProgram({ ...BLANK, tab, language, view }));
  tabs[tab].editor.focus();
}

async function openFile() {
  const [file] = byId("file").files;
  try {
    openAnew(newProgram(await workInFile(file, current.work), file.name));
    changed(true);
  } catch (error) {
    tell("complaint", `${file.name} was not opened: ${error.message}.`);
  }
  byId("file").value = ""; // so that the same file can be opened again
}

/** An example gives way to one of that language. The reader's own text stays, as it may be in it. */
function chooseLanguage(language) {
  const example = EXAMPLES.find(({ work }) => work.tab === "run" && work.language === language);
  const isExample = EXAMPLES.some(({ work }) => work.program === current.work.program);
  if (example && isExample && current.work.program) return openExample(example);
  tabs.run.setLanguage(language);
  const words = example && `Your text is now read as ${language}.`;
  offer(words, `Open an example of ${language}`, () => openExample(example));
}

function showTab(name) {
  current = programs[name];
  document.body.dataset.tab = name;
  for (const each of Object.keys(tabs)) {
    byId(`${each}-tab`).setAttribute("aria-selected", each === name);
    byId(`${each}-tab`).tabIndex = each === name ? 0 : -1;
    byId(`${each}-panel`).hidden = each !== name;
  }
  byId("whole").href = linkTo(current.work);
}

function switchTab(name) {
  offer("");
  if (programs[name]) showTab(name);
  else if (name === "practice") open(newProgram({ ...BLANK, tab: name }));
  else open(firstProgram(({ work }) => work.tab === name));
  changed(false);
}

function showMenu(isShown) {
  byId("menu").setAttribute("aria-expanded", byId("bar").classList.toggle("menu", isShown));
}

/** Typing is an edit. A switch, a step or a choice of panes is none. */
function changed(isEdit, tab = current.work.tab) {
  const program = programs[tab];
  const { id } = program;
  if (!isEdit || isEmbedded) hold(program);
  else {
    if (saveEdit(program)) unkept.delete(program);
    else unkept.add(program);
    if (unkept.has(program)) tell("complaint", NOT_KEPT);
    else if (byId("complaint").textContent === NOT_KEPT) tell("complaint", "");
  }
  if (program !== current) return;
  byId("whole").href = linkTo(program.work);
  followInAddress(program, isEmbedded);
  if (program.id !== id) flushAddress(); // a reload must find the copy that has just been made
}

function run() {
  python.load();
  tabs[current.work.tab].run();
}

function save() {
  saveSource(current);
  unkept.delete(current);
}

for (const name of Object.keys(tabs)) {
  byId(`${name}-tab`).onclick = ({ detail: clicks }) => {
    switchTab(name);
    if (clicks) byId(`${name}-tab`).blur(); // after the mouse, the arrows should step
  };
}
byId("tabs").onkeydown = (event) => {
  const names = Object.keys(tabs);
  const place = names.indexOf(current.work.tab);
  const moves = { ArrowLeft: place - 1, ArrowRight: place + 1, Home: 0, End: -1 };
  if (!(event.key in moves)) return;
  event.preventDefault();
  const name = names.at(moves[event.key] % names.length);
  switchTab(name);
  byId(`${name}-tab`).focus();
};
byId("run").onclick = byId("run-check").onclick = run;
byId("checking").onsubmit = (event) => {
  event.preventDefault();
  run();
};
byId("stop").onclick = () => python.stop();
byId("new").onclick = openBlank;
byId("open-file").onclick = () => byId("file").click();
byId("file").onchange = openFile;
byId("save-file").onclick = save;
byId("menu").onclick = () => showMenu();
byId("decline").onclick = () => offer("");
connectLibrary(openExample, openAnew);
connectSharing(() => current.work);
addEventListener("keydown", (event) => {
  const action = (event.ctrlKey || event.metaKey) && { Enter: run, s: save }[event.key];
  if (!action) return;
  event.preventDefault();
  action();
});
addEventListener("popstate", openAddress);
addEventListener("beforeunload", (event) => {
  leaveAddress(); // Chromium forgets the state of an entry whose address changes while it reloads
  if (unkept.size) event.preventDefault();
});
addEventListener("pagehide", () => Object.values(programs).forEach((each) => hold(each, false)));
// When the tab that had a program lets go of it, one that still shows it takes it over.
for (const event of ["pageshow", "storage"])
  addEventListener(event, () => Object.values(programs).forEach((each) => hold(each)));

python.load();
byId("starting").remove();
openAddress();
