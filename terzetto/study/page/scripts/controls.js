// The buttons, fields and keys, and the sentence under them.

import { code, el, fill, prose, spoken } from "./dom.js";
import { stepOut, stepOver } from "./moves.js";
import { folded } from "./pieces.js";

const TIMELINE_STRIDES = 20;

export function connectControls(view, keyboard) {
  const stride = () => Math.ceil(view.run.last / TIMELINE_STRIDES);
  const focusOn = (id) => () => {
    view.part(id).focus();
    view.part(id).select?.();
  };
  const actions = {
    first: () => view.go(0),
    back: () => view.go(view.step - 1),
    forward: () => view.go(view.step + 1),
    over: () => view.go(stepOver(view.run, view.step)),
    out: () => view.go(stepOut(view.run, view.step)),
    last: () => view.go(view.run.last),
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
    o: actions.over,
    u: actions.out,
    End: actions.last,
    PageUp: () => view.go(view.step - stride()),
    PageDown: () => view.go(view.step + stride()),
    g: focusOn("step"),
    l: focusOn("line"),
    r: focusOn("rule"),
    n: () => view.runToRule(view.part("rule").value),
    ArrowDown: () => view.selectNeighbour(1),
    ArrowUp: () => view.selectNeighbour(-1),
    Escape: () => view.select({}),
    s: () => view.go(view.step, view.scoping === "static" ? "dynamic" : "static"),
    d: actions.parting,
    t: actions.theme,
    "?": actions.help,
  };
  for (const [id, action] of Object.entries(actions)) view.part(id).addEventListener("click", action);
  keyboard.addEventListener("keydown", (event) => pressed(view, event, keys));

  fill(
    view.part("rule"),
    Object.keys(view.data.equations).map((rule) => el("option", rule)),
  );
  view.part("rule").value = "application";
  onSubmit(view, "to-step", () => withNumber(view, "step", (step) => view.go(step)));
  onSubmit(view, "to-line", () =>
    withNumber(view, "line", (line) => view.runToLine(line, view.shownSource)),
  );
  onSubmit(view, "to-rule", keys.n);
}

function pressed(view, event, keys) {
  const { target, key } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || view.part("manual").open) return;
  if (target.matches("input, select")) {
    if (key === "Enter" && target.matches("select")) {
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
    action();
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
  for (const id of ["static", "dynamic"]) view.part(id).setAttribute("aria-pressed", id === scoping);
  view.part("parting").classList.toggle("absent", !data.parting);
}

export function drawStory(view) {
  const { run, step } = view;
  const number = run.steps.sentence[step];
  const words = run.sentences.template[number].split("{}");
  const pieces = words.map((text, index) => [
    index > 0 && code(run.sentences[`piece${index - 1}`][number]),
    text,
  ]);
  const rule = run.steps.rule[step];
  fill(
    view.part("sentence"),
    spoken(`Step ${step}. `),
    el("span.rule", rule && spoken("Rule "), rule || "start"),
    spoken(": "),
    " ",
    pieces,
  );
}

export function drawNotices(view) {
  const { run, step, data, message } = view;
  const { errors } = run;
  const notices = [];
  if (data.parting?.step === step) {
    const found = (scoping) =>
      el(
        scoping === view.scoping ? "b" : "span",
        `${scoping} scoping finds ${data.parting[scoping]}`,
      );
    notices.push(
      el(
        "p.notice",
        "The scopings first differ here. For ",
        code(data.parting.name),
        ", ",
        found("static"),
        "; ",
        found("dynamic"),
        ".",
      ),
    );
  }
  // An error that comes before any machine has started belongs to the first step.
  const here = [...Array(errors.length).keys()].filter(
    (error) => Math.max(0, errors.step[error]) === step,
  );
  const drawError = (error) => {
    const line = run.terms.line[errors.term[error]];
    const heading = el("b", `Error (${errors.kind[error]})${line ? ` at line ${line}` : ""}: `);
    return el(
      "p.notice.error",
      heading,
      prose(errors.message[error]),
      ". ",
      errors.hint[error] && ["Hint: ", ...prose(errors.hint[error]), "."],
    );
  };
  notices.push(
    ...folded(view, "errors", here, drawError, { head: 2, noun: "error", gap: (fold) => fold }),
  );
  const warns = step === 0 && run.status !== "ok";
  if (warns || step === run.last) notices.push(el("p.notice", prose(run.ending)));
  if (message) notices.push(el("p.notice", message));
  fill(view.part("notices"), notices);
}
