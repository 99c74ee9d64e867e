// The dialog that says what a program prints under every semantics.

import { button, code, el, fill, prose } from "../../terzetto/study/page/scripts/dom.js";
import { byId, mishap, tell } from "./elements.js";

/**
 * @param {import("./python.js").Python} python
 * @param {object} work what a run depends on
 * @param {(switches: Record<string, string | null>) => void} openSteps
 */
export async function showAnswers(python, work, openSteps) {
  const dialog = byId("answers");
  byId("answer-table").hidden = true;
  fill(byId("answer-notes"));
  tell("answers-status", "Running it under every semantics…");
  dialog.onclose = () => dialog.open || python.forget("table");
  dialog.showModal();
  const answer = await python.ask({ job: "table", work });
  if (!answer) return;
  tell("answers-status", mishap(answer) || answer.problem || "");
  if (!answer.rows) return;
  const row = ({ prints, conditions, switches }, index) => {
    const open = () => {
      dialog.close();
      openSteps(switches);
    };
    const steps = button("link", `answer/${index}`, open, "Steps");
    steps.setAttribute("aria-label", `Steps that print ${prints}`);
    const under = conditions.map((each) => el("div", each));
    return el("tr", el("td", code(prints)), el("td", under), el("td", steps));
  };
  fill(byId("answer-rows"), answer.rows.map(row));
  fill(
    byId("answer-notes"),
    answer.notes.map((note) => el("p.aside", prose(note))),
  );
  byId("answer-table").hidden = false;
}
