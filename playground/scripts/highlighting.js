// Colours for each language. Whether a text is a program is for Python alone to say.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { oCaml } from "@codemirror/legacy-modes/mode/mllike";
import { oz } from "@codemirror/legacy-modes/mode/oz";
import { python } from "@codemirror/legacy-modes/mode/python";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import { tags } from "@lezer/highlight";

/** @param {string} comment what starts a comment that runs to the end of the line */
function smallLanguage(comment, keywords, hasBlockComments = false) {
  const mode = simpleMode({
    start: [
      { regex: new RegExp(`${comment}.*`), token: "comment" },
      ...(hasBlockComments ? [{ regex: /\/\*/, token: "comment", next: "inComment" }] : []),
      { regex: /"(?:[^"\\]|\\.)*"?/, token: "string" },
      { regex: /\d+(?:\.\d+)?/, token: "number" },
      {
        regex: /[\p{XID_Start}_]\p{XID_Continue}*/u,
        token: ([name]) => (keywords.includes(name) ? "keyword" : null),
      },
      { regex: /[{(]/, indent: true },
      { regex: /[})]/, dedent: true },
    ],
    inComment: [
      { regex: /.*?\*\//, token: "comment", next: "start" },
      { regex: /.+/, token: "comment" },
    ],
  });
  return {
    ...mode,
    languageData: { commentTokens: { line: comment }, indentOnInput: /^\s*[})]$/ },
  };
}

const MODES = {
  imp: smallLanguage("#", CATALOG.keywords.imp),
  pseudo: smallLanguage("//", CATALOG.keywords.pseudo, true),
  varlang: smallLanguage("//", ["let"], true),
  block: smallLanguage("%", "var assign put get block seq if whiledo true false".split(" "), true),
  exp: smallLanguage("%", []),
  ocaml: oCaml,
  oz,
  python,
};

export const languageSupport = (name) => (MODES[name] ? StreamLanguage.define(MODES[name]) : []);

export const colours = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.keyword, class: "keyword" },
    { tag: tags.comment, class: "comment" },
    { tag: tags.string, class: "string" },
    { tag: [tags.number, tags.atom, tags.bool], class: "constant" },
  ]),
);
