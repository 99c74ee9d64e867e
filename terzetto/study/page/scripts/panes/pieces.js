// What several panes show alike: values, environments, record numbers and folded lists.

import { breakable, button, counted, el, fill, spoken } from "../dom.js";
import { NONE } from "../run.js";

const UNFOLDED_AT_ONCE = 50;
const RECORD_COLOURS = 5;

export function selectable(view, kind, key, selection, ...children) {
  const element = button(kind, key, () => view.select(selection, key), ...children);
  element.setAttribute("aria-pressed", view.selectedKey === key);
  return element;
}

export function termText(view, term) {
  return el("span.term", breakable(view.run.terms.text[term]));
}

/** `place` tells this occurrence from others of the same value. */
export function valueView(view, value, place) {
  const { kind, text, code: term, environment } = view.run.values;
  if (term[value] !== NONE) {
    return selectable(
      view,
      "link",
      `${place}/value`,
      { value },
      spoken(`${kind[value]} `),
      breakable(text[value]),
    );
  }
  if (kind[value] === "environment" && environment[value] !== NONE)
    return environmentName(view, environment[value], `${place}/value`);
  return el("span.value", text[value]);
}

export function environmentName(view, environment, place) {
  const name = view.run.environments.name[environment];
  const element = selectable(
    view,
    "link.rho",
    `${place}/rho`,
    { environment },
    spoken("environment "),
    name,
  );
  element.classList.toggle("lit", view.lit.environment === environment);
  return element;
}

/** An environment's name, its link and its own bindings. Rows from `firstNew` on are marked. */
export function environmentView(
  view,
  environment,
  place,
  { firstNew = Infinity, withContents = false } = {},
) {
  const { run, step } = view;
  const link = run.environments.link[environment];
  const bindings = run.bindingsOf(environment);
  const row = (binding) => {
    const value = run.bindings.value[binding];
    const content = withContents && run.contentOf(value, step);
    return el(
      binding >= firstNew ? "li.entry.pushed" : "li.entry",
      breakable(`${run.bindings.name[binding]}\u00a0↦ `),
      valueView(view, value, `${place}/${binding}`),
      content && el("span.aside", ` last written ${run.values.text[content.value]}`),
    );
  };
  const element = el(
    "div.environment",
    el(
      "div",
      environmentName(view, environment, place),
      link === NONE
        ? !bindings.length && el("span.aside", " empty")
        : [
            el("span.aside", spoken("links to"), " → "),
            environmentName(view, link, `${place}/link`),
          ],
    ),
    el(
      "ul",
      folded(view, `${place}/bindings`, bindings, row, { head: 2, tail: 5, noun: "binding" }),
    ),
  );
  return Object.assign(element, { translate: false });
}

/** A record has the same number and colour in the derivation and in the machine. */
export function colourOf(run, record) {
  return `colour${(run.records.depth[record] - 1) % RECORD_COLOURS}`;
}

/** A label or a semantic function. The `l` of a list is set apart, since it looks like `1`. */
export function explained({ data }, kind, word) {
  const parts = /^(Com|Dec)l$/.test(word) ? [word.slice(0, -1), el("i", "l")] : word;
  return Object.assign(el(`abbr.${kind}`, parts), { title: data.glossary[word] ?? "" });
}

/** Under a pane, the meaning of each such word in it: a projector and a phone have no pointer. */
export function drawKey(view, pane) {
  const key = fill(view.part(`${pane}-key`));
  const used = [...view.part(pane).querySelectorAll("abbr")].map((word) => word.textContent);
  const entries = Object.entries(view.data.glossary).filter(([word]) => used.includes(word));
  fill(
    key,
    entries.map(([word, meaning]) => el("li", explained(view, "label", word), " ", meaning)),
  );
}

/**
 * Of `count` rows, draws the first `head` and last `tail`, those within `around` of an index in
 * `keep`, and those that the reader has unfolded. `drawGap` stands in for each stretch between.
 */
export function foldedRows(view, key, count, options, draw, drawGap) {
  const { head, tail = 0, keep = [], around = 1, atOnce = UNFOLDED_AT_ONCE } = options;
  const ranges = [
    [0, head],
    [count - tail, count],
    ...keep.filter((index) => index >= 0).map((index) => [index - around, index + around + 1]),
    ...(view.unfolded.get(key) ?? []),
  ].sort((a, b) => a[0] - b[0]);
  const drawn = [];
  let next = 0;
  for (const [start, end] of ranges) {
    if (start - next > 1) {
      const from = next;
      const unfold = () => view.unfold(key, [from, from + atOnce]);
      drawn.push(drawGap({ from, to: start, key: `${key}/${start}`, unfold }));
      next = start;
    }
    for (; next < Math.min(end, count); next++) drawn.push(draw(next));
  }
  return drawn;
}

/** The same for elements. Each gap is a button, which `gap` puts in an element. */
export function folded(view, key, rows, draw, options) {
  const { noun, gap = (fold) => el("li", fold) } = options;
  const drawGap = ({ from, to, key, unfold }) =>
    gap(button("fold", key, unfold, `⋯ ${counted(to - from, `more ${noun}`)}`));
  return foldedRows(view, key, rows.length, options, (index) => draw(rows[index], index), drawGap);
}

/** A text whose middle, if it is very long, is a button that unfolds it. */
export function foldedText(view, key, text, half = 400) {
  if (text.length <= 3 * half) return breakable(text);
  if (view.unfolded.has(key)) return text;
  const label = `⋯ ${counted(text.length - 2 * half, "more character")}`;
  return [
    text.slice(0, half),
    button("fold", key, () => view.unfold(key, []), label),
    text.slice(-half),
  ];
}
