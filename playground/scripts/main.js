// The entry: which work is open, where it is kept, and the controls that both tabs share.

import { DerivingTab } from "./deriving.js";
import { checkedDraft, newDraft, saveDraft, savedDrafts } from "./drafts.js";
import { byId, tell } from "./elements.js";
import { BLANK, CHOICES, linkTo, readLink } from "./link.js";
import { Python } from "./python.js";
import { RunningTab } from "./running.js";

const EXAMPLES = { ...CATALOG.examples, ...CATALOG.pythonExamples };
const FIRST_EXAMPLE = "closures.imp";
const FIRST_PYTHON = {
  python: "def fib(n):\n    if n < 2:\n        return n\n    return fib(n - 1) + fib(n - 2)\n",
  check: "fib(10)",
};
const ADDRESS_PAUSE = 350; // milliseconds: Safari allows 100 changes in 30 seconds
const isNarrow = matchMedia("(max-width: 1000px)");

const python = new Python(() => {
  tell("status", python.status);
  document.body.classList.toggle("busy", python.isBusy);
});
const tabs = { run: new RunningTab(python, changed), derive: new DerivingTab(python, changed) };

/** @type {import("./drafts.js").Draft} */
let draft;
let isEmbedded = false;
let addressTimer = 0;
let isAddressBehind = false;
const opened = new Set(); // the tabs that show this draft

/** An entry of the history that this page wrote keeps its draft, over a reload too. */
function openAddress() {
  const link = readLink(location.hash);
  isEmbedded = link.isEmbedded;
  document.body.classList.toggle("embedded", isEmbedded);
  const drafts = isEmbedded ? [] : savedDrafts();
  const own = drafts.find(({ isFromLink }) => !isFromLink);
  if (history.state?.draft) {
    // The address may be a few keys behind what was saved.
    open(
      drafts.find(({ id }) => id === history.state.draft.id) ?? checkedDraft(history.state.draft),
    );
    isAddressBehind = true;
    writeAddress();
  } else if (link.work) open(newDraft(link.work, true));
  else open(own ?? newDraft({ ...BLANK, ...EXAMPLES[FIRST_EXAMPLE] }));
  tell("complaint", link.complaints.join(" "));
  showEditor(!(draft.work.tab === "run" && (isEmbedded || (isNarrow.matches && draft.work.step))));
}

function open(next) {
  leaveAddress();
  draft = next;
  opened.clear();
  showTab(draft.work.tab);
}

function showTab(name) {
  const { work } = draft;
  const isNewToPython = name === "derive" && work.tab !== name && !work.python;
  Object.assign(work, { tab: name }, isNewToPython && FIRST_PYTHON);
  document.body.dataset.tab = name;
  for (const each of Object.keys(tabs)) {
    byId(`${each}-tab`).ariaSelected = String(each === name);
    byId(`${each}-panel`).hidden = each !== name;
  }
  if (!opened.has(name)) tabs[name].open(work);
  opened.add(name);
  byId("whole").href = linkTo(work);
}

function showEditor(isShown) {
  document.body.classList.toggle("no-editor", !isShown);
  byId("fold").ariaPressed = String(isShown);
}

/** Looking at a link or an example saves nothing; an edit does. */
function changed(isEdit) {
  if ((isEdit || draft.saves) && !isEmbedded && !saveDraft(draft)) {
    tell("complaint", "This browser does not save your draft. Keep its link.");
  }
  isAddressBehind = true;
  if (!addressTimer) writeAddress();
}

function writeAddress() {
  clearTimeout(addressTimer);
  addressTimer = isAddressBehind ? setTimeout(writeAddress, ADDRESS_PAUSE) : 0;
  if (!isAddressBehind) return;
  isAddressBehind = false;
  const address = linkTo(draft.work, isEmbedded);
  byId("whole").href = linkTo(draft.work);
  try {
    history.replaceState({ draft }, "", address);
  } catch {
    // The program is longer than this browser's addresses. It is still saved as a draft.
  }
}

function leaveAddress() {
  clearTimeout(addressTimer);
  addressTimer = 0;
}

function fillMenu() {
  const group = (label, options) => {
    const element = Object.assign(document.createElement("optgroup"), { label });
    element.append(...options);
    return options.length ? [element] : [];
  };
  const drafts = savedDrafts().map(({ id, isFromLink, work }) => {
    const text = (work.tab === "run" ? work.program : work.python).trim().replace(/\s+/g, " ");
    return new Option(`${isFromLink ? "From a link: " : ""}${text.slice(0, 40) || "(empty)"}`, id);
  });
  const examples = Object.keys(EXAMPLES).map((name) => new Option(name));
  byId("examples").replaceChildren(
    new Option("Examples…", ""),
    ...group("Examples", examples),
    ...group("Your drafts", drafts),
  );
}

/** As a new entry of the history, so that Back returns to what was open. */
function openFromMenu() {
  const { value } = byId("examples");
  const example = EXAMPLES[value];
  const chosen = example
    ? newDraft({ ...BLANK, view: draft.work.view, ...example })
    : savedDrafts().find(({ id }) => id === value);
  byId("examples").value = "";
  if (!chosen) return;
  isAddressBehind = true;
  writeAddress();
  history.pushState(null, "");
  open(chosen);
  tell("complaint", "");
  changed(false);
}

function share() {
  const frame = Object.assign(document.createElement("iframe"), { title: "Terzetto" });
  frame.setAttribute("style", "width: 100%; height: 36rem; border: 1px solid #ccc");
  frame.src = linkTo(draft.work, true); // it is never put into the page, so it loads nothing
  byId("link").value = linkTo(draft.work);
  byId("frame").value = frame.outerHTML;
  byId("sharing").showModal();
  byId("link").select();
  tell("copied", "");
}

async function copy(field) {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    tell("copied", "Copied.");
  } catch {
    tell("copied", "It is selected: copy it with Ctrl-C."); // only https has a clipboard
  }
}

function run() {
  python.load();
  showEditor(true); // the output is beside it
  byId(`${draft.work.tab}-panel`).scrollTop = 0;
  tabs[draft.work.tab].run();
}

for (const id of ["language", "scoping", "backend"]) {
  byId(id).append(...CHOICES[id].map((name) => new Option(name)));
}
for (const name of Object.keys(tabs)) {
  byId(`${name}-tab`).onclick = () => {
    showTab(name);
    changed(false);
  };
}
byId("run").onclick = byId("run-check").onclick = run;
byId("stop").onclick = () => python.stop();
byId("fold").onclick = () => showEditor(byId("fold").ariaPressed !== "true");
byId("examples").onfocus = fillMenu;
byId("examples").onchange = openFromMenu;
byId("share").onclick = share;
byId("copy-link").onclick = () => copy(byId("link"));
byId("copy-frame").onclick = () => copy(byId("frame"));
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    run();
  }
});
addEventListener("popstate", openAddress);
// Chromium forgets the state of an entry whose address changes while it reloads.
addEventListener("beforeunload", leaveAddress);

python.load();
fillMenu();
openAddress();
