// A recorded run. Each table is an object of columns, so a row's field is `run.calls.parent[call]`.

export const NONE = -1;

const CALLS = ["application", "call", "function_call"];

function inflate(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate")));
}

/** The reverse of `packing.py`. */
async function unpack(packed) {
  if (!packed.layout) return {};
  const [texts, numbers] = await Promise.all([
    inflate(packed.texts).json(),
    inflate(packed.numbers)
      .arrayBuffer()
      .then((buffer) => new Int32Array(buffer)),
  ]);
  const tables = {};
  let start = 0;
  packed.layout.forEach(([table, name, length], index) => {
    const column = numbers.subarray(start, (start += length));
    for (let row = 1, carry = 0; row < length; row++) {
      const sum = (column[row] >>> 0) + (column[row - 1] >>> 0) + carry;
      column[row] = sum;
      carry = sum > 0xffffffff ? 1 : 0;
    }
    tables[table] ??= { length };
    tables[table][name] = texts[index] ? lookedUp(column, texts[index]) : column;
  });
  for (const name of ["function", "rule", "term"])
    tables.calls[name] = lookedUp(tables.calls.site, tables.sites[name]);
  return tables;
}

/** The run under each scoping. The second leaves out the tables in which it repeats the first. */
export async function unpackRuns(data) {
  const runs = Object.entries(data.runs);
  const tables = await Promise.all(runs.map(([, packed]) => unpack(packed)));
  const first = tables[runs.findIndex(([scoping]) => scoping === data.scoping)];
  return Object.fromEntries(
    runs.map(([scoping, packed], index) => [
      scoping,
      new Run({ ...first, ...tables[index] }, packed, data),
    ]),
  );
}

function lookedUp(column, entries) {
  const found = new Array(column.length);
  for (let row = 0; row < column.length; row++) found[row] = entries[column[row]];
  return found;
}

/** The rows from `row` on, each found in the `next` column of the one before. */
export function follow(next, row) {
  const rows = [];
  for (; row !== NONE; row = next[row]) rows.push(row);
  return rows;
}

