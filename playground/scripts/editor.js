// A CodeMirror editor, or with no `onEdit` a listing.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentUnit } from "@codemirror/language";
import { diagnosticCount, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";

import { colours, languageSupport } from "./highlighting.js";

// Tab is left to move the focus, and Ctrl-Enter to the page.
const EDITING = [
  history(),
  bracketMatching(),
  indentOnInput(),
  keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
];

export class Editor {
  #language = new Compartment();
  #extensions;

  /**
   * @param {HTMLElement} parent
   * @param {string} label
   * @param {(text: string) => void} [onEdit]
   */
  constructor(parent, label, onEdit) {
    this.#extensions = [
      lineNumbers(),
      highlightSpecialChars(),
      colours,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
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
  }

  /** Another text, with a history of its own. This is no edit. */
  open(doc, language) {
    const indentation = indentUnit.of(language === "python" ? "    " : "  ");
    const support = this.#language.of(languageSupport(language));
    const extensions = [this.#extensions, indentation, support];
    this.view.setState(EditorState.create({ doc, extensions }));
  }

  setLanguage(language) {
    this.view.dispatch({ effects: this.#language.reconfigure(languageSupport(language)) });
  }

  /** @param {{ from: number, to: number, message: string }[]} errors */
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
