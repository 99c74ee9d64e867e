"""The page, driven in the system's Chromium."""

import json

import pytest

import terzetto
from tests.study.browsing import press, resize, texts
from tests.study.tracing import AWKWARD, AWKWARD_PROGRAM, ENDLESS, FACT, invoke
from tests.support import EXAMPLES

LONG = "a_name_that_has_all_of_forty_characters_"
DEEP = f"fun {LONG}({'N' * 40}) = if {'N' * 40} == 0 then 0 else 1 + {LONG}({'N' * 40} - 1);"


def host_frames(backend):
    """In the third `n == 0` of FACT, by the trace that walks Python's stack at every call."""
    lines = invoke("trace", "-", "--json", "--backend", backend, input=FACT).out.splitlines()
    calls = [each for each in map(json.loads, lines) if each.get("term") == "n == 0"]
    return str(calls[2]["host_frames"])


def test_one_cursor_moves_the_source_the_derivation_and_the_machine(show):
    page = show(FACT, "step=49")
    assert press(page, "ArrowRight") == 50
    assert texts(page, "#sentence") == [
        "binary Pops the operands 1 and 0, and pushes false for n == 0."
    ]
    assert texts(page, "mark") == ["n == 0"]
    assert texts(page, ".premises .pushed") == ["▸n == 0 ⇓ false"]
    assert texts(page, ".judgement .tie")[:4] == ["Expr2", "record 4", "Expr2", "tail call"]
    assert texts(page, "#records th") == ["4", "3", "2", "1"]
    assert texts(page, "#records .popped") == ["Expr2 n == 0", "0", "1"]
    assert texts(page, "#records .pushed") == ["false"]
    assert texts(page, "#records .environment")[:2] == ["ρ4 → ρ1.1n ↦ 1", "ρ3 → ρ1.1n ↦ 2"]
    assert texts(page, "#legend b") == [
        host_frames("denotational"),
        host_frames("operational"),
        "4",
        "1",
    ]


@pytest.mark.slow
def test_every_step_shows_the_stacks_that_the_api_reads(show):
    source = (EXAMPLES / "downward_funarg.imp").read_text("utf-8")
    drawn = show(source).evaluate(
        """() => {
        const steps = [], last = +document.getElementById("timeline").getAttribute("aria-valuemax");
        for (let step = 0; step <= last; step++) {
            steps.push([...document.getElementById("records").rows].map(row => [1, 2, 3, 5].map(column =>
                [...row.cells[column].querySelectorAll("li:not(.popped)")].map(entry =>
                    entry.textContent.replace(/^(pushed )?(function |procedure )?/, "")))));
            document.getElementById("forward").click();
        }
        return steps;
        }"""
    )

    def stacks(record):
        values = [
            [str(each).replace("True", "true").replace("False", "false") for each in stack]
            for stack in record[1:3]
        ]
        store = [f"{location} ↦ {content}" for location, content in record.store.items()]
        return [[" ".join(item) for item in record.continuation], *values, store]

    assert drawn == [
        [stacks(each) for each in state.records[::-1]] for state in terzetto.trace(source)
    ]


@pytest.mark.slow
def test_every_kind_of_step_has_the_sentence_that_the_api_gives(show):
    source = """
        var v = 1; const w = -!v; fun f(x) = if x > 0 then f(x - 1) else let y = new 2 in !y;
        proc p(q) { q(); } read v; { const g = rec r(n) -> n; print g(f(1)), (fun () -> 1)(); }
        while !v > 0 { v := !v - 1; if true { skip; } if false { skip; } } p(proc () { }); print 1 / 0;
    """
    page, trace = show(source, input="1"), terzetto.trace(source, input="1")
    said = page.evaluate(
        """last => Array.from({length: last + 1}, () => {
            const parts = [...document.getElementById("sentence").childNodes].slice(4);
            const text = parts.map(part => part.tagName ? `\\`${part.textContent}\\`` : part.textContent);
            document.getElementById("forward").click();
            return text.join("");
        })""",
        len(trace) - 1,
    )
    assert said == [state.sentence for state in trace]


def test_a_call_lights_what_stands_for_it_and_the_reverse(show):
    page = show(FACT, "step=50")
    page.click(".judgement button:has-text('sem n * fact(n - 1) in ρ2')")
    assert texts(page, "#records .lit") == ["Expr2 n * fact(n - 1)"]
    assert texts(page, ".holds-lit th") == ["2"]
    page.click("#records tr:nth-child(2) .item")
    assert texts(page, ".judgement.lit button") == ["sem n * fact(n - 1) in ρ3"]
    page.click("#records tr:nth-child(3) th button")
    assert texts(page, ".judgement.lit button") == ["sem fact(3) in ρ1.1"]
    assert texts(page, "#records .lit") == ["Expr3 fact(3)"]
    press(page, "Escape", *["ArrowDown"] * 4)
    assert texts(page, "#records .lit") == []
    assert "tail call" in page.inner_text("#details")


