// The buttons, fields and keys.

import { saveDiagram } from "./diagram/saving.js";
import { el, fill } from "./dom.js";
import { STRIDES, nextStatementOver, stepOut, stepOver } from "./moves.js";

const TIMELINE_PAGES = 20;

export function connectControls(view, keyboard, rules) {
  const page = () => Math.ceil(view.run.last / TIMELINE_PAGES);
  const { layout, root } = view;
  const focusOn = (id) => () => {
    if (!view.part(id).checkVisibility()) actions.more();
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
    over: () => view.go(stepOver(view.run, view.step, layout.stride)),
    out: () => view.go(stepOut(view.run, view.step)),
    last: () => view.go(view.run.last),
    plain: choose("plain"),
    full: choose("full"),
    save: () => saveDiagram(view),
    more: () => {
      view.part("more").setAttribute("aria-expanded", root.classList.toggle("more"));
      view.rearrange();
    },
    static: () => view.go(view.step, "static"),
    dynamic: () => view.go(view.step, "dynamic"),
    parting: () => view.goToParting(),
    theme: () => switchTheme(view.root),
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
    PageUp: () => view.go(view.step - page()),
    PageDown: () => view.go(view.step + page()),
    g: focusOn("step"),
    l: focusOn("line"),
    r: focusOn("rule"),
    n: () => goToTyped(view),
    ArrowDown: () => view.selectNeighbour(1),
    ArrowUp: () => view.selectNeighbour(-1),
    Escape: () => {
      layout.enlarged = null;
      view.select({});
    },
    s: () => view.go(view.step, view.scoping === "static" ? "dynamic" : "static"),
    d: actions.parting,
    t: actions.theme,
    "?": actions.help,
  };
  for (const [id, action] of Object.entries(actions))
    view.part(id).addEventListener("click", action);
  keyboard.addEventListener("keydown", (event) => view.moment && pressed(view, event, keys));

  view.part("rule").append(...rules.map((rule) => el("option", rule)));
  view.part("stride").addEventListener("change", (event) => {
    setStride(event.target.value);
    root.focus(); // or the arrow keys would go on choosing
  });
  onSubmit(view, "to-step", () => withNumber(view, "step", (step) => view.go(step)));
  onSubmit(view, "to-match", keys.n);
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

function pressed(view, event, keys) {
  const { target, key } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || view.part("manual").open) return;
  if (target.matches("input, select")) {
    if (key === "Enter" && target.matches("form select")) {
      event.preventDefault();
      target.form.querySelector("button").click();
    }
    if (key === "Escape") view.root.focus();
    return;
  }
  const action = keys[key.length === 1 ? key.toLowerCase() : key];
  const scrolls = target.matches(".scroll:focus-visible") && /^(Arrow|Page)(Up|Down)$/.test(key);
  if (action && !scrolls) {
    event.preventDefault();
    action(event);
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

function switchTheme({ style }) {
  const isDark = style.colorScheme
    ? style.colorScheme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

export function drawControls(view) {
  const { run, step, scoping, data } = view;
  view.part("step").value = step;
  fill(view.part("total"), `of ${run.last.toLocaleString("en")}`);
  for (const id of ["first", "back"]) view.part(id).setAttribute("aria-disabled", step === 0);
  for (const id of ["forward", "over", "out", "last"])
    view.part(id).setAttribute("aria-disabled", step === run.last);
  for (const id of ["static", "dynamic"])
    view.part(id).setAttribute("aria-pressed", id === scoping);
  for (const id of ["plain", "full"])
    view.part(id).setAttribute("aria-pressed", id === view.layout.view);
  view.part("stride").value = view.layout.stride;
  view.part("parting").classList.toggle("absent", !data.parting);
}
