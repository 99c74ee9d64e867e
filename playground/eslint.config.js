// Run from the repository's root, by `make lint-js`, so that it reaches the panes too.

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: {
      globals: { ...globals.browser, CATALOG: false, RUNTIME: false, loadPyodide: false },
    },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { files: ["playground/*.js"], languageOptions: { globals: globals.node } },
];