def test_a_finished_premise_unfolds_by_keyboard(show):
    page = show(FACT, "step=50")
    page.focus(".premise")
    press(page, "Enter")
    assert texts(page, ".open .premises .entry") == ["n ⇓ 1", "0 ⇓ 0"]
    press(page, "Enter")
    assert texts(page, ".open") == []


def test_a_function_is_shown_three_ways(show):
    page = show((EXAMPLES / "closures.imp").read_text("utf-8"), "step=40")
    page.click("#records button:has-text('⟪fun (m), ρ3⟫')")
    host, static, dynamic = texts(page, "#details > .card")
    assert "make_function.<locals>.static" in host and "env = ρ3" in host
    assert "this run" in static and "fun (m) -> n + m" in static and "n ↦ 10" in static
    assert "this run" not in dynamic
    press(page, "s")
    page.click("#records button:has-text('⟪fun (m)⟫')")
    host, static, dynamic = texts(page, "#details > .card")
    assert "env =" not in host and "this run" in dynamic and "fun (m) -> n + m" in dynamic


def test_every_move_works_by_keyboard(show):
    page = show(FACT)
    assert press(page, "ArrowLeft") == 0
    assert press(page, "l", "2", "Enter") == 4
    assert press(page, "r", "a", "p", "p", "Enter") == 6
    assert press(page, "n") == 11
    assert press(page, "g", "1", "0", "Enter") == 10
    assert press(page, "o") == 76 and "hands the value 6" in page.inner_text("#sentence")
    assert press(page, "g", "5", "0", "Enter", "u") == 72
    assert press(page, "u") == 74
    assert press(page, "Home", "r", "c", "o", "n", "d", "Enter") == 12
    assert press(page, "End", "ArrowRight") == 78 and texts(page, "#output") == ["6\n"]
    assert press(page, "PageUp") == 77 and press(page, "PageDown") == 78
    assert press(page, "Shift+PageUp") == 74 and texts(page, "#output") == [""]
    assert press(page, "l", "9", "Enter") == 74
    assert "No step of this trace begins on line 9" in page.inner_text("#notices")
    press(page, "?")
    assert page.is_visible("#manual") and press(page, "ArrowLeft", "Escape") == 74


def test_over_takes_the_guard_and_then_the_branch(show):
    page = show(FACT + "print 7;", "step=12")
    assert press(page, "o") == 16 and texts(page, "mark") == ["n == 0"]
    assert press(page, "o") == 75 and texts(page, "#records th") == ["2", "1"]


def test_out_leaves_the_call_and_not_just_a_block(show):
    source = "proc p() { var i = 0; while !i < 2 { var j = 1; i := !i + !j; } } p(); print 1;"
    inside = next(state.number for state in terzetto.trace(source) if state.depth == 3)
    page = show(source, f"step={inside}")
    press(page, "u")
    assert "p(); has returned" in page.inner_text("#sentence")


def test_switching_the_scoping_and_back_returns_to_the_same_step(show):
    page = show(
        "const n = 3; fun f() = n; { const n = 0; var i = f(); while !i > 0 { i := !i - 1; } }"
    )
    end = press(page, "End")
    assert press(page, "s") < end and press(page, "s") == end


def test_the_address_keeps_the_stride_and_the_panes(show):
    page = show(FACT, "step=50")
    press(page, "b")
    page.click("[data-key='hide/derivation']")
    page.click("[data-key='enlarge/machine']")
    page = show(FACT, page.url.partition("#")[2])
    assert page.input_value("#stride") == "statement" and not page.is_visible("#source")
    press(page, "Escape")
    assert page.is_visible("#source") and not page.is_visible("#derivation")


def test_the_first_look_up_on_which_the_scopings_differ(show):
    page = show((EXAMPLES / "scoping.imp").read_text("utf-8"))
    step = press(page, "d")
    assert texts(page, "mark") == ["rate"] and texts(page, "#records .pushed") == ["10"]
    assert press(page, "s") == step and texts(page, "#records .pushed") == ["50"]
    assert "dynamic scoping finds the integer 50, bound at line 6" in page.inner_text("#notices")
    assert page.url.endswith(f"#step={step}&scoping=dynamic")
    assert press(show(FACT), "d") == 0 and "the same value" in page.inner_text("#notices")


def test_the_first_difference_passes_over_two_bindings_of_one_value(show):
    page = show("const x = 1; fun f() = x; print let x = 1 in f(), let x = 2 in f();")
    press(page, "d")
    assert "the integer 1" in page.inner_text("#notices")
    assert "the integer 2" in page.inner_text("#notices")


