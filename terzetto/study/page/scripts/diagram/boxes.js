// What the diagram says: its boxes, their rows, and what is folded away. Nothing here is in pixels.

import { counted } from "../dom.js";
import { foldedRows } from "../panes/pieces.js";
import { NONE, countUpTo } from "../run.js";
import { cellsOf, copyingBack, searchBox, settled, tieCells } from "./cells.js";
import { bindingsUpTo, bodyOf, firstOfBox, linkOf, reachable, sightOf } from "./reachable.js";

const NEVER_FOLDED = 12; // boxes
const BOXES = { tail: 2, around: 0, atOnce: 20 };
const ROWS = { head: 5, tail: 7, around: 0 };
const ARRAYS = { head: 4, tail: 2, around: 0, atOnce: 10 };
const [MOST_TARGETS_KEPT, MOST_CHANGES_KEPT] = [4, 12];

/**
 * Each box stands for its `bodies`: one, or many if it is a `fold`. A row's `target` and a box's
 * `link` name the body that an arrow leads to, and `version` its environment.
 * Of many boxes, about `inSight` are drawn.
 */
export function boxesOf(view, inSight) {
  const { run, step, moment, lit } = view;
  const { bodies, inHand, arrays } = reachable(run, moment, step);
  const sight = sightOf(run, step);
  const current = bodyOf(run, run.frames.environment[moment.frames[0]]);
  const placeOf = new Map(bodies.map(({ body }, index) => [body, index]));
  const passed = [...sight.path];

  // However many there are, these stay in sight, with the closures' own that they name.
  const wanted = [current, passed[1], passed.at(-1)];
  const link = linkOf(run, bodies[placeOf.get(current)].environment);
  for (const each of [lit.environment, link]) if (each !== NONE) wanted.push(bodyOf(run, each));
  const drawn = new Map();
  const draw = (index) => {
    if (!drawn.has(index)) drawn.set(index, environmentBox(view, bodies[index], current, sight));
    return drawn.get(index);
  };
  for (const body of [current, bodies.at(-1).body]) {
    const targets = draw(placeOf.get(body)).rows.map((row) => row.target);
    wanted.push(...targets.filter((each) => each && each !== body).slice(-MOST_TARGETS_KEPT));
  }
  if (bodies.length > NEVER_FOLDED) wanted.push(...changedBodies(view, bodies));
  const keep = wanted.map((body) => placeOf.get(body) ?? NONE);

  const fold = ({ from, to, ...gap }) => {
    const hidden = bodies.slice(from, to);
    const names = new Set(hidden.map(({ body }) => body));
    const links = hidden.map(({ environment }) => linkOf(run, environment));
    const outward = links.findLast((each) => each !== NONE && !names.has(bodyOf(run, each)));
    const kept = hidden.filter(({ isKept }) => isKept).length;
    return {
      ...gap,
      kind: "fold",
      bodies: [...names],
      title: `⋯ ${counted(to - from, "more environment")}`,
      note: kept > 0 && `${kept.toLocaleString("en")} kept by closures`,
      link: outward !== undefined && bodyOf(run, outward),
      version: outward,
      isPassed: hidden.some(({ body }) => sight.path.has(body)),
      leadsOn: outward !== undefined && sight.path.has(bodyOf(run, outward)),
      rows: [],
    };
  };
  const head = bodies.length <= NEVER_FOLDED ? NEVER_FOLDED : Math.max(2, inSight - 3);
  const boxes = foldedRows(view, "diagram", bodies.length, { ...BOXES, head, keep }, draw, fold);
  const foldArrays = ({ from, to, ...gap }) => ({
    ...gap,
    kind: "fold",
    bodies: arrays.slice(from, to).map(arrayName),
    title: `⋯ ${counted(to - from, "more array")}`,
    isRoot: true,
    rows: [],
  });
  const drawArray = (index) => arrayBox(view, arrays[index]);
  boxes.push(...foldedRows(view, "diagram/arrays", arrays.length, ARRAYS, drawArray, foldArrays));
  if (view.data.hasHeap) tieCells(view, boxes);
  return [searchBox(view), ...boxes, inHand.length && inHandBox(view, inHand)].filter(Boolean);
}

const arrayName = (array) => `array ${array}`;

function arrayBox(view, array) {
  const { run } = view;
  const key = `diagram/${arrayName(array)}`;
  const cells = cellsOf(run, array);
  const row = (index) => ({
    ...valueRow(view, cells[index], `${key}/${index}`),
    name: `[${index}]`,
  });
  const keep = [...cells.keys()].filter((index) => contentBeside(view, cells[index])?.isNew);
  const options = { ...ROWS, keep: keep.length < cells.length ? keep : [] };
  const count = run.values.cells[array];
  return {
    kind: "array",
    bodies: [arrayName(array)],
    title: `array ${run.values.text[array]}`,
    note: count > cells.length && `the first ${cells.length} of ${counted(count, "cell")}`,
    isRoot: true,
    rows: foldedRows(view, key, cells.length, options, row, foldRow("cell")),
  };
}

/** Those with a variable that the last move has written. */
function changedBodies({ run, step, since }, bodies) {
  const written = new Set();
  for (const [location, { steps }] of run.history)
    if (steps[countUpTo(steps, step) - 1] > since) written.add(location);
  const hasChanged = ({ environment }) =>
    bindingsUpTo(run, environment).some((binding) => written.has(run.bindings.value[binding]));
  const changed = written.size ? bodies.filter(hasChanged) : [];
  return changed.slice(-MOST_TARGETS_KEPT).map(({ body }) => body);
}

