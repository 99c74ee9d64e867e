// Python's messages speak of the command's options and of its standard input. The page has neither.

/** @type {[RegExp, string][]} */
const REWORDINGS = [
  [
    /--max-depth raises it/g,
    "check that the recursion reaches a base case, or try a smaller number",
  ],
  [/--max-bits raises it/g, "try smaller numbers"],
  [/but the input has ended/g, "but Input has no more: type whole numbers there"],
  [/but the input is (`.*?`)/g, "but Input has $1: type whole numbers there, with spaces between"],
];

export const forThePage = (message) =>
  REWORDINGS.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