/** How many entries of a sorted column are at most `limit`. */
export function countUpTo(column, limit) {
  let [low, high] = [0, column.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (column[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

class Run {
  #locations = null;

  constructor(tables, { status, ending }, { parting, cellsKept }) {
    this.steps = tables.steps;
    this.frames = tables.frames;
    this.records = tables.records;
    this.items = tables.items;
    this.cells = tables.cells;
    this.bindings = tables.bindings;
    this.environments = tables.environments;
    this.lookUps = tables.look_ups;
    this.writes = tables.writes;
    this.output = tables.output;
    this.calls = tables.calls;
    this.values = tables.values;
    this.errors = tables.errors;
    this.terms = tables.terms;
    this.sentences = tables.sentences; // only for the steps of extensions' rules
    this.copies = tables.copies;
    this.copyOf = new Map([...this.copies.parameter].map((parameter, copy) => [parameter, copy]));
    this.status = status;
    this.ending = ending;
    this.firstDifference = parting?.step;
    this.cellsKept = cellsKept;
    this.last = Math.max(0, tables.steps.length - 1);
    this.firstPremise = new Int32Array(this.calls.length).fill(NONE);
    this.nextPremise = new Int32Array(this.calls.length).fill(NONE);
    for (let call = this.calls.length - 1; call >= 0; call--) {
      const parent = this.calls.parent[call];
      if (parent === NONE) continue;
      this.nextPremise[call] = this.firstPremise[parent];
      this.firstPremise[parent] = call;
    }
    this.history = new Map(); // for each location, the steps that wrote it and what they wrote
    for (let write = 0; write < this.writes.length; write++) {
      const location = this.writes.location[write];
      if (!this.history.has(location)) this.history.set(location, { steps: [], values: [] });
      this.history.get(location).steps.push(this.writes.step[write]);
      this.history.get(location).values.push(this.writes.value[write]);
    }
  }

  termAt(step) {
    return this.items.term[this.steps.item[step]];
  }

  labelAt(step) {
    return this.items.label[this.steps.item[step]];
  }

  /** A step's rule and label, as in "binary Expr2", if it was applied with success. */
  transitionAt(step) {
    return this.steps.event[step] === "step"
      ? `${this.steps.rule[step]} ${this.labelAt(step)}`
      : "";
  }

  /** NONE if the name is unbound, and undefined if the step looks up no name of the user's. */
  bindingFoundAt(step) {
    const lookUp = countUpTo(this.lookUps.step, step) - 1;
    const isInvented = this.terms.text[this.termAt(step)]?.startsWith("(");
    return this.lookUps.step[lookUp] === step && !isInvented
      ? this.lookUps.binding[lookUp]
      : undefined;
  }

  /** The step's sentence, if it has one of its own and no template. */
  sentenceAt(step, mustBePlain) {
    const row = countUpTo(this.sentences.step, step) - 1;
    const fits = this.sentences.step[row] === step && (!mustBePlain || this.sentences.isPlain[row]);
    return fits ? this.sentences.text[row] : null;
  }

  locationNumbered(number) {
    const { text, kind } = this.values;
    this.#locations ??= new Map(
      text.flatMap((each, value) => (kind[value] === "location" ? [[each, value]] : [])),
    );
    return this.#locations.get(`ℓ${number}`);
  }

  recordAt(step) {
    return this.frames.record[this.steps.frame[step]];
  }

  /** The records after a step, newest first. */
  framesAt(step) {
    const frames = [];
    let frame = this.steps.frame[step];
    for (; frame !== NONE; frame = this.records.below[this.frames.record[frame]])
      frames.push(frame);
    return frames;
  }

  /** The calls that are pending after a step, innermost first. */
  pendingAt(step) {
    return follow(this.calls.parent, this.steps.pending[step]);
  }

  hasReturned(call, step) {
    return this.calls.last[call] !== NONE && this.calls.last[call] <= step;
  }

  finishedPremises(call, step) {
    const premises = [];
    let premise = this.firstPremise[call];
    for (
      ;
      premise !== NONE && this.hasReturned(premise, step);
      premise = this.nextPremise[premise]
    ) {
      premises.push(premise);
    }
    return premises;
  }

  /** The call that opened a record. The first record belongs to none. */
  openerOf(record) {
    return this.items.call[this.records.label[record]];
  }

  isCall(record) {
    return CALLS.includes(this.calls.rule[this.openerOf(record)]);
  }

  /** Whether it is the record of a call in pseudocode. */
  isActivation(record) {
    return this.calls.rule[this.openerOf(record)] === "function_call";
  }

  /** The record of the call that a step is in, past those of blocks and the like; or NONE. */
  callRecordAt(step) {
    let record = this.recordAt(step);
    while (this.openerOf(record) !== NONE && !this.isCall(record))
      record = this.frames.record[this.records.below[record]];
    return this.openerOf(record) === NONE ? NONE : record;
  }

  /** What a location holds after a step, and the step that wrote it. */
  contentOf(location, step) {
    const history = this.history.get(location);
    const count = history ? countUpTo(history.steps, step) : 0;
    return count ? { value: history.values[count - 1], step: history.steps[count - 1] } : null;
  }

  /** An environment's own bindings, oldest first, less those that a later one hides. */
  bindingsOf(environment) {
    const seen = new Set();
    return follow(this.bindings.below, this.environments.bindings[environment])
      .filter(
        (binding) =>
          !seen.has(this.bindings.name[binding]) && seen.add(this.bindings.name[binding]),
      )
      .reverse();
  }
}

/** One state of a run, with each pending call tied to what stands for it in the machine. */
export class Moment {
  constructor(run, step) {
    this.frames = run.framesAt(step);
    this.pending = run.pendingAt(step);
    this.frameOf = new Map(this.frames.map((frame) => [run.frames.record[frame], frame]));
    this.recordOpenedBy = new Map(
      [...this.frameOf.keys()].map((record) => [run.openerOf(record), record]),
    );
    this.run = run;
  }

  /**
   * `items` are those that the call's rule pushed, top first, and `item` is the one of them that
   * will go on with the rule. `record` is one that the call opened, and `home` the one that it is in.
   */
  tieOf(call) {
    const { calls, frames, items } = this.run;
    const home = calls.record[call];
    const continuation = follow(items.below, frames.continuation[this.frameOf.get(home)]);
    const sharesRecord =
      calls.function[call] === "semb" &&
      calls.parent[call] !== NONE &&
      !this.recordOpenedBy.has(call);
    const own = continuation.filter((item) => items.call[item] === call);
    return {
      home,
      items: own,
      item: own.find((item) => /[2-9]$/.test(items.label[item])) ?? own.at(-1) ?? NONE,
      record: this.recordOpenedBy.get(sharesRecord ? calls.parent[call] : call) ?? NONE,
      sharesRecord,
    };
  }
}
