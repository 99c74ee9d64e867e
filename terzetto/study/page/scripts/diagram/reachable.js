// What a state can still reach. The environments of one body, as ρ1.1 and ρ1.2, are one box, and so
// are all those of one activation of a function in pseudocode.

import { NONE, follow } from "../run.js";
import { cellsOf, copyingBack, settled } from "./cells.js";

const EMPTY_ENVIRONMENT = "ρ0";
const MOST_ARRAYS = 200;

/** For the environment of a function's locals, that of its parameters. For any other, itself. */
export function firstOfBox(run, environment) {
  const { record, link } = run.environments;
  const isLocal =
    run.isActivation(record[environment]) && record[link[environment]] === record[environment];
  return isLocal ? link[environment] : environment;
}

export function bodyOf(run, environment) {
  return run.environments.name[firstOfBox(run, environment)].split(".")[0];
}

/** Where its box's link leads, unless that is only the empty environment. */
export function linkOf(run, environment) {
  const link = run.environments.link[firstOfBox(run, environment)];
  return run.environments.name[link] === EMPTY_ENVIRONMENT ? NONE : link;
}

/** The bindings of its box up to this environment, newest first. */
export function bindingsUpTo(run, environment) {
  const parts = [...new Set([environment, firstOfBox(run, environment)])];
  return parts.flatMap((each) => follow(run.bindings.below, run.environments.bindings[each]));
}

/**
 * `bodies` has the newest environment of each that is reached, newest first, and whether only a
 * closure keeps it. `inHand` has the closures and arrays that wait on the stacks, with no name.
 */
export function reachable(run, { frames }, step) {
  const { environments, bindings, values, cells } = run;
  const found = new Map();
  const waiting = []; // values that may lead further
  const reach = (start, isKept) => {
    for (let environment = start; environment !== NONE; environment = linkOf(run, environment)) {
      const body = bodyOf(run, environment);
      const known = found.get(body);
      // Rows are numbered in the order in which they were made.
      if (known?.environment >= environment) return;
      const seenUpTo = known ? environments.bindings[known.environment] : NONE;
      for (const binding of bindingsUpTo(run, environment))
        if (binding > seenUpTo) waiting.push(bindings.value[binding]);
      found.set(body, { body, environment, isKept: known ? known.isKept : isKept });
      if (known) return;
    }
  };
  const inHand = new Set();
  for (const frame of frames) {
    const environment = run.frames.environment[frame];
    if (frame === frames[0] || environments.name[environment] !== EMPTY_ENVIRONMENT)
      reach(environment, false);
    for (const top of [run.frames.values[frame], run.frames.denotables[frame]]) {
      for (const value of follow(cells.below, top).map((cell) => cells.value[cell]))
        if (values.environment[value] !== NONE || values.kind[value] === "array") inHand.add(value);
    }
  }
  for (const environment of copyingBack(run, step)) reach(environment, false);
  const arrays = new Set();
  const followValues = () => {
    while (waiting.length) {
      const named = waiting.pop();
      const value = settled(run, named, step);
      inHand.delete(named);
      const content = values.kind[value] === "location" && run.contentOf(value, step);
      if (content) waiting.push(content.value);
      else if (values.kind[value] !== "array") reach(values.environment[value], true);
      else if (!arrays.has(value) && arrays.size < MOST_ARRAYS) {
        arrays.add(value);
        waiting.push(...cellsOf(run, value));
      }
    }
  };
  followValues();
  for (const value of [...inHand]) {
    if (!inHand.has(value)) continue;
    waiting.push(value);
    followValues();
    inHand.add(value);
  }
  const age = ({ body }) => Number(body.slice(1));
  const bodies = [...found.values()].sort((a, b) => age(b) - age(a));
  return { bodies, inHand: [...inHand], arrays: [...arrays].sort((a, b) => b - a) };
}

/**
 * What the environment in use can see. `visible` has, for each box along its links, the version of
 * that box which the link leads to. If the step looks a name up, `binding` is what it finds, and
 * `path` has the boxes that it passes.
 */
export function sightOf(run, step) {
  const visible = new Map();
  let environment = run.frames.environment[run.steps.frame[step]];
  for (; environment !== NONE; environment = linkOf(run, environment))
    visible.set(bodyOf(run, environment), environment);
  const binding = run.bindingFoundAt(step);
  const path = new Set();
  if (binding !== undefined) {
    const home = binding === NONE ? null : bodyOf(run, run.bindings.environment[binding]);
    for (const body of visible.keys()) if (!path.has(home)) path.add(body);
  }
  return { visible, binding, path };
}
