// The environments as boxes and arrows.
//
// The outermost stand on the left and the others on the right, newest on top; where that is too
// wide, all are in one column. With two columns at most, no arrow has to cross a box.

import { fill } from "../dom.js";
import { boxesOf } from "./boxes.js";
import { HEAD, Pen, ROW, TEXT } from "./pen.js";

const [BOX_GAP, MARGIN, GUTTER] = [17, 6, 26];
const [LEAST_COLUMN_GAP, MOST_COLUMN_GAP] = [40, 110];
const SMALLEST_SCALE = 0.78;

export function drawEnvironments(view) {
  const [pane, svg] = [view.part("environments"), view.part("diagram")];
  // No taller than everything that the run ever binds, so that the machine can have the rest.
  const { bindings, environments } = view.run;
  const lines = bindings.length + 2 * environments.length;
  view.part("environments-pane").style.setProperty("--lines", lines);
  const style = getComputedStyle(svg);
  const unit = parseFloat(style.fontSize) / TEXT;
  const pen = new Pen(view, svg.namespaceURI, style.fontFamily);
  const room = { width: (pane.offsetWidth - 18) / unit, height: (pane.offsetHeight - 4) / unit };
  const largest = view.layout.enlarged ? 2 : view.layout.view === "plain" ? 1.4 : 1;
  const inSight = Math.floor(room.height / (HEAD + ROW + BOX_GAP) / SMALLEST_SCALE);
  const { boxes, size } = arranged(boxesOf(view, inSight), pen, room, largest);
  const fit = Math.min(largest, room.width / size.width, room.height / size.height);
  const scale = unit * Math.max(SMALLEST_SCALE, fit);

  svg.setAttribute("viewBox", `0 0 ${size.width} ${size.height}`);
  svg.setAttribute("width", Math.floor(size.width * scale));
  svg.setAttribute("height", Math.floor(size.height * scale));
  const arrows = arrowsOf(boxes).sort((a, b) => a.kind.length - b.kind.length); // the path on top
  svg.replaceChildren(
    ...boxes.map((box) => pen.box(box)),
    ...arrows.map((each) => pen.arrow(each)),
  );
  const count = boxes.reduce((sum, box) => sum + box.bodies.length, 0);
  fill(view.part("environments-count"), `${count.toLocaleString("en")} reachable`);
}

/** Two columns if they fit, if need be with shorter headings, and as far apart as there is room. */
function arranged(contents, pen, room, largest) {
  for (const isTerse of [false, true]) {
    const boxes = contents.map((box) => pen.measured(box, isTerse));
    const columns = [boxes.filter((box) => box.isRoot), boxes.filter((box) => !box.isRoot)].filter(
      (column) => column.length,
    );
    const { width, height } = place(columns, LEAST_COLUMN_GAP);
    if (width * SMALLEST_SCALE > room.width) continue;
    const scale = Math.max(SMALLEST_SCALE, Math.min(largest, room.height / height));
    const spare = Math.max(0, Math.floor(room.width / scale - width));
    return { boxes, size: place(columns, Math.min(LEAST_COLUMN_GAP + spare, MOST_COLUMN_GAP)) };
  }
  const boxes = contents.map((box) => pen.measured(box, false));
  return { boxes, size: place([boxes], 0) };
}

/** Gives each box its place, and all in a column one width. A side with arrows gets a gutter. */
function place(columns, gap) {
  const hasClosures = (column) => column.some((box) => box.rows.some((row) => row.target));
  const isSingle = columns.length === 1;
  const needsLeft = isSingle ? columns[0].length > 2 : hasClosures(columns[0]);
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

function arrowsOf(boxes) {
  const boxOf = new Map(boxes.flatMap((box) => box.bodies.map((body) => [body, box])));
  const arrows = [];
  for (const box of boxes) {
    const linked = boxOf.get(box.link);
    if (linked) {
      const kind = box.isPassed && box.leadsOn ? "link-arrow passed" : "link-arrow";
      const isNext = linked.column === box.column && linked.index === box.index + 1;
      const x = box.x + 20;
      const route = isNext
        ? [
            [x, box.y + box.height],
            [x, linked.y - 9],
            [x, linked.y - 8],
            [x, linked.y],
          ]
        : routeOf(box, box.y + HEAD / 3, linked, linked.y + HEAD / 3, box.column === 0);
      arrows.push({ kind, route });
    }
    box.rows.forEach((row, index) => {
      const home = boxOf.get(row.target);
      if (!home) return;
      const y = box.y + box.top + (index + 0.5) * ROW;
      const route = routeOf(box, y, home, home.y + HEAD * 0.75, box.loopsLeft);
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
