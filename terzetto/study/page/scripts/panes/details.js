// What is selected, explained. With nothing selected, the step's rule in all three back ends.

import { isRefused } from "./derivation.js";
import { button, code, el, fill } from "../dom.js";
import { environmentName, environmentView, folded, foldedText } from "./pieces.js";
import { NONE, follow } from "../run.js";
import { fullText } from "./source.js";

export function drawDetails(view) {
  const { selection, lit } = view;
  let details = ruleDetails;
  if ("value" in selection) details = closureDetails;
  else if ("environment" in selection) details = environmentDetails;
  else if (lit.call !== NONE) details = callDetails;
  else if ("record" in selection || "item" in selection) details = startDetails;
  const [title, body] = details(view);
  fill(view.part("details-title"), title);
  fill(view.part("details"), body);
  view.part("details-pane").classList.toggle("selected", details !== ruleDetails);
}

const card = (title, ...body) => el("div.card", el("h3", title), body);

function codeBlock(view, term) {
  return el("pre", foldedText(view, `details/${term}`, fullText(view, term), 150));
}

function ruleDetails({ run, step, data }) {
  const rule = run.steps.rule[step];
  if (!rule) {
    const invitation =
      "Step with → and ←. New here? Plain shows less, and moves a statement at a time. " +
      "Select a pending call to see what stands for it in the machine, " +
      "or a function to see it three ways.";
    return ["Getting started", el("p", invitation)];
  }
  // Each of the lecture's rules has a line for each label, and only one of them is this step.
  const label = run.items.label[run.steps.item[step]];
  const known = data.equations[rule] ?? {};
  const lines = (known.iterative ?? "").split("\n");
  const transition = lines.filter((line) =>
    line.replace(/^(.*?:\s+)?\[?(?=(Expr|Com|Dec|Rdecl|Program))/, "").startsWith(label),
  );
  const equations = {
    ...known,
    iterative: (transition.length && !run.sentenceAt(step) ? transition : lines).join("\n"),
  };
  const cards = Object.entries(equations).map(([backend, text]) => {
    const equation = el("p.equation", text.replace(/\s+(⟹|where|→ {2})/g, "\n$1"));
    equation.translate = false;
    return card(backend, text ? equation : el("p.aside", "This rule gives no equation."));
  });
  return [["Rule ", el("small", code(rule), " in each back end")], cards];
}

function callDetails(view) {
  const { run, lit } = view;
  const { calls } = run;
  const call = lit.call;
  const label = run.items.label[view.selection.item ?? run.records.label[lit.record] ?? lit.item];
  const jump = (step, text) =>
    button(
      "link",
      `details/${text}`,
      () => view.go(step),
      `${text} at step ${step.toLocaleString("en")}`,
    );
  const meaning = (word, verb) =>
    view.data.glossary[word] && [code(word), verb, view.data.glossary[word], ". "];
  const ending =
    calls.last[call] === NONE ? "does not return in this trace" : jump(calls.last[call], "returns");
  return [
    ["Pending call ", el("small", code(calls.function[call]), ", rule ", code(calls.rule[call]))],
    [
      el("p", tieSentence(view, call)),
      el("p.aside", meaning(calls.function[call], " "), meaning(label, " is ")),
      codeBlock(view, calls.term[call]),
      el(
        "p",
        "In ",
        environmentName(view, calls.environment[call], "details"),
        ", it ",
        jump(calls.first[call], "begins"),
        " and ",
        ending,
        ".",
      ),
    ],
  ];
}

function tieSentence(view, call) {
  const { run } = view;
  const { home, items, item, record, sharesRecord } = view.moment.tieOf(call);
  const named = (item) => code(`${run.items.label[item]} ${run.terms.text[run.items.term[item]]}`);
  const number = (each) => `record ${run.records.depth[each]}`;
  if (sharesRecord) {
    const rest = items.length
      ? [" The rest of the body waits there as ", named(items[0]), "."]
      : [];
    return [
      `A body needs no record of its own: it shares ${number(record)} with the call.`,
      ...rest,
    ];
  }
  if (record !== NONE) {
    return [
      `The host waits for the body. The machine has opened ${number(record)} for it, and the label `,
      named(run.records.label[record]),
      " will close it.",
    ];
  }
  if (item !== NONE) {
    const ahead = items.indexOf(item);
    const over =
      ahead > 0 &&
      ` The ${ahead === 1 ? "item over it is a premise" : "items over it are premises"} still to begin.`;
    return [
      "The host's frame remembers what is left of this rule. In the machine, that is the item ",
      named(item),
      ` of ${number(home)}.`,
      over,
    ];
  }
  if (isRefused(view, call)) return "Its rule has refused, so it never returns.";
  return "A tail call: this rule is in its last premise, and will only hand on the result. The host still keeps a frame for it. The machine keeps nothing.";
}

function startDetails() {
  return [
    "The first record",
    el(
      "p",
      "The machine starts with this record and its one item. No call opened it, and it never closes: it holds the result.",
    ),
  ];
}

function argumentDetails(view, value, environment) {
  const { kind, text, code: term } = view.run.values;
  const when = kind[value].endsWith("name") ? "at each use" : "once, at its first use";
  return [
    [`An ${kind[value]} `, el("small", code(text[value]))],
    [
      card(`Its code, evaluated ${when}`, codeBlock(view, term[value])),
      card("The caller's environment", environmentView(view, environment, "details")),
    ],
  ];
}

function closureDetails(view) {
  const { values, environments } = view.run;
  const { value } = view.selection;
  const environment = values.environment[value];
  if (values.kind[value].startsWith("argument")) return argumentDetails(view, value, environment);
  const isStatic = environment !== NONE;
  const inThisRun = (title, applies) => [title, applies && el("span.tie", "this run")];
  const kept = isStatic
    ? [
        "Data: the code, and the environment in which it was made.",
        environmentView(view, environment, "details"),
      ]
    : "Under static scoping it would be data: the code, and the environment in which it was made.";
  return [
    [
      `${values.kind[value].replace(/^./, (initial) => initial.toUpperCase())} `,
      el("small", code(values.text[value]), " three ways"),
    ],
    [
      card(
        inThisRun("Host closure: denotational"),
        el("p", "A Python function, which has captured meanings and no syntax."),
        el("pre", `${values.hostName[value]}\n`, values.hostCaptured[value].replace(/^/gm, "  ")),
      ),
      card(
        inThisRun("Code and environment: static", isStatic),
        isStatic && codeBlock(view, values.code[value]),
        el("div", kept),
      ),
      card(
        inThisRun("Code alone: dynamic", !isStatic),
        !isStatic && codeBlock(view, values.code[value]),
        el(
          "p",
          isStatic
            ? [
                "Under dynamic scoping it would be that code without ",
                code(environments.name[environment]),
                ", and find its free names where it is called.",
              ]
            : "It keeps no environment, and finds its free names where it is called.",
        ),
      ),
    ],
  ];
}

function environmentDetails(view) {
  const { run, moment } = view;
  const { environment } = view.selection;
  const draw = (each) => {
    const record = run.environments.record[each];
    const origin =
      record !== NONE &&
      `Made by record ${run.records.depth[record]} of step ${run.records.opened[record].toLocaleString("en")}` +
        (moment.frameOf.has(record) ? "." : ", which has closed since.");
    return el(
      "li.card",
      environmentView(view, each, `details/${each}`, { withContents: true }),
      el("div.since", origin),
    );
  };
  const chain = follow(run.environments.link, environment);
  return [
    ["Environment ", el("small", code(run.environments.name[environment]), " and its links")],
    el("ul", folded(view, "chain", chain, draw, { head: 4, tail: 2, noun: "link" })),
  ];
}
