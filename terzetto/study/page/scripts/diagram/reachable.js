// The environments that a state can still reach. Those of one body, as ρ1.1 and ρ1.2, are one box.

import { NONE, follow } from "../run.js";

const EMPTY_ENVIRONMENT = "ρ0";

export function bodyOf(run, environment) {
  return run.environments.name[environment].split(".")[0];
}

/** Where its link leads, unless that is only the empty environment. */
export function linkOf({ environments }, environment) {
  const link = environments.link[environment];
  return environments.name[link] === EMPTY_ENVIRONMENT ? NONE : link;
}

/**
 * `bodies` has the newest environment of each that is reached, newest first, and whether only a
 * closure keeps it. `inHand` has the closures that wait on the stacks, with no name.
 */
export function reachable(run, { frames }) {
  const { environments, bindings, values, cells } = run;
  const found = new Map();
  const closures = [];
  const reach = (start, isKept) => {
    for (let environment = start; environment !== NONE; environment = linkOf(run, environment)) {
      const body = bodyOf(run, environment);
      const known = found.get(body);
      // Rows are numbered in the order in which they were made.
      if (known?.environment >= environment) return;
      const seenUpTo = known ? environments.bindings[known.environment] : NONE;
      let binding = environments.bindings[environment];
      for (; binding > seenUpTo; binding = bindings.below[binding])
        closures.push(bindings.value[binding]);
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
      for (const cell of follow(cells.below, top))
        if (values.environment[cells.value[cell]] !== NONE) inHand.add(cells.value[cell]);
    }
  }
  const followClosures = () => {
    while (closures.length) {
      const value = closures.pop();
      inHand.delete(value);
      reach(values.environment[value], true);
    }
  };
  followClosures();
  for (const value of inHand) reach(values.environment[value], true);
  followClosures();
  const age = ({ body }) => Number(body.slice(1));
  return { bodies: [...found.values()].sort((a, b) => age(b) - age(a)), inHand: [...inHand] };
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
