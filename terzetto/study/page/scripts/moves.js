// Where each way of moving leads: a step's number, or NONE if there is no such step.

import { NONE } from "./run.js";

const opensRecord = (run, step) => run.records.opened[run.recordAt(step)] === step;
const beginsCall = (run, step) => opensRecord(run, step) && run.isCall(run.recordAt(step));

/** By returning, or because an exception leaves it. */
function endsCall(run, step) {
  if (run.steps.event[step] !== "step") return false;
  const record = run.recordAt(step - 1);
  return run.isCall(record) && run.records.depth[run.recordAt(step)] < run.records.depth[record];
}

/** A command or a declaration is about to run. A recursive group takes only this step. */
function beginsStatement(run, step) {
  const isStatement = ["Com1", "Dec1", "Rdecl"].includes(run.labelAt(step));
  return isStatement && run.steps.rule[step] !== "block";
}

const isInExpression = (run, step) => /^Exprd?\d$/.test(run.labelAt(step));

// A call's end, a copy back, and each step of the search for a handler.
const TURNS = ["application Expr3", "function_call Expr3", "function_call Expr5", "throw Com2"];

/** A function has no statements, so its edges count, and so does any record that it opens. */
function isStatementStop(run, step) {
  const isTurn = TURNS.includes(run.transitionAt(step));
  return (
    beginsStatement(run, step) || isTurn || (opensRecord(run, step) && isInExpression(run, step))
  );
}

/** A function's body looks up a name from outside itself, other than one that it will call. */
function looksOutOfFunction(run, step) {
  const binding = run.bindingFoundAt(step);
  if (binding === undefined) return false;
  const record = run.callRecordAt(step);
  if (run.calls.rule[run.openerOf(record)] !== "application") return false;
  if (binding === NONE) return true;
  const isOwn = run.environments.record[run.bindings.environment[binding]] >= record;
  return !isOwn && run.values.code[run.bindings.value[binding]] === NONE;
}

/** Where a reader stops, for each stride. */
export const STRIDES = {
  step: () => true,
  statement: (run, step) =>
    isStatementStop(run, step) || looksOutOfFunction(run, step) || step === run.firstDifference,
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
    else if (isStatementStop(run, step)) break;
  }
  return step;
}

/** Inside a statement, one move finishes the expression or the call that the next step is for. */
export function stepOver(run, step, stride) {
  const next = Math.min(step + 1, run.last);
  const call = run.steps.call[next];
  const isPart = isInExpression(run, next) || beginsCall(run, next);
  if (stride === "step" && call !== NONE && isPart && !beginsStatement(run, step))
    return Math.max(endOf(run, call), next);
  return nextStatementOver(run, step, 1);
}

/** Outside every call, this runs the machine to its end. */
export function stepOut(run, step) {
  const record = run.callRecordAt(step);
  const end = record === NONE ? endOfMachine(run, step) : endOf(run, run.openerOf(record));
  return Math.max(end, step + 1);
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
