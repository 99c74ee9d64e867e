// A CodeMirror editor, or with no `onEdit` a listing.

import {
  defaultKeymap,
  history,
  historyKeymap,
  indentLess,
  indentMore,
} from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentUnit } from "@codemirror/language";
import { diagnosticCount, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";

import { offsetIn } from "../../terzetto/study/page/scripts/panes/source.js";
import { colours, languageSupport } from "./highlighting.js";

/** @typedef {{ from: number, to: number, kind: string, message: string }} Problem */

// Ctrl-Enter is left to the page. After Escape, CodeMirror lets Tab move the focus.
const EDITING = [
  history(),
  bracketMatching(),
  indentOnInput(),
  keymap.of([
    { key: "Tab", run: indentMore, shift: indentLess },
    ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
    ...historyKeymap,
  ]),
  EditorView.contentAttributes.of({ "aria-description": "Tab indents. Escape, then Tab, leaves." }),
];

const MARKS = {
  current: Decoration.mark({ tagName: "mark" }),
  selected: Decoration.mark({ class: "lit" }),
};
/** @type {import("@codemirror/state").StateEffectType<import("@codemirror/view").DecorationSet>} */
const setMarks = StateEffect.define();
/** An edit ends the marks: they belong to the steps of the text before it. */
const marks = StateField.define({
  create: () => Decoration.none,
  update: (old, { docChanged, effects }) =>
    effects.find((effect) => effect.is(setMarks))?.value ?? (docChanged ? Decoration.none : old),
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  #language = new Compartment();
  #extensions;

  /**
   * @param {HTMLElement} parent
   * @param {string} label
   * @param {{ onEdit?: (text: string) => void, onLineNumber?: (line: number) => void }} listeners
   */
  constructor(parent, label, { onEdit, onLineNumber } = {}) {
    const click = (view, { from }) => {
      onLineNumber?.(this.lineAt(from));
      return true;
    };
    this.#extensions = [
      lineNumbers({ domEventHandlers: { click } }),
      highlightSpecialChars(),
      colours,
      marks,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      onEdit ? EDITING : EditorState.readOnly.of(true),
    ];
    this.view = new EditorView({
      parent,
      // The edit is told first, so that Python works while the editor draws.
      dispatchTransactions(transactions, view) {
        const edit = transactions.findLast(({ docChanged }) => docChanged);
        if (edit) onEdit(String(edit.newDoc));
        view.update(transactions);
      },
    });
    this.open("", "");
  }

  /** Another text, with a history of its own. This is no edit. */
  open(doc, language) {
    const indentation = indentUnit.of(language === "python" ? "    " : "  ");
    const support = this.#language.of(languageSupport(language));
    const extensions = [this.#extensions, indentation, support];
    this.view.setState(EditorState.create({ doc, extensions }));
  }

  setLanguage(language) {
    const support = this.#language.reconfigure(languageSupport(language));
    this.view.dispatch({ effects: [support, setMarks.of(Decoration.none)] });
  }

  focus(offset) {
    const anchor = Math.min(offset ?? 0, this.view.state.doc.length);
    this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
    this.view.focus();
  }

  /** @param {import("../../terzetto/study/page/scripts/panes/source.js").Place | null} place */
  rangeOf(place) {
    if (!place) return null;
    const { doc } = this.view.state;
    const offset = (number, column) => {
      const { from, to, text } = doc.line(Math.min(number, doc.lines));
      const hasByteOrderMark = number === 1 && text.startsWith("\ufeff"); // Python does not count it
      return Math.min(to, from + offsetIn(text, column + Number(hasByteOrderMark)));
    };
    return { from: offset(place.line, place.column), to: offset(place.endLine, place.endColumn) };
  }

  /** @param {import("../../terzetto/study/page/scripts/panes/source.js").Places} places */
  mark(places) {
    const ranges = Object.entries(MARKS).flatMap(([name, mark]) => {
      const range = this.rangeOf(places[name]);
      return range && range.from < range.to ? mark.range(range.from, range.to) : [];
    });
    /** @type {StateEffect<unknown>[]} */
    const effects = [setMarks.of(Decoration.set(ranges, true))];
    // The text must not move away from under a reader who is typing.
    if (ranges.length && !this.view.hasFocus)
      effects.push(EditorView.scrollIntoView(ranges.at(-1).from, { yMargin: 30 }));
    this.view.dispatch({ effects });
  }

  /** @param {Problem[]} errors */
  underline(errors) {
    const { state } = this.view;
    if (!errors.length && !diagnosticCount(state)) return;
    const diagnostics = errors.map(({ from, to, message }) => {
      if (from === to) {
        // A mere place is marked on its character, or else on the last one before it.
        to = state.sliceDoc(0, from + 1).trimEnd().length;
        from = Math.max(0, to - 1);
      }
      return { from, to, message, severity: /** @type {const} */ ("error") };
    });
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  lineAt(offset) {
    return this.view.state.doc.lineAt(offset).number;
  }
}
