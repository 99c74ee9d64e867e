// Where each way of moving leads: a step's number, or NONE if there is no such step.

import { NONE } from "./run.js";

const beginsCall = (run, step) =>
  ["application Expr2", "call Com2"].includes(run.transitionAt(step));
const endsCall = (run, step) => ["application Expr3", "call Com3"].includes(run.transitionAt(step));

/** A command or a declaration is about to run. A recursive group takes only this step. */
function beginsStatement(run, step) {
  const isStatement = ["Com1", "Dec1", "Rdecl"].includes(run.labelAt(step));
  return isStatement && run.steps.rule[step] !== "block";
}

/** Where a reader stops, for each stride. A function has no statements, so its edges count. */
export const STRIDES = {
  step: () => true,
  statement: (run, step) =>
    beginsStatement(run, step) ||
    ["application Expr2", "application Expr3", "let Expr2"].includes(run.transitionAt(step)),
  call: (run, step) => beginsCall(run, step) || endsCall(run, step),
};

/** No stride passes the start, the end or the refusal of a machine. */
function isEdge(run, step) {
  return run.steps.event[step] !== "step" || run.steps.event[step + 1] === "start";
}

/** `direction` is 1 or -1. */
export function nextStop(run, step, stride, direction) {
  do step += direction;
  while (step > 0 && step < run.last && !isEdge(run, step) && !STRIDES[stride](run, step));
  return step;
}

/** Where a call returns or, if it never does, where its machine stops. */
function endOf(run, call) {
  if (run.calls.last[call] !== NONE) return run.calls.last[call];
  return endOfMachine(run, run.calls.first[call]);
}

function endOfMachine(run, step) {
  const next = run.steps.event.indexOf("start", step + 1);
  return next === NONE ? run.last : next - 1;
}

/** The next statement, with no stop inside a call that lies wholly on the way. */
export function nextStatementOver(run, step, direction) {
  const [enters, leaves] = direction > 0 ? [beginsCall, endsCall] : [endsCall, beginsCall];
  // The state after a call's last step is outside it, so going back from there enters it.
  let depth = direction < 0 && endsCall(run, step) ? 1 : 0;
  for (step += direction; step > 0 && step < run.last && !isEdge(run, step); step += direction) {
    if (enters(run, step)) depth++;
    else if (depth > 0) depth -= Number(leaves(run, step));
    else if (STRIDES.statement(run, step)) break;
  }
  return step;
}

/** Inside a statement, the expression or the call that the next step begins is one move. */
export function stepOver(run, step, stride) {
  const next = Math.min(step + 1, run.last);
  const call = run.steps.call[next];
  if (stride === "step" && call !== NONE && !beginsStatement(run, step)) {
    const begins = run.calls.first[call] === next && /^Exprd?1$/.test(run.labelAt(next));
    if (begins || beginsCall(run, next) || run.transitionAt(next) === "let Expr2")
      return endOf(run, call);
  }
  return nextStatementOver(run, step, 1);
}

export function stepOut(run, step) {
  const opener = run.openerOf(run.recordAt(step));
  return Math.max(opener === NONE ? endOfMachine(run, step) : endOf(run, opener), step + 1);
}

/**
 * The next step that is on the line and applies the rule; either may be left out. With no rule, the
 * run must come to the line, from another one or in a new record. The search wraps round.
 */
export function nextMatch(run, step, { source, line, rule }) {
  const isThere = (candidate) => {
    const term = run.termAt(candidate);
    const isWholeProgram = run.labelAt(candidate) === "Program";
    return run.terms.line[term] === line && run.terms.source[term] === source && !isWholeProgram;
  };
  const matches = (candidate) => {
    if (line !== undefined && !isThere(candidate)) return false;
    if (rule) return run.steps.rule[candidate] === rule;
    const before = candidate - 1;
    return before < 0 || !isThere(before) || run.records.opened[run.recordAt(before)] === before;
  };
  for (let distance = 1; distance <= run.steps.length; distance++) {
    const candidate = (step + distance) % run.steps.length;
    if (matches(candidate)) return candidate;
  }
  return NONE;
}
