// The environments as boxes and arrows.
//
// The outermost stand on the left and the others on the right, newest on top; where that is too
// wide, all are in one column. With two columns at most, no arrow has to cross a box.

import { fill } from "../dom.js";
import { boxesOf } from "./boxes.js";
import { HEAD, LENGTHS, Pen, ROW, TEXT } from "./pen.js";

const [BOX_GAP, MARGIN, GUTTER] = [17, 6, 26];
const [LEAST_COLUMN_GAP, MOST_COLUMN_GAP] = [40, 110];
const SMALLEST_SCALE = 0.78;
// The text's size beside the page's: the least that height alone can press it to, and the most.
const SCALES = { full: [SMALLEST_SCALE, 1.1], plain: [1, 1.4], enlarged: [1.7, 2.4] };

export function drawEnvironments(view) {
  const [pane, svg] = [view.part("environments"), view.part("diagram")];
  const style = getComputedStyle(svg);
  const unit = parseFloat(style.fontSize) / TEXT;
  const pen = new Pen(view, svg.namespaceURI, style.fontFamily);
  const room = { width: (pane.offsetWidth - 18) / unit, height: (pane.offsetHeight - 4) / unit };
  view.diagramRoom = `${pane.offsetWidth} ${pane.offsetHeight}`;
  const { enlarged, view: name, room: screen } = view.layout;
  const [least, most] = SCALES[enlarged ? "enlarged" : screen === "narrow" ? "full" : name];
  const inSight = Math.floor(room.height / (HEAD + ROW + BOX_GAP) / least);
  const scaleFor = (height) => Math.max(least, Math.min(most, room.height / height));
  const { boxes, size } = arranged(boxesOf(view, inSight), pen, room, scaleFor);
  const fit = Math.min(scaleFor(size.height), room.width / size.width);
  const scale = unit * Math.max(SMALLEST_SCALE, fit);

  svg.setAttribute("viewBox", `0 0 ${size.width} ${size.height}`);
  svg.setAttribute("width", Math.floor(size.width * scale));
  svg.setAttribute("height", Math.floor(size.height * scale));
  const arrows = arrowsOf(boxes).sort((a, b) => a.kind.length - b.kind.length); // the path on top
  svg.replaceChildren(
    ...boxes.map((box) => pen.box(box)),
    ...arrows.map((each) => pen.arrow(each)),
  );
  const count = boxes.flatMap((box) => box.bodies).filter((body) => body.startsWith("ρ")).length;
  fill(view.part("environments-count"), `${count.toLocaleString("en")} reachable`);
}

/** Two columns if they fit, if need be with shorter headings, and as far apart as there is room. */
function arranged(contents, pen, room, scaleFor) {
  for (const longest of [LENGTHS.whole, LENGTHS.shortHeadings]) {
    const boxes = contents.map((box) => pen.measured(box, longest));
    const columns = [boxes.filter((box) => box.isRoot), boxes.filter((box) => !box.isRoot)].filter(
      (column) => column.length,
    );
    const { width, height } = place(columns, LEAST_COLUMN_GAP);
    if (width * SMALLEST_SCALE > room.width) continue;
    const spare = Math.max(0, Math.floor(room.width / scaleFor(height) - width));
    return { boxes, size: place(columns, Math.min(LEAST_COLUMN_GAP + spare, MOST_COLUMN_GAP)) };
  }
  const inOneColumn = (longest) => {
    const boxes = contents.map((box) => pen.measured(box, longest));
    return { boxes, size: place([boxes], 0) };
  };
  const whole = inOneColumn(LENGTHS.whole);
  return whole.size.width * SMALLEST_SCALE > room.width ? inOneColumn(LENGTHS.short) : whole;
}

