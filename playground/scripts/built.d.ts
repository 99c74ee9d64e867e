// What `bundle.js` puts into the scripts.

/** From `catalog.py`. */
declare const CATALOG: {
  languages: Record<string, string>;
  scopings: string[];
  backends: string[];
  keywords: string[];
  maxSteps: number;
  examples: Record<string, { program: string; language: string; input: string }>;
  pythonExamples: Record<string, { tab: string; python: string; check: string }>;
};

/** The gzipped files that a worker needs. */
declare const RUNTIME: { name: string; url: string; size: number }[];

/** In the worker, from Pyodide's own script. */
declare function loadPyodide(options: object): Promise<any>;
