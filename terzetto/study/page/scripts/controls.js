// The buttons, fields and keys.

import { saveDiagram } from "./diagram/saving.js";
import { el, fill, isDrawn } from "./dom.js";
import { STRIDES, nextStatementOver, stepOut, stepOver } from "./moves.js";
import { switchTheme } from "./theme.js";

const TIMELINE_PAGES = 20;
const KEYS_WITHOUT_A_RUN = ["t", "?"];
const KEYS_OF_A_MENU = ["ArrowUp", "ArrowDown"];

export function connectControls(view) {
  const { layout, root } = view;
  // A lecturer's clicker sends these two keys, so on their own they move as the arrows do.
  const page = (direction) => (event) => {
    if (!event.shiftKey && event.target.id !== "timeline") return view.move(direction);
    view.go(view.step + direction * Math.ceil(view.run.last / TIMELINE_PAGES));
  };
  const focusOn = (id) => () => {
    if (!isDrawn(view.part(id))) actions.more();
    if (id !== "step") view.part("to-match").reset();
    view.part(id).focus();
    view.part(id).select?.();
  };
  const choose = (name) => () => {
    layout.choose(name);
    view.rearrange();
  };
  const setStride = (name) => {
    layout.stride = name;
    view.rearrange();
  };
  const actions = {
    first: () => view.go(0),
    back: () => view.move(-1),
    forward: () => view.move(1),
    over: () => view.skipTo(stepOver(view.run, view.step, layout.stride)),
    out: () => view.skipTo(stepOut(view.run, view.step)),
    last: () => view.go(view.run.last),
    plain: choose("plain"),
    full: choose("full"),
    save: () => saveDiagram(view),
    more: () => {
      view.part("more").setAttribute("aria-expanded", root.classList.toggle("more"));
      view.rearrange();
    },
    static: () => view.switchTo("static"),
    dynamic: () => view.switchTo("dynamic"),
    parting: () => view.goToParting(),
    theme: switchTheme,
    help: () => view.part("manual").showModal(),
  };
  const keys = {
    Home: actions.first,
    ArrowLeft: actions.back,
    ArrowRight: actions.forward,
    o: (event) =>
      event.shiftKey ? view.go(nextStatementOver(view.run, view.step, -1)) : actions.over(),
    b: () => {
      const names = Object.keys(STRIDES);
      setStride(names[(names.indexOf(layout.stride) + 1) % names.length]);
    },
    p: () => actions[layout.view === "plain" ? "full" : "plain"](),
    u: actions.out,
    End: actions.last,
    PageUp: page(-1),
    PageDown: page(1),
    g: focusOn("step"),
    l: focusOn("line"),
    r: focusOn("rule"),
    n: () => goToTyped(view),
    ArrowDown: () => view.selectNeighbour(1),
    ArrowUp: () => view.selectNeighbour(-1),
    Escape: () => {
      layout.enlarged = null;
      view.select({});
      view.rearrange();
    },
    s: () => view.switchTo(view.scoping === "static" ? "dynamic" : "static"),
    d: actions.parting,
    t: actions.theme,
    "?": actions.help,
  };
  for (const [id, action] of Object.entries(actions))
    view.part(id).addEventListener("click", action);
  document.addEventListener("keydown", (event) => pressed(view, event, keys));
  view.part("stride").addEventListener("change", (event) => setStride(event.target.value));
  onSubmit(view, "to-step", () => withNumber(view, "step", (step) => view.go(step)));
  onSubmit(view, "to-match", keys.n);
}

export function listRules(view, rules) {
  const menu = view.part("rule");
  const listed = [...menu.options].map((option) => option.value);
  menu.append(...rules.filter((rule) => !listed.includes(rule)).map((rule) => el("option", rule)));
}

/** Go heeds all that was typed: a new step's number, or else the line and the rule together. */
function goToTyped(view) {
  const [step, line, rule] = ["step", "line", "rule"].map((id) => view.part(id).value.trim());
  const source = view.shownSource;
  if (step && step !== String(view.step)) withNumber(view, "step", (step) => view.go(step));
  else if (line) withNumber(view, "line", (line) => view.goToMatch({ source, line, rule }));
  else if (rule) view.goToMatch({ rule });
  else view.say("Type a line or choose a rule to go to.");
}

/** The keys work wherever the focus is, unless what has the focus needs them. */
function pressed(view, event, keys) {
  const { target } = event;
  const key = event.key?.length === 1 ? event.key.toLowerCase() : event.key;
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  if (!isDrawn(view.root) || document.querySelector("dialog:modal")) return;
  if (target.isContentEditable) return;
  if (target.matches("input, textarea, #rule")) {
    if (key === "Enter" && target.id === "rule") {
      event.preventDefault();
      view.part("go").click();
    }
    if (key === "Escape") view.root.focus();
    return;
  }
  const chooses = target.matches("select") && KEYS_OF_A_MENU.includes(key);
  const scrolls = target.matches(".scroll:focus-visible") && /^(Arrow|Page)(Up|Down)$/.test(key);
  if (keys[key] && !chooses && !scrolls && (view.moment || KEYS_WITHOUT_A_RUN.includes(key))) {
    event.preventDefault();
    keys[key](event);
  }
}

/** The field gives the focus up, so that the keys work again at once. */
function onSubmit(view, id, action) {
  view.part(id).addEventListener("submit", (event) => {
    event.preventDefault();
    if (view.root.querySelector("input:focus, select:focus")) view.root.focus();
    action();
  });
}

function withNumber(view, id, action) {
  const digits = view.part(id).value.replace(/[\s,_]/g, "");
  if (/^\d+$/.test(digits)) action(Number(digits));
  else view.say(`A ${id} is given by its number.`);
}

export function drawControls(view) {
  const { run, step, scoping, data } = view;
  const last = run?.last ?? 0;
  for (const control of view.part("controls").querySelectorAll("button, input, select"))
    control.disabled = !view.moment && !control.matches("#more, #page-tools *");
  view.part("step").value = Math.min(step, last);
  fill(view.part("total"), `of ${last.toLocaleString("en")}`);
  for (const id of ["first", "back"]) view.part(id).setAttribute("aria-disabled", step === 0);
  for (const id of ["forward", "over", "out", "last"])
    view.part(id).setAttribute("aria-disabled", step === last);
  for (const id of ["static", "dynamic"])
    view.part(id).setAttribute("aria-pressed", id === scoping);
  for (const id of ["plain", "full"])
    view.part(id).setAttribute("aria-pressed", id === view.layout.view);
  const switches = Object.entries(data?.switches ?? {}).map((each) => each.join(" "));
  fill(view.part("given"), switches.join(", "));
  view.part("stride").value = view.layout.stride;
  view.part("parting").classList.toggle("absent", !data?.parting);
}
