"""The page's diagram of environments."""

from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import terzetto
from terzetto.differential.generate import generate
from terzetto.languages import language_of
from tests.study.browsing import press, resize, study, texts
from tests.support import EXAMPLES

pytestmark = pytest.mark.slow

# For each arrow of a kind, the names of the boxes at which it starts and ends.
ARROWS = """kind => [...document.querySelectorAll(`#diagram .${kind} .shaft`)].map(shaft =>
    [0, shaft.getTotalLength()].map(length => {
        const {x, y} = shaft.getPointAtLength(length).matrixTransform(shaft.getScreenCTM());
        const distance = box => {
            const {left, right, top, bottom} = box.querySelector(".frame").getBoundingClientRect();
            return Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
        };
        const boxes = [...document.querySelectorAll("#diagram .box")];
        const box = boxes.sort((a, b) => distance(a) - distance(b))[0];
        return box.querySelector(".head text").textContent;
    }).join(" to "))"""


def arrows(page, kind):
    return sorted(page.evaluate(ARROWS, kind))


def rows(page):
    """Each as its name, what that stands for, and any content."""
    return page.eval_on_selector_all(
        "#diagram .row",
        "all => all.map(row => [...row.querySelectorAll('.binding, .content')].map(t => t.textContent).join(' '))",
    )


def step_of(source, words, **options):
    return next(s.number for s in terzetto.trace(source, **options) if words in s.sentence)


def test_a_look_up_lights_its_path_to_what_a_closure_kept(show):
    page = show(study("closure-env"), "step=39")
    assert texts(page, "#diagram .name") == ["ρ4", "ρ3", "ρ2", "ρ1.3"]
    assert texts(page, ".box.passed .name") == ["ρ4", "ρ2"]
    assert texts(page, ".found .binding") == ["n ↦ 1"]
    assert texts(page, ".is-kept .name") == ["ρ3"]
    assert arrows(page, "link-arrow") == ["ρ2 to ρ1.3", "ρ3 to ρ1.3", "ρ4 to ρ2"]
    assert arrows(page, "passed") == ["ρ4 to ρ2"]
    assert arrows(page, "closure-arrow") == ["ρ1.3 to ρ1.3", "ρ1.3 to ρ2", "ρ1.3 to ρ3"]
    press(page, "End")
    assert texts(page, "#diagram .name") == ["ρ3", "ρ2", "ρ1.3"] and not texts(page, ".passed")


def test_a_closure_with_no_name_yet_keeps_its_environment(show):
    source = study("closure-env")
    page = show(source, f"step={step_of(source, 'hands the value `⟪fun (x), ρ2⟫`')}")
    assert "values in use to ρ2" in arrows(page, "closure-arrow")
    assert texts(page, ".is-kept .binding") == ["n ↦ 1"]


def test_a_look_up_follows_the_scoping_and_sees_no_later_declaration(show):
    page = show(study("exam-scope"))
    press(page, "d")
    assert texts(page, ".found .content") == ["1"]
    press(page, "s")
    assert texts(page, ".found .content") == ["2"]
    source = "const x = 1; fun f() = x; const x = 2; print f();"
    page = show(source, f"step={step_of(source, 'Looks up `x`')}")
    assert texts(page, ".found .binding") == ["x ↦ 1"]
    assert texts(page, ".unseen .binding") == ["x ↦ 2"]
    press(page, "s")
    assert texts(page, ".found .binding") == ["x ↦ 2"]


def test_a_call_sees_the_rows_that_its_link_reaches_and_no_later_one(show):
    source = "const x = 1; fun f() = x; const x = 2; print f();"
    page = show(source, f"step={step_of(source, 'Applies')}&view=plain")
    assert texts(page, ".unseen .binding") == ["x ↦ 2"] and not texts(page, ".hidden")
    assert texts(page, ".caption") == ["out of reach of ρ2:"]
    tip, row = (
        page.locator(each).bounding_box() for each in (".link-arrow .tip", ".row:has-text('f ↦')")
    )
    assert row["y"] < tip["y"] + tip["height"] / 2 < row["y"] + row["height"]
    press(page, "s")
    assert texts(page, ".hidden .binding") == ["x ↦ 1"] and not texts(page, ".unseen")


