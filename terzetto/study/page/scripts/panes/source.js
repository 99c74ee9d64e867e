// The program's text with the current construct marked, and what it has written so far.

import { button, el, fill, refill } from "../dom.js";
import { folded, foldedText } from "./pieces.js";
import { NONE, countUpTo } from "../run.js";

const WHOLE_SOURCE_LINES = 200;
const OUTPUT_SHOWN = 30;

function linesOf(source) {
  return (source.lines ??= source.text.replace(/\n$/, "").split("\n"));
}

/** Python counts code points, and JavaScript counts halves of some. */
export function offsetIn(line, column) {
  return /[\ud800-\udbff]/.test(line) ? [...line].slice(0, column - 1).join("").length : column - 1;
}

/** The part of a line that a term covers, or null. */
function stretchOf({ terms }, term, line, number) {
  if (term === NONE || number < terms.line[term] || number > terms.endLine[term]) return null;
  return [
    number === terms.line[term] ? offsetIn(line, terms.column[term]) : line.search(/\S|$/),
    number === terms.endLine[term] ? offsetIn(line, terms.endColumn[term]) : line.length,
  ];
}

/** A term as it is written, in full. */
export function fullText(view, term) {
  const { terms } = view.run;
  if (terms.source[term] === NONE) return terms.text[term];
  const lines = linesOf(view.data.sources[terms.source[term]]).slice(
    terms.line[term] - 1,
    terms.endLine[term],
  );
  const margin = lines[0].search(/\S|$/);
  const pieces = lines.map((line, index) => {
    const [start, end] = stretchOf(view.run, term, line, terms.line[term] + index);
    return line.slice(index ? Math.min(start, margin) : start, end);
  });
  return pieces.join("\n");
}

/**
 * Lines and columns count from 1, and columns are in code points.
 * @typedef {{ line: number, column: number, endLine: number, endColumn: number }} Place
 * @typedef {{ current: Place | null, selected: Place | null }} Places
 */

/** @returns {Place | null} null if the term is not in the program's own text */
export function placeOf({ terms }, term) {
  if (terms.source[term] !== 0) return null;
  const [line, column] = [terms.line[term], terms.column[term]];
  return { line, column, endLine: terms.endLine[term], endColumn: terms.endColumn[term] };
}

export function drawSource(view) {
  const { run, step, data, lit } = view;
  const current = run.steps.length ? run.termAt(step) : NONE;
  if (view.markSource) {
    // An editor that is yellow from top to bottom would say nothing.
    const isWhole = step === 0 || run.labelAt(step) === "Program";
    const selected = placeOf(run, lit.term);
    return view.markSource({ current: isWhole ? null : placeOf(run, current), selected });
  }
  const source =
    [lit.term, current]
      .map((term) => run.terms.source[term] ?? NONE)
      .find((each) => each !== NONE) ?? 0;
  const [marked, selected] = [current, lit.term].map((term) =>
    run.terms.source[term] === source ? term : NONE,
  );
  const lines = linesOf(data.sources[source]);
  const drawLine = (line, index) => {
    const number = index + 1;
    const jump = button(
      "number",
      `line/${number}`,
      () => view.goToMatch({ source, line: number }),
      number,
    );
    jump.tabIndex = -1; // the keyboard has a field for this
    jump.setAttribute("aria-label", `Go to line ${number}`);
    const stretches = [marked, selected].map((term) => stretchOf(run, term, line, number));
    return el(
      run.terms.line[marked] === number ? "li.here" : "li",
      jump,
      markedLine(view, line, number, ...stretches),
    );
  };
  const rows = folded(view, "source", lines, drawLine, {
    head: lines.length <= WHOLE_SOURCE_LINES ? lines.length : 0,
    keep: [marked, selected].map((term) => (run.terms.line[term] ?? 0) - 1),
    around: 40,
    noun: "line",
  });
  view.shownSource = source;
  view.part("source-pane").style.setProperty("--lines", lines.length);
  fill(view.part("source"), el("ol", rows));
  fill(view.part("source-name"), source > 0 && data.sources[source].name);
}

function markedLine(view, line, number, ...stretches) {
  const [marked, selected] = stretches;
  const edges = [...new Set([0, ...(marked ?? []), ...(selected ?? []), line.length])].sort(
    (a, b) => a - b,
  );
  const covers = (stretch, offset) => stretch && stretch[0] <= offset && offset < stretch[1];
  const pieces = edges.slice(0, -1).map((start, index) => {
    const kind =
      (covers(marked, start) ? "mark" : "span") + (covers(selected, start) ? ".lit" : "");
    return el(
      kind,
      foldedText(view, `line/${number}/${start}`, line.slice(start, edges[index + 1])),
    );
  });
  return el("code", pieces);
}

export function drawOutput(view) {
  const { output } = view.run;
  const isEmptyRun = !view.run.steps.length;
  const writes = [...Array(isEmptyRun ? output.length : countUpTo(output.step, view.step)).keys()];
  const draw = (write) =>
    el(output.step[write] > view.since ? "span.pushed" : "span", output.text[write]);
  const gap = (fold) => el("div", fold);
  refill(
    view.part("output"),
    folded(view, "output", writes, draw, { head: 0, tail: OUTPUT_SHOWN, noun: "line", gap }),
  );
  // As tall as the whole run needs, so that the panes stand still while it fills.
  const lines = output.text.slice(0, OUTPUT_SHOWN).join("").split("\n").length - 1;
  view.part("output-pane").style.setProperty("--lines", lines);
}
