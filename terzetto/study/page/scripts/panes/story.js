// The step's sentence, and the notices under it.

import { code, el, fill, prose, spoken } from "../dom.js";
import { sentenceOf } from "../sentences.js";
import { folded } from "./pieces.js";

export function drawStory(view) {
  const { run, step, layout } = view;
  const rule = run.steps.rule[step];
  fill(
    view.part("sentence"),
    spoken(`Step ${step}. `),
    layout.view === "full" && [
      el("span.rule", rule && spoken("Rule "), code(rule || "start")),
      spoken(": "),
      " ",
    ],
    sentenceOf(view),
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
  if (run.ending && (warns || step === run.last)) notices.push(el("p.notice", prose(run.ending)));
  if (message) notices.push(el("p.notice", message));
  fill(view.part("notices"), notices);
}