def test_a_name_that_is_declared_too_late_is_out_of_reach_at_the_error(show):
    page = show("fun f(a) = a + y; const y = 2; print f(1);", "step=99")
    assert "y is not declared" in page.inner_text(".error")
    assert texts(page, ".unseen .binding") == ["y ↦ 2"]


def test_over_marks_all_that_the_call_wrote_and_folds_none_of_it(show):
    filler = [f"const x{n} = 0;" for n in range(24)]
    swap = "proc swap(l, r) { const t = !l; l := !r; r := t; } swap(a, b); skip;"
    source = " ".join([*filler[:8], "var a = 1;", *filler[8:16], "var b = 2;", *filler[16:], swap])
    page = show(source, f"step={step_of(source, 'Pushes the procedure')}&view=plain")
    press(page, "o")
    assert texts(page, ".cell.is-new + .content") == ["2", "1"]


def test_enlarging_a_deep_diagram_enlarges_its_text(show, tab):
    source = "fun sum(n) = if n == 0 then 0 else n + sum(n - 1); print sum(200);"
    resize(tab, 1920, 1080)
    page = show(source, "step=3000")
    before = page.locator(".is-current .binding").bounding_box()["height"]
    page.click("[data-key='enlarge/environments']")
    assert page.locator(".is-current .binding").bounding_box()["height"] > 1.5 * before
    assert page.locator("#diagram").bounding_box()["width"] > 1920 / 2
    dashes = "frame => getComputedStyle(frame).strokeDasharray"
    assert page.eval_on_selector(".is-fold .frame", dashes) == "none"


@pytest.mark.parametrize(("width", "enlarged"), [(390, ""), (1366, "environments")])
def test_a_closure_s_box_and_its_details_are_in_sight_together(show, tab, width, enlarged):
    resize(tab, width, 664)
    page = show(study("closure-env"), f"step=999&enlarged={enlarged}")
    page.click("#diagram .row:has-text('ρ2⟫')")
    expect(page.locator(".is-lit .frame")).to_be_in_viewport(ratio=0.9)
    expect(page.locator("#details .card").first).to_be_in_viewport()


def test_an_unbound_name_is_sought_in_every_link(show):
    page = show(study("closure-env"), "step=39&scoping=dynamic")
    assert texts(page, ".box.passed .name") == ["ρ4", "ρ1.3"] and not texts(page, ".found")


def test_a_variable_shows_its_content_under_each_name_until_it_ends(show):
    source = "var a = 1; proc p(b) { b := 7; } p(a);"
    page = show(source, f"step={step_of(source, 'updates')}")
    assert rows(page)[:2] == ["b ↦ ℓ0 7", "a ↦ ℓ0 7"] and len(texts(page, ".cell.is-new")) == 2
    press(page, "ArrowLeft")
    assert rows(page)[:2] == ["b ↦ ℓ0 1", "a ↦ ℓ0 1"]
    assert "x ↦ ℓ0 ended" in rows(show("const f = let x = new 5 in fun () -> !x;", "step=99"))


@pytest.mark.parametrize("scoping", ["static", "dynamic"])
@pytest.mark.parametrize(
    "source",
    [
        study("same-name"),
        "fun id(f) = f; const a = id(fun (x) -> 1); const b = id(fun (x) -> 2);",
        "fun two(f, g) = 0; print two(fun (x) -> 1, fun (x) -> 2), two(rec two(x) -> 1, two);",
    ],
)
def test_two_different_functions_never_look_alike(source, scoping):
    values = terzetto.trace(source, scoping)._recording.values.rows
    functions = [value for value in values if value.code]
    assert len({value.code for value in functions}) > 1
    assert len({value.text for value in functions}) == len(functions)


def test_nor_do_two_at_the_same_place_in_two_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, number in (("f", 1), ("g", 2)):
        (tmp_path / f"{name}.ml").write_text(f'let {name} = Fun (["x"], Eint {number});;')
    calls = "".join(f"sem {name} (emptyenv Unbound) (emptystore Undefined);;" for name in "fgf")
    trace = terzetto.trace('#use "f.ml";; #use "g.ml";;' + calls, "dynamic", "ocaml")
    made = [state.records[-1].values[0] for state in trace if state.rule == "function"]
    assert made[0] == made[2] != made[1]