def test_a_step_looks_the_same_however_it_was_reached(show):
    source = (EXAMPLES / "factorial.imp").read_text("utf-8")
    look = "[document.body.innerHTML, ...[...document.querySelectorAll('.scroll')].map(p => p.scrollTop)]"
    page = show(source, "step=1400&scoping=static")
    direct = page.evaluate(look)
    press(page, "End", "s", "Home", "s", "g", *"1401", "Enter", "ArrowDown", "ArrowDown")
    page.click("#records .fold")
    assert press(page, "ArrowLeft") == 1400 and page.evaluate(look) == direct
    page.evaluate("location.hash = 'step=-3&scoping=constructor'")
    page.wait_for_url("**#step=0&scoping=static")


def test_a_click_on_the_timeline_jumps_there_and_the_machine_is_flat(show):
    page = show(FACT)
    page.click("#timeline")
    assert press(page) == 39
    heights = page.eval_on_selector_all("polyline", "all => all.map(line => line.getBBox().height)")
    assert min(heights[:2]) > heights[2] > heights[3] == 0


def test_at_depth_1000_the_active_record_is_in_view_and_nothing_is_cut_off(show):
    page = show(f"{DEEP} print {LONG}(1000);", "step=17000")
    for width, height in ((1366, 768), (1920, 1080)):
        resize(page, width, height)
        row, pane = (page.locator(each).bounding_box() for each in ("tr.active", "#machine"))
        assert (
            pane["y"] <= row["y"] < row["y"] + row["height"] <= pane["y"] + pane["height"] < height
        )
        wide = "all => all.filter(each => each.scrollWidth > each.clientWidth + 1).length"
        assert page.eval_on_selector_all("html, .scroll, td, th, .call", wide) == 0
    assert texts(page, "tr.active th") == ["1001"]
    assert "N" * 40 in texts(page, "tr.active .environment")[0]
    assert len(texts(page, "#records tr")) < 20
    page.click("#records .fold")
    assert texts(page, "#records .fold") == ["⋯ 943 more records"]


def test_a_failing_or_endless_run_says_why_it_stops(show):
    page = show("print 1;\nprint 1 / 0;", "step=999")
    assert texts(page, ".error") == ["Error (division-by-zero) at line 2: the divisor is zero. "]
    assert texts(page, ".refused button") == ["sem 1 / 0 in ρ0"] and texts(page, "#output") == [
        "1\n"
    ]
    page = show(ENDLESS, max_steps=200)
    assert "stops after 200 steps" in page.inner_text("#notices")
    assert press(page, "u") == 200 and "--max-steps raises it" in page.inner_text("#notices")


def test_program_text_stays_text(show):
    page = show(AWKWARD_PROGRAM + 'print "😀", 7;', "step=999")
    spelt = AWKWARD.replace("\x1b", "\\x1b").replace("\u202e", "\\u202e")
    assert texts(page, "#output") == [f"{spelt} 1\n😀 7\n"]
    assert page.locator("img").count() == 0
    assert press(page, "ArrowLeft", "ArrowLeft") and texts(page, "mark") == ["7"]


def test_scripts_with_several_machines_or_none(show):
    page = show((EXAMPLES / "toplevel.ml").read_text("utf-8"), language="ocaml")
    press(page, "u", "ArrowRight")
    assert "A machine starts" in page.inner_text("#sentence")
    assert press(page, "End") == 27 and "Int 9" in page.inner_text("#output")
    page = show('print_string "hello";; oops;;', language="ocaml")
    assert "no machine starts" in page.inner_text("#sentence")
    assert texts(page, "#output") == ["hello"] and "oops" in page.inner_text(".error")


def test_light_and_dark_and_every_control_has_a_name(show):
    page = show(FACT, "step=50")
    background = "getComputedStyle(document.body).backgroundColor"
    light = page.evaluate(background)
    page.emulate_media(color_scheme="dark")
    assert page.evaluate(background) != light
    assert press(page, "t") and page.evaluate(background) == light
    page.reload()
    page.wait_for_selector("body:not([aria-busy])")
    assert page.evaluate(background) == light
    outline = page.locator("body").aria_snapshot()
    assert 'slider "Timeline of stack depths"' in outline and 'rowheader "record 4"' in outline
    controls = ("button", "textbox", "combobox")
    assert not [line for line in outline.splitlines() if line.strip("- :") in controls]


def test_a_notebook_shows_the_current_state(show):
    machine = terzetto.trace(FACT)
    machine.step(50)
    page = show("skip;")
    page.goto("about:blank")
    page.set_content(machine._repr_html_())
    frame = page.frame_locator("iframe")
    frame.locator("body:not([aria-busy]) #forward").click()
    assert frame.locator("#step").input_value() == "51"
    frame.locator("#line").press_sequentially("2\n")
    assert frame.locator("#step").input_value() == "76"