/** Gives each box its place, and all in a column one width. A side with arrows gets a gutter. */
function place(columns, gap) {
  const hasClosures = (column) =>
    column.some((box) => box.caller || box.rows.some((row) => row.target || row.tie));
  const isSingle = columns.length === 1;
  const needsLeft = isSingle ? columns[0].length > 1 : hasClosures(columns[0]);
  const needsRight = hasClosures(columns.at(-1)) || columns[1]?.length > 2;
  let [x, height] = [needsLeft ? GUTTER : MARGIN, 0];
  columns.forEach((boxes, column) => {
    const width = Math.max(...boxes.map((box) => box.needs));
    let y = MARGIN;
    boxes.forEach((box, index) => {
      Object.assign(box, { x, y, width, column, index, loopsLeft: !isSingle && column === 0 });
      y += box.height + BOX_GAP;
    });
    [x, height] = [x + width + gap, Math.max(height, y - BOX_GAP + MARGIN)];
  });
  return { width: x - gap + (needsRight ? GUTTER : MARGIN), height };
}

/** An arrow to an earlier version of a box ends on the last row that it sees. */
function landingOf(box, version, offset) {
  if (!(version < box.environment)) return null;
  const index = box.rows.findLastIndex((row) => row.owner <= version);
  return index < 0 ? null : box.y + box.top + (index + offset) * ROW;
}

function arrowsOf(boxes) {
  const boxOf = new Map(boxes.flatMap((box) => box.bodies.map((body) => [body, box])));
  const middleOf = (box, index) => box.y + box.top + (index + 0.5) * ROW;
  const rowAt = new Map(
    boxes.flatMap((box) =>
      box.rows.map((row, index) => [row.key, { box, y: middleOf(box, index) }]),
    ),
  );
  const arrows = [];
  for (const box of boxes) {
    const linked = boxOf.get(box.link);
    if (linked) {
      const kind = box.isPassed && box.leadsOn ? "link-arrow passed" : "link-arrow";
      const landing = landingOf(linked, box.version, 0.7);
      const isNext = !landing && linked.column === box.column && linked.index === box.index + 1;
      const x = box.x + 20;
      const route = isNext
        ? [
            [x, box.y + box.height],
            [x, linked.y - 9],
            [x, linked.y - 8],
            [x, linked.y],
          ]
        : routeOf(box, box.y + HEAD / 3, linked, landing ?? linked.y + HEAD / 3, box.column === 0);
      arrows.push({ kind, route });
    }
    const caller = boxOf.get(box.caller);
    if (caller) {
      const route = routeOf(box, box.y + box.top - 5, caller, caller.y + HEAD - 4, box.loopsLeft);
      arrows.push({ kind: "dynamic-arrow", route });
    }
    box.rows.forEach((row, index) => {
      if (row.tie) {
        const cell = rowAt.get(row.tie.key);
        const route = routeOf(box, middleOf(box, index), cell.box, cell.y, box.loopsLeft);
        arrows.push({ kind: `${row.tie.kind}-arrow`, route });
      }
      const home = boxOf.get(row.target);
      if (!home) return;
      const y = box.y + box.top + (index + 0.65) * ROW;
      const landing = landingOf(home, row.version, 0.2) ?? home.y + HEAD * 0.75;
      const route = routeOf(box, y, home, landing, box.loopsLeft);
      arrows.push({ kind: "closure-arrow", route });
    });
  }
  return arrows;
}

/** The four points of a curve: across the gap between the columns, or round by a gutter. */
function routeOf(from, fromY, to, toY, byTheLeft) {
  const edge = (box, isLeft) => (isLeft ? box.x : box.x + box.width);
  if (from.column !== to.column) {
    const [start, end] = [edge(from, to.column < from.column), edge(to, from.column < to.column)];
    const middle = (start + end) / 2;
    return [
      [start, fromY],
      [middle, fromY],
      [middle, toY],
      [end, toY],
    ];
  }
  const x = edge(from, byTheLeft);
  const bulge = x + (byTheLeft ? -1 : 1) * Math.min(GUTTER + 4, 19 + Math.abs(toY - fromY) / 14);
  return [
    [x, fromY],
    [bulge, fromY],
    [bulge, toY],
    [x, toY],
  ];
}