def test_namesakes_are_told_apart_by_their_lines(show):
    page = show(study("same-name"), "step=99&scoping=dynamic")
    assert rows(page) == ["f ↦ ⟪f@1⟫", "g ↦ ⟪f@1⟫", "f ↦ ⟪f@3⟫"]
    page.click("#diagram .row:has-text('g ↦')")
    assert "x + 1" in texts(page, "#source .lit")[0]


def test_hundreds_fold_but_the_ends_of_a_look_up_stay(show):
    source = "const k = 7; fun f(n) = if n == 0 then k else f(n - 1); print f(300);"
    step = step_of(source, "Looks up `k`", scoping="dynamic")
    page = show(source, f"step={step}&scoping=dynamic")
    drawn = len(texts(page, "#diagram .name"))
    assert drawn < 10 and "302 reachable" in page.inner_text("#environments-title")
    assert texts(page, ".is-fold.passed .title") == [f"⋯ {302 - drawn} more environments"]
    assert texts(page, ".is-current .binding") == ["n ↦ 0"]
    assert texts(page, ".found .binding") == ["k ↦ 7"]
    assert len(arrows(page, "passed")) == drawn
    page.press(".is-fold .head", "Enter")
    assert len(texts(page, "#diagram .name")) == drawn + 20


def test_a_long_body_folds_around_the_name_that_is_found(show):
    source = "".join(f"const x{n} = {n};" for n in range(200)) + "print x100;"
    page = show(source, f"step={step_of(source, 'Looks up')}")
    assert texts(page, ".found .binding") == ["x100 ↦ 100"] and len(rows(page)) == 15


def test_the_saved_diagram_stands_alone_and_is_light(show):
    page = show(study("closure-env"), "step=39")
    press(page, "t")
    with page.expect_download() as saving:
        page.click("#save")
    assert saving.value.suggested_filename.endswith("-static-step-39.svg")
    text = saving.value.path().read_text("utf-8")
    drawn = {
        "".join(each.itertext()): each
        for each in ElementTree.fromstring(text).findall(".//{*}text")
    }
    assert drawn["n ↦ 1"].get("fill") == "rgb(23, 28, 36)" and "var(" not in text


# At each step, what is drawn wrongly. A look-up must light the value that the machine pushed.
FAULTS = """readsCells => {
    const faults = [], one = selector => document.querySelector(selector);
    let lookUps = 0;
    for (let step = 0; step <= +one("#timeline").getAttribute("aria-valuemax"); step++) {
        if (/undefined|NaN/.test(one("#grid").innerHTML)) faults.push(step);
        const said = /Looks up (.*) in .*, and (?:pushes|finds) (.*?)(?: on the \\w+)?\\.$/.exec(one("#sentence").textContent);
        if (said && said[1] !== "(saved value)") {
            const found = one(".found .binding")?.textContent ?? `${said[1]} ↦ no value`;
            // In pseudocode an evaluated name gives its cell's content, and an alias shares a cell.
            const rows = [...document.querySelectorAll("#diagram .row:has(.content)")];
            const cell = rows.find(row => found.endsWith(row.querySelector("tspan").textContent));
            const isContent = readsCells && found.startsWith(`${said[1]} ↦ `) && cell?.querySelector(".content").textContent === said[2];
            if (!isContent && found !== `${said[1]} ↦ ${said[2]}` && !found.includes("…")) faults.push([step, found, said[0]]);
            lookUps++;
        }
        one("#forward").click();
    }
    return [faults, lookUps];
}"""


def test_every_look_up_lights_what_it_pushed_in_every_language(show):
    programs = [
        (case.source, "imp", case.input)
        for case in (generate(seed=9, index=n * 75) for n in range(8))
    ]
    for path in sorted(EXAMPLES.glob("*.*")):
        if (language := language_of(path.name)).on_back_ends:
            programs.append((path.read_text("utf-8"), language.name, "3 4"))
    seen = 0
    for number, (source, language, input) in enumerate(programs):
        address = (
            f"scoping={('static', 'dynamic')[number % 2]}&view={'plain' if number % 3 else 'full'}"
        )
        page = show(source, address, language=language, input=input, max_steps=80)
        page.select_option("#stride", "step")
        faults, look_ups = page.evaluate(FAULTS, language == "pseudo")
        assert not faults, source
        seen += look_ups
    assert seen > 80
