// What `bundle.js` puts into the scripts.

/** From `catalog.py`. */
declare const CATALOG: {
  languages: Record<
    string,
    {
      extension: string;
      hasBackEnds: boolean;
      hasSwitches: boolean;
      hasAnswers: boolean;
      summary: string;
    }
  >;
  scopings: string[];
  topics: string[];
  backends: string[];
  switches: Record<string, string[]>;
  keywords: Record<string, string[]>;
  maxSteps: number;
  maxBytes: number;
  groups: { title: string; examples: { name: string; title: string; work: object }[] }[];
};

/** The gzipped files that a worker needs. */
declare const RUNTIME: { name: string; url: string; size: number }[];

/** In the worker, from Pyodide's own script. */
declare function loadPyodide(options: object): Promise<any>;
