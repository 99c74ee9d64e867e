// One box or arrow as SVG, and how much room a box needs.

import { fill, visible } from "../dom.js";
import { fullText } from "../panes/source.js";

// In the drawing's own units, in which the text is 14 high. `diagram.css` has the same sizes.
export const [TEXT, ROW, HEAD] = [14, 22, 24];
const [SMALL_TEXT, NOTE, PADDING] = [11.5, 15, 7];

/** How many characters each text may have, from the most to the least generous. */
export const LENGTHS = {
  whole: { name: 44, value: 36, title: 26, hasLink: true },
  shortHeadings: { name: 44, value: 36, title: 15, hasLink: false },
  short: { name: 24, value: 24, title: 26, hasLink: true },
};

const ruler = new OffscreenCanvas(1, 1).getContext("2d");

/** The `end` of a closure or a name tells it from the others. */
function shortened(text, longest, end = 14) {
  const characters = [...visible(text)];
  if (characters.length <= longest) return characters.join("");
  return [
    ...characters.slice(0, longest - end - 1),
    "…",
    ...characters.slice(characters.length - end),
  ].join("");
}

export class Pen {
  constructor(view, namespace, font) {
    this.view = view;
    this.namespace = namespace;
    this.font = font;
  }

  width(text, size = TEXT) {
    ruler.font = `${size}px ${this.font}`;
    return text ? ruler.measureText(text).width : 0;
  }

  /** The box with its texts as they are drawn, and its size. */
  measured(box, longest) {
    const indent = Math.max(0, ...box.rows.map((row) => this.width(row.suffix, SMALL_TEXT)));
    const left = PADDING + (indent && indent + 4);
    const rows = box.rows.map((row) => {
      if (row.caption)
        return { ...row, cellX: PADDING, cellWidth: this.width(row.caption, SMALL_TEXT) };
      const name = row.name ? `${shortened(row.name, longest.name)} ↦ ` : "";
      const text = shortened(row.text, longest.value);
      const cell = row.content && shortened(row.content.text, longest.value);
      const cellX = left + this.width(name + text) + 6;
      const cellWidth = cell ? Math.max(24, this.width(cell) + 10) : 0;
      const asideX = cellX + (cell ? cellWidth + 6 : 0);
      const aside = row.aside && shortened(row.aside, longest.name);
      return { ...row, name, text, cell, cellX, cellWidth, asideX, aside };
    });
    const title = box.name ? shortened(box.title, longest.title, 0) : box.title;
    const link = box.linkName && longest.hasLink ? `→ ${box.linkName}` : "";
    const titleX = PADDING + (box.name ? this.width(box.name) + 8 : 0);
    const headWidth =
      titleX + this.width(title, SMALL_TEXT) + (link ? this.width(link, SMALL_TEXT) + 10 : 0);
    const needs = Math.max(
      headWidth,
      PADDING + this.width(box.note, SMALL_TEXT),
      ...rows.map((row) =>
        row.aside ? row.asideX + this.width(row.aside, SMALL_TEXT) : row.cellX + row.cellWidth,
      ),
    );
    const top = HEAD + (box.note ? NOTE : 0);
    const height = top + rows.length * ROW + (rows.length && 2);
    return {
      ...box,
      rows,
      title,
      titleX,
      left,
      linkText: link,
      top,
      height,
      needs: Math.ceil(needs + PADDING),
    };
  }

  shape(tag, classes, attributes, ...children) {
    const element = document.createElementNS(this.namespace, tag);
    element.setAttribute("class", classes.filter(Boolean).join(" "));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return fill(element, ...children);
  }

  text(kind, x, y, ...children) {
    return this.shape("text", [kind], { x, y }, ...children);
  }

  pressable(element, key, action) {
    for (const [name, value] of Object.entries({ role: "button", tabindex: 0, "data-key": key }))
      element.setAttribute(name, value);
    element.addEventListener("click", action);
    element.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      action();
    });
  }

  box(box) {
    const { view } = this;
    const { width, height, top, environment, key } = box;
    const head = this.shape(
      "g",
      ["head"],
      {},
      this.shape("rect", ["band"], { width, height: top, rx: 5 }),
      box.name && this.text("name", PADDING, 17, box.name),
      this.text("small title", box.titleX, 16.5, box.title),
      box.linkText && this.text("small to", width - PADDING, 16.5, box.linkText),
      box.note && this.text("small note", PADDING, HEAD + 9, box.note),
    );
    if (box.unfold) this.pressable(head, key, box.unfold);
    else if (box.name) this.pressable(head, key, () => view.select({ environment }, key));
    return this.shape(
      "g",
      ["box", `is-${box.kind}`, box.isPassed && "passed", box.isLit && "is-lit"],
      { transform: `translate(${box.x} ${box.y})` },
      this.shape("rect", ["paper"], { width, height, rx: 5 }),
      head,
      box.rows.map((row, index) =>
        this[row.caption ? "caption" : "row"](box, row, top + index * ROW),
      ),
      this.shape("rect", ["frame"], { width, height, rx: 5 }),
    );
  }

  /** A line across the box, and words about the rows under it. */
  caption({ width }, { caption }, y) {
    return [
      this.shape("path", ["divider"], { d: `M0 ${y + 2} h${width}` }),
      this.text("small caption", PADDING, y + 17, caption),
    ];
  }

  row(box, row, y) {
    const { view } = this;
    const { value, key, cellX, cellWidth } = row;
    const isPressable = row.unfold || row.isClosure;
    const element = this.shape(
      "g",
      [
        "row",
        row.isFound && "found",
        row.isNew && "is-new",
        row.isUnseen && "unseen",
        row.isHidden && "hidden",
      ],
      {},
      row.isClosure &&
        this.shape("title", [], {}, fullText(view, view.run.values.code[value]).slice(0, 400)),
      this.shape("rect", ["stripe"], { y, width: box.width, height: ROW }),
      row.suffix && this.text("small", PADDING - 2, y + 15.5, row.suffix),
      this.text(
        "binding",
        box.left,
        y + 16,
        row.name,
        this.shape("tspan", [isPressable && "pressable", row.cell && "location"], {}, row.text),
      ),
      row.cell && [
        this.shape("rect", ["cell", row.content.isNew && "is-new"], {
          x: cellX,
          y: y + 2,
          width: cellWidth,
          height: ROW - 3,
        }),
        this.text("content", cellX + cellWidth / 2, y + 16, row.cell),
      ],
      row.aside && this.text("small aside", row.asideX, y + 15.5, row.aside),
    );
    if (isPressable)
      this.pressable(element, key, row.unfold ?? (() => view.select({ value }, key)));
    return element;
  }

  arrow({ kind, route }) {
    const [start, first, second, end] = route;
    const [dx, dy] = [0, 1].map((axis) => Math.sign(end[axis] - second[axis]));
    const base = [end[0] - 8 * dx, end[1] - 8 * dy];
    const corners = [1, -1].map((side) => [base[0] + 4 * side * dy, base[1] + 4 * side * dx]);
    return this.shape(
      "g",
      [kind],
      {},
      this.shape("path", ["shaft"], { d: `M${start} C${first} ${second} ${base}` }),
      this.shape("path", ["tip"], { d: `M${end} L${corners[0]} L${corners[1]} Z` }),
      kind === "closure-arrow" &&
        this.shape("circle", ["tip"], { cx: start[0], cy: start[1], r: 3.2 }),
    );
  }
}
