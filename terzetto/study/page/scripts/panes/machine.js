// The machine: a row for each activation record, newest first, and a column for each stack.

import { counted, el, fill, spoken } from "../dom.js";
import {
  colourOf,
  drawKey,
  explained,
  environmentName,
  environmentView,
  folded,
  selectable,
  termText,
  valueView,
} from "./pieces.js";
import { NONE, follow } from "../run.js";

const STACK_SHOWN = 10;

export function drawMachine(view) {
  const { run, step, moment, lit } = view;
  const { frames } = moment;
  // The records as they were before the step. Only the newest two can have changed.
  const starts = run.steps.event[step] === "start";
  const before = new Map(
    (starts ? [] : run.framesAt(step - 1).slice(0, 2)).map((frame) => [
      run.frames.record[frame],
      frame,
    ]),
  );
  const draw = (frame, index) => {
    const record = run.frames.record[frame];
    const isNew = run.records.opened[record] === step && !starts;
    return recordRow(view, frame, isNew ? NONE : (before.get(record) ?? frame), index === 0);
  };
  const gap = (fold) => el("tr.gap", Object.assign(el("td", fold), { colSpan: 7 }));
  const keep = [lit.home, lit.record].map((record) => frames.indexOf(moment.frameOf.get(record)));
  fill(
    view.part("records"),
    folded(view, "records", frames, draw, { head: 7, tail: 1, keep, noun: "record", gap }),
  );
  drawKey(view, "machine");
  view.part("machine").dataset.deep = frames.length > 9;
  view.part("machine").dataset.allocates = run.writes.length > 0;
  fill(view.part("machine-count"), `${counted(frames.length, "activation record")}, newest on top`);
}

/** `before` is the record's frame before the step, or NONE if the step opened it. */
function recordRow(view, frame, before, isActive) {
  const { run, lit } = view;
  const record = run.frames.record[frame];
  const place = `record/${record}`;
  const stack = (name, table, draw) => {
    const [top, topBefore] = [frame, before].map((each) => run.frames[name][each] ?? NONE);
    return el("td", stackView(view, `${place}/${name}`, table, top, topBefore, draw));
  };
  const drawValue = (cell, key) => valueView(view, run.cells.value[cell], key);
  const heading = el(
    "th",
    selectable(view, "badge", place, { record }, spoken("record "), run.records.depth[record]),
  );
  heading.scope = "row";
  const row = el(
    `tr.${colourOf(run, record)}`,
    heading,
    stack("continuation", run.items, (item, key, isPopped) => itemView(view, item, key, isPopped)),
    stack("values", run.cells, drawValue),
    stack("denotables", run.cells, drawValue),
    el("td", ownEnvironments(view, frame, before, place)),
    stack("store", run.cells, (cell) => locationView(view, run.cells.value[cell])),
    el("td", labelView(view, record, before === NONE, place)),
  );
  // Where the pane is too narrow for columns, each stack goes under its own name.
  const headings = view.part("machine").querySelectorAll("thead th");
  [...row.cells].forEach((cell, index) => (cell.dataset.stack = headings[index].textContent));
  row.classList.toggle("active", isActive);
  row.classList.toggle("holds-lit", record === (lit.record === NONE ? lit.home : lit.record));
  if (isActive) row.setAttribute("aria-current", "true");
  return row;
}

/** What the step popped comes first, struck out, and then the stack from its top. */
function stackView(view, key, table, top, topBefore, draw) {
  const rows = follow(table.below, top);
  const popped = [];
  let pushed = 0;
  // A row's number is greater than those below it, so the two walks meet at what both share.
  for (let [now, then] = [top, topBefore]; now !== then;) {
    if (now > then) {
      pushed++;
      now = table.below[now];
    } else {
      popped.push(then);
      then = table.below[then];
    }
  }
  const drawPopped = (row) =>
    el("li.entry.popped", spoken("popped "), draw(row, `${key}/${row}`, true));
  const drawKept = (row, index) =>
    el(
      index < pushed ? "li.entry.pushed" : "li.entry",
      index < pushed && spoken("pushed "),
      draw(row, `${key}/${row}`),
    );
  const keep = table === view.run.items ? [rows.indexOf(view.lit.item)] : [];
  return el(
    "ul",
    folded(view, `${key}/popped`, popped, drawPopped, { head: 4, noun: "popped one" }),
    folded(view, key, rows, drawKept, { head: STACK_SHOWN, keep, noun: "item" }),
  );
}

function itemView(view, item, key, isPopped) {
  const { items } = view.run;
  const text = [explained(view, "label", items.label[item]), " ", termText(view, items.term[item])];
  if (isPopped) return el("span.item", text);
  const element = selectable(view, "pick.item", key, { item }, text);
  element.classList.toggle("lit", view.lit.items.includes(item));
  return element;
}

function locationView({ run, step }, location) {
  const content = run.contentOf(location, step);
  return el(
    content?.step === step ? "span.pushed" : "span",
    run.values.text[location],
    content && ` ↦ ${run.values.text[content.value]}`,
  );
}

/** The record's environment, and those of its links that the record made too. */
function ownEnvironments(view, frame, before, place) {
  const { environments, frames } = view.run;
  const record = frames.record[frame];
  const isFirst = view.run.records.depth[record] === 1;
  let environment = frames.environment[frame];
  if (environments.record[environment] !== record && !isFirst) {
    return [el("span.aside", "nothing new → "), environmentName(view, environment, place)];
  }
  const was = before === NONE ? NONE : frames.environment[before];
  const drawn = [];
  do {
    // Rows are numbered in the order in which they were made.
    const firstNew =
      environment <= was ? Infinity : was === NONE ? 0 : environments.bindings[was] + 1;
    const withContents = environments.record[environment] === NONE; // a script's, so in no store
    drawn.push(
      environmentView(view, environment, `${place}/${environment}`, { firstNew, withContents }),
    );
    environment = environments.link[environment];
  } while (environment !== NONE && environments.record[environment] === record);
  return drawn;
}

function labelView(view, record, isNew, place) {
  const { items, records } = view.run;
  const label = records.label[record];
  const text = [
    explained(view, "label", items.label[label]),
    " ",
    termText(view, items.term[label]),
  ];
  const element = selectable(view, "pick.item", `${place}/label`, { record }, text);
  element.classList.toggle("lit", view.lit.record === record);
  return [
    el(isNew ? "div.entry.pushed" : "div.entry", element),
    el("div.since", `since step ${records.opened[record].toLocaleString("en")}`),
  ];
}
