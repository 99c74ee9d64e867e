// A step in words. The machine's sentences are those of `traces/sentences.py`, filled in here.

import { code, prose } from "./dom.js";

/** What can stand in a sentence, from the newest record before and after the step. */
function piecesOf(run, step, isPlain) {
  const { frames, cells, items, values } = run;
  const [before, after] = [Math.max(0, step - 1), step].map((each) => run.steps.frame[each]);
  const text = (cell) => values.text[cells.value[cell]];
  const depth = (frame) => `#${run.records.depth[frames.record[frame]]}`;
  return {
    label: () => run.labelAt(step),
    term: () => {
      // The machine's item holds the rest of the list too, which a plain sentence is not about.
      const term = run.terms.text[run.termAt(step)];
      return isPlain && /^Dec\d/.test(run.labelAt(step)) ? term.replace(/(?<=[;)]) …$/, "") : term;
    },
    next: () => run.terms.text[items.term[frames.continuation[after]]],
    value: () => text(frames.values[after]),
    denotable: () => text(frames.denotables[after]),
    used: () => text(frames.values[before]),
    used_first: () => text(cells.below[frames.values[before]]),
    used_denotable: () => text(frames.denotables[before]),
    env: () => run.environments.name[frames.environment[after]],
    depth: () => depth(after),
    depth_before: () => depth(before),
    written: () => values.text[run.contentOf(cells.value[frames.denotables[before]], step)?.value],
  };
}

// For a reader who sees no stacks. A command's or a declaration's first step changes nothing else.
const PLAIN = {
  start: "Next: {term}",
  Program: "The program begins.",
  "(nothing)": "There is nothing to do here.",
  refusal: "{term} cannot go on.",
  Com1: "Next: {term}",
  Dec1: "Next: {term}",
  "block Com1": "Enters the block {term}.",
  "if_command Com1": "Next: the test of {term}",
  "while_loop Com1": "Next: the test of {term}",
  "recursive_group Rdecl": "Has declared {term}",
  "application Expr2": "Calls {term}. Its body runs in the new environment {env}.",
  "application Expr3": "{term} returns {value}.",
  "call Com2": "Calls {term} Its body runs in the new environment {env}.",
  "call Com3": "{term} has returned.",
  "let Expr2": "Binds {used_denotable} in the new environment {env}. Next: {next}",
  "name Expr1": "Looks up {term} in {env}, and finds {value}.",
  "denoted_name Exprd1": "Looks up {term} in {env}, and finds {denotable}.",
  "literal Expr1": "{term} is a constant.",
  "unary Expr2": "{term} is {value}.",
  "binary Expr2": "{term} is {value}.",
  "content Expr2": "{term} is {value}, the content of {used_denotable}.",
  "let Expr3": "{term} is {value}.",
  "function Expr1": "Makes the function {value}.",
  "new Exprd2": "Makes the variable {denotable}, holding {used}.",
  "assignment Com3": "Has run {term} Now {used_denotable} holds {used}.",
  "read Com2": "Has read {written} into {used_denotable}.",
  "print_line Com3": "Has run {term}",
  "declarations Dec2": "Has declared {term}",
  "while_loop Com2": ["The test is {used}: one more round.", "The test is {used}: the loop ends."],
  "if_command Com2": "The test of {term} is {used}.",
  "conditional Expr2": "The test is {used}. Next: {next}",
  "block Com3": "Leaves the block {term}.",
  "variable_declaration Dec2": "Has declared {term}",
  "array_declaration Dec3": "Has declared {term}",
  "index Expr2": "{term} is {value}.",
  "write Com3": "Has run {term}",
  "for Com2": ["The test is {used}: one more round.", "The test is {used}: the loop ends."],
  other: "Works on {term}",
};

const UNKNOWN_RULE = "Takes the item {label} {term}.";

export function sentenceOf({ run, step, data, layout }) {
  const isPlain = layout.view === "plain";
  if (isPlain && step === 0) return "Nothing has run yet.";
  if (run.sentenceAt(step, isPlain)) return prose(run.sentenceAt(step, isPlain));
  const pieces = piecesOf(run, step, isPlain);
  const templates = isPlain ? PLAIN : data.sentences;
  const keys = [run.steps.event[step], run.transitionAt(step), run.labelAt(step), "other"];
  // The term of an empty list has a sentence of its own.
  if (run.steps.event[step] === "step" && pieces.term().startsWith("("))
    keys.unshift(pieces.term());
  let template = templates[keys.find((key) => Object.hasOwn(templates, key))] ?? UNKNOWN_RULE;
  if (Array.isArray(template)) template = template[Number(pieces.used() === "false")];
  return template
    .split(/\{(\w+)\}/)
    .map((part, index) => (index % 2 ? code(pieces[part]?.() ?? "…") : part));
}