function environmentRows(view, body, environment, sight) {
  const { environments, bindings } = view.run;
  const all = bindingsUpTo(view.run, environment).reverse();
  const seenFrom = sight.visible.get(body) ?? environment;
  const seen = all.filter((binding) => bindings.environment[binding] <= seenFrom);
  const newest = new Map(seen.map((binding) => [bindings.name[binding], binding]));
  const hasVersions = bindings.environment[all[0]] !== bindings.environment[all.at(-1)];
  const row = (index) => {
    const binding = all[index];
    const owner = bindings.environment[binding];
    return {
      ...valueRow(view, bindings.value[binding], `diagram/${binding}`),
      owner,
      name: bindings.name[binding],
      suffix: hasVersions && environments.name[owner].replace(`${body}.`, "."),
      isFound: binding === sight.binding,
      isNew: isNewBinding(view, binding),
      isUnseen: index >= seen.length,
      isHidden: index < seen.length && newest.get(bindings.name[binding]) !== binding,
    };
  };
  const fold = (gap) => ({ ...foldRow("name")(gap), owner: bindings.environment[all[gap.from]] });
  const changed = [...all.keys()].filter(
    (index) => contentBeside(view, bindings.value[all[index]])?.isNew,
  );
  const keep = [all.indexOf(sight.binding), ...changed.slice(-MOST_CHANGES_KEPT)];
  if (seen.length < all.length) keep.push(seen.length - 1, seen.length);
  const rows = foldedRows(view, `diagram/${body}`, all.length, { ...ROWS, keep }, row, fold);
  const firstUnseen = rows.findIndex((each) => each.isUnseen);
  if (firstUnseen >= 0) {
    const [inUse] = sight.visible.values();
    rows.splice(firstUnseen, 0, { caption: `out of reach of ${environments.name[inUse]}:` });
  }
  return rows;
}

function environmentBox(view, { body, environment, isKept }, current, sight) {
  const { run } = view;
  const { environments } = run;
  const link = linkOf(run, environment);
  const record = environments.record[environment];
  const isRunning = run.isActivation(record) && view.moment.frameOf.has(record);
  const caller = isRunning ? run.frames.environment[run.records.below[record]] : NONE;
  const hasReturned = copyingBack(run, view.step).includes(firstOfBox(run, environment));
  const hasStaticLink = view.scoping === "static" && link !== NONE;
  const staticLink = hasStaticLink ? `static link → ${environments.name[link]}, ` : "";
  const notes = [
    isRunning && `${staticLink}dynamic link ⇢ ${environments.name[caller]}`,
    hasReturned && "has returned, and copies back",
    isKept && "kept by a closure",
  ];
  return {
    kind: body === current ? "current" : isKept ? "kept" : "waiting",
    key: `diagram/${body}`,
    bodies: [body],
    environment,
    name: environments.name[environment],
    title: originOf(run, firstOfBox(run, environment)),
    note: notes.find(Boolean) ?? false,
    caller: isRunning && bodyOf(run, caller),
    link: link !== NONE && bodyOf(run, link),
    version: link,
    linkName: link !== NONE && environments.name[link],
    isRoot: link === NONE,
    isPassed: sight.path.has(body),
    leadsOn: link !== NONE && sight.path.has(bodyOf(run, link)),
    isLit: view.lit.environment !== NONE && bodyOf(run, view.lit.environment) === body,
    rows: environmentRows(view, body, environment, sight),
  };
}

function inHandBox(view, values) {
  const row = (index) => valueRow(view, values[index], `diagram/hand/${values[index]}`);
  return {
    kind: "hand",
    bodies: [],
    title: "values in use",
    isRoot: true,
    rows: foldedRows(view, "diagram/hand", values.length, { head: 3 }, row, foldRow("value")),
  };
}

const foldRow = (noun) => (gap) => ({
  ...gap,
  text: `⋯ ${counted(gap.to - gap.from, `more ${noun}`)}`,
});

/** Its arrow is that of a closure or an array, which the name stands for or the variable holds. */
function valueRow(view, named, key) {
  const { run, step } = view;
  const { values } = run;
  const value = settled(run, named, step);
  const content = contentBeside(view, value);
  const held = content?.value ?? value;
  const home = values.environment[held];
  return {
    key,
    value,
    text: values.text[value],
    isClosure: values.code[value] !== NONE,
    aside: values.kind[named].startsWith("argument") && values.kind[named].replace("argument ", ""),
    content,
    target: values.kind[held] === "array" ? arrayName(held) : home !== NONE && bodyOf(run, home),
    version: home,
  };
}

/** A script may start a machine on any store, so what an earlier machine wrote does not count. */
function contentBeside({ run, step, since, moment }, value) {
  if (run.values.kind[value] !== "location") return null;
  const content = run.contentOf(value, step);
  const started = run.records.opened[run.frames.record[moment.frames.at(-1)]];
  if (!content || content.step < started) return { text: "?", isNew: false };
  const isNew = content.step > Math.max(since, started);
  return { value: content.value, text: run.values.text[content.value], isNew };
}

function isNewBinding({ run, since }, binding) {
  const { environments, bindings } = run;
  const environment = bindings.environment[binding];
  return environments.record[environment] !== NONE && environments.step[environment] > since;
}

function originOf(run, environment) {
  const { environments, records, items } = run;
  const record = environments.record[environment];
  if (environments.name[environment] === "ρ0") return "empty";
  if (record === NONE) return "given";
  const label = records.label[record];
  const term = run.terms.text[items.term[label]].replace(/;$/, "");
  if (items.label[label] === "Program") return "program";
  if (records.depth[record] === 1) return "declarations";
  if (run.calls.rule[items.call[label]] === "block") return "block";
  return environments.name[environment].includes(".") ? `body of ${term}` : term;
}
