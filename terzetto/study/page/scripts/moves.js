// Where each way of moving leads: a step's number, or NONE if there is no such step.

import { NONE } from "./run.js";

/** Where a call returns or, if it never does, where its machine stops. */
function endOf(run, call) {
  if (run.calls.last[call] !== NONE) return run.calls.last[call];
  return endOfMachine(run, run.calls.first[call]);
}

function endOfMachine(run, step) {
  const next = run.steps.event.indexOf("start", step + 1);
  return next === NONE ? run.last : next - 1;
}

/** If the next step begins a call or opens a record, all of that call is one move. */
export function stepOver(run, step) {
  const next = Math.min(step + 1, run.last);
  const call = run.steps.call[next];
  if (call === NONE) return next;
  const opens = run.records.opened[run.recordAt(next)] === next;
  return opens || run.calls.first[call] === next ? endOf(run, call) : next;
}

export function stepOut(run, step) {
  const opener = run.openerOf(run.recordAt(step));
  return Math.max(opener === NONE ? endOfMachine(run, step) : endOf(run, opener), step + 1);
}

/** The next step that passes the test. After the last step, the search goes on from the first. */
function nextStep(run, step, test) {
  for (let distance = 1; distance <= run.steps.length; distance++) {
    const candidate = (step + distance) % run.steps.length;
    if (test(candidate)) return candidate;
  }
  return NONE;
}

export function nextUseOfRule(run, step, rule) {
  return nextStep(run, step, (candidate) => run.steps.rule[candidate] === rule);
}

/** The next time that the run comes to a line, from another one or in a new record. */
export function nextVisitToLine(run, step, source, line) {
  const isThere = (candidate) => {
    const term = run.termAt(candidate);
    const isWholeProgram = run.items.label[run.steps.item[candidate]] === "Program";
    return run.terms.line[term] === line && run.terms.source[term] === source && !isWholeProgram;
  };
  return nextStep(run, step, (candidate) => {
    if (!isThere(candidate)) return false;
    const before = candidate - 1;
    return before < 0 || !isThere(before) || run.records.opened[run.recordAt(before)] === before;
  });
}
