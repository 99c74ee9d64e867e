// Building elements. Text only ever enters the page as text nodes, never as markup.

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** `kind` is a tag and its classes, as in "span.entry.pushed". Empty children are left out. */
export function el(kind, ...children) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag);
  element.className = classes.join(" ");
  if (tag === "code" || tag === "pre") element.translate = false;
  return fill(element, ...children);
}

export function fill(element, ...children) {
  const kept = children.flat(Infinity).filter(Boolean);
  element.replaceChildren(...kept.map((child) => (child instanceof Node ? child : visible(child))));
  return element;
}

/** As `fill`, but children that stay the same are kept, so a screen reader says only the new. */
export function refill(element, children) {
  const old = [...element.children];
  let same = 0;
  for (; same < old.length && old[same].textContent === children[same]?.textContent; same++)
    old[same].className = children[same].className;
  for (const child of old.slice(same)) child.remove();
  element.append(...children.slice(same));
}

export const isDrawn = (element) => element.getClientRects().length > 0;

/** `key` names the button, so that it keeps the focus when the page is drawn again. */
export function button(kind, key, action, ...children) {
  const element = el(`button.${kind}`, ...children);
  element.dataset.key = key;
  element.addEventListener("click", action);
  return element;
}

export const code = (text) => el("code", text);
export const spoken = (text) => el("span.spoken", text);

/** Lets a long word wrap after an underscore or a comma, before it has to wrap anywhere. */
export const breakable = (text) =>
  text.split(/(?<=\w{3}_|,(?=[^\s\d]))/).map((part, index) => [index > 0 && el("wbr"), part]);

/** A message in which code stands between backquotes. */
export const prose = (text) =>
  text.split("`").map((part, index) => (index % 2 ? code(part) : part));

/** Spells out the characters that would be invisible, or would reorder the text around them. */
export function visible(text) {
  return String(text).replace(
    /(?![\n\t\u200c\u200d])[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu,
    (found) => {
      const digits = found.codePointAt(0).toString(16);
      return digits.length <= 2 ? `\\x${digits.padStart(2, "0")}` : `\\u${digits.padStart(4, "0")}`;
    },
  );
}

/** Scrolls a pane from its top just far enough to show an element, so no history is left in it. */
export function reveal(pane, element) {
  pane.scrollTop = 0;
  if (!element) return;
  const frame = pane.getBoundingClientRect();
  const box = element.getBoundingClientRect();
  if (box.bottom > frame.bottom) {
    pane.scrollTop =
      box.top - frame.top - Math.max(frame.height / 6, (frame.height - box.height) / 2);
  }
}
