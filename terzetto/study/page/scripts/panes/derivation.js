// The operational back end's pending calls. As in a proof, premises stand above their conclusion.

import { button, el, fill, spoken } from "../dom.js";
import { colourOf, drawKey, explained, folded, selectable, termText, valueView } from "./pieces.js";
import { NONE, follow } from "../run.js";

const JUDGEMENTS = ["sem", "semden", "semc"]; // the other functions only go through lists and bodies

export function drawDerivation(view) {
  const { run, step, moment } = view;
  const { pending } = moment;
  const draw = (call, index) => pendingCall(view, call, pending[index - 1] ?? NONE);
  const keep = [pending.indexOf(view.lit.call)];
  const rows = folded(view, "calls", pending, draw, {
    head: 20,
    tail: 2,
    keep,
    noun: "pending call",
  });
  const root = follow(run.calls.parent, run.steps.call[step]).at(-1);
  if (!pending.length && root !== undefined) {
    rows.push(el("li.call.colour0", el("ul.premises", finishedCall(view, root))));
  }
  fill(view.part("calls"), rows.length ? el("ol", rows) : el("p.aside", "No call has begun yet."));
  drawKey(view, "derivation");
  fill(
    view.part("derivation-count"),
    `${pending.length.toLocaleString("en")} pending, inner on top`,
  );
}

function pendingCall(view, call, inner) {
  const { run, step } = view;
  const { calls } = run;
  const record = calls.record[call];
  const premises = run.finishedPremises(call, step);
  const isActive = run.steps.call[step] === call;
  const place = `call/${call}`;
  const environment = el("span.aside.rho", `in ${run.environments.name[calls.environment[call]]}`);
  const text = [
    explained(view, "function", calls.function[call]),
    " ",
    termText(view, calls.term[call]),
    " ",
    environment,
  ];
  const judgement = el(
    "div.judgement",
    selectable(view, "pick", place, { call }, text),
    tieBadge(view, call),
  );
  judgement.classList.toggle("lit", view.lit.call === call);
  judgement.classList.toggle("active", isActive);
  judgement.classList.toggle("refused", isRefused(view, call));
  const startsRecord = inner === NONE || calls.record[inner] !== record;
  const row = el(
    `li.call.${colourOf(run, record)}`,
    startsRecord && el("span.badge", spoken("in record "), run.records.depth[record]),
    premises.length > 0 && premiseList(view, call, premises, 2),
    judgement,
  );
  row.classList.toggle("starts-record", startsRecord);
  row.classList.toggle("minor", !JUDGEMENTS.includes(calls.function[call]));
  return row;
}

function tieBadge(view, call) {
  const { run } = view;
  const { item, record } = view.moment.tieOf(call);
  if (record !== NONE) {
    return el(
      `span.tie.opens.${colourOf(run, record)}`,
      spoken("stood for by "),
      `record ${run.records.depth[record]}`,
    );
  }
  if (item !== NONE)
    return el(
      "span.tie",
      spoken("stood for by the item "),
      explained(view, "label", run.items.label[item]),
    );
  return el("span.tie.none", isRefused(view, call) ? "refused" : "tail call");
}

export function isRefused({ run, step }, call) {
  return run.steps.event[step] === "refusal" && run.steps.call[step] === call;
}

function premiseList(view, call, premises, shown) {
  const draw = (premise) => finishedCall(view, premise);
  const options = { head: 0, tail: shown, noun: "finished premise" };
  return el("ul.premises", folded(view, `premises/${call}`, premises, draw, options));
}

/** Folded to its conclusion, until the reader opens it. */
function finishedCall(view, call) {
  const { run, step } = view;
  const { calls } = run;
  const place = `finished/${call}`;
  const premises = run.firstPremise[call] !== NONE;
  const isOpen = view.unfolded.has(place);
  const text = [spoken("finished "), termText(view, calls.term[call])];
  const opener =
    premises &&
    button("premise", place, () => view.toggle(place), el("span.sign", isOpen ? "▾" : "▸"), text);
  if (opener) opener.setAttribute("aria-expanded", isOpen);
  return el(
    isOpen ? "li.open" : "li",
    isOpen && premiseList(view, call, run.finishedPremises(call, step), 8),
    el(
      calls.last[call] === step ? "div.entry.pushed" : "div.entry",
      opener || text,
      el("span.aside", " ⇓", calls.function[call] === "semden" && el("sup", "d"), " "),
      valueView(view, calls.result[call], place),
    ),
  );
}
