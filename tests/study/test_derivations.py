"""Derivations, in the terminal and in LaTeX."""

import json
import re
import subprocess

import pytest

from terzetto.running.limits import MAX_STEPS
from tests.study.tracing import AWKWARD_PROGRAM, ENDLESS, FACT, invoke
from tests.support import EXAMPLES, ROOT, required_tool

STUDY = ROOT / "tests" / "faults" / "study"
PROGRAMS = [
    *sorted(STUDY.glob("*.imp")),
    *sorted(path for path in EXAMPLES.glob("*.*") if path.suffix not in (".oz", ".pseudo")),
]
LIFETIMES = """var i = 0; fun f(x, y) = !x + (let z = new 7 in !z);
proc p(a) { var b = !a; a := 2; i := !i + !b; }
while !i < 2 { var t = f(new 1, new 2); p(new 1); { var u = 3; print !u; } print !t, !i; }"""
recursive_backends = pytest.mark.parametrize("backend", ["operational", "denotational"])


def derive(source, *options, backend="operational"):
    return invoke("trace", "-", "--backend", backend, *options, input=source).out


def pdflatex(document, folder):
    (folder / "d.tex").write_text(document)
    arguments = [required_tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "d.tex"]
    done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull" not in done.stdout and "Missing character" not in done.stdout


def test_each_name_is_defined_under_its_first_use():
    assert derive("var x = 1; x := 2;").splitlines() == [
        "semp ⟨var x = 1; x := 2;, ρ0, σ0⟩   [program]",
        "│   where ρ0 = {}",
        "│   where σ0 = {}",
        "│ semdl ⟨var x = 1;, ρ0, σ0⟩   [all_declarations]",
        "│ │ semdv ⟨var x = 1;, ρ0, σ0⟩   [declarations]",
        "│ │ │ semden ⟨new 1, ρ0, σ0⟩   [new]",
        "│ │ │ │ sem ⟨1, ρ0, σ0⟩ ⇓ 1   [literal]",
        "│ │ │ └ ⇓ ℓ0, σ1",
        "│ │ │     where σ1 = σ0[1/ℓ0] = {ℓ0 ↦ 1}",
        "│ │ └ ⇓ ρ1.1, σ1",
        "│ │     where ρ1.1 = ρ0[ℓ0/x]",
        "│ └ ⇓ ρ1.1, σ1",
        "│ semcl ⟨x := 2;, ρ1.1, σ1⟩   [command_list]",
        "│ │ semc ⟨x := 2;, ρ1.1, σ1⟩   [assignment]",
        "│ │ │ semden ⟨x, ρ1.1, σ1⟩ ⇓ ℓ0, σ1   [denoted_name]",
        "│ │ │ sem ⟨2, ρ1.1, σ1⟩ ⇓ 2   [literal]",
        "│ │ └ ⇓ σ2",
        "│ │     where σ2 = σ1[2/ℓ0] = {ℓ0 ↦ 2}",
        "│ └ ⇓ σ2",
        "└ ⇓ ρ1.1, σ2",
        "The run ends after 9 steps.",
    ]


def meanings(text):
    """Each ρ and σ as a dict, worked out from the definitions alone."""
    known = {}
    for name, meaning in re.findall(r"where (\S+) = (.*)", text):
        assert name not in known
        change, _, spelt_out = meaning.partition(" = ")
        base, pairs, ended = re.fullmatch(r"([^ \[]+)(?:\[(.*)\]| less (.*))?", change).groups()
        known[name] = {} if base == "{}" else dict(known[base])
        for value, key in re.findall(r"(⟪.*?⟫|[^,]+?)/([^,]+)(?:, |$)", pairs or ""):
            known[name][key] = value
        for location in ended.split(", ") if ended else ():
            del known[name][location]
        if spelt_out:
            assert dict(re.findall(r"(ℓ\d+) ↦ ([^,}]+)", spelt_out)) == known[name]
    return known


@pytest.mark.parametrize("scoping", ["static", "dynamic"])
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_every_look_up_and_content_follows_from_the_definitions(path, scoping):
    options = "--backend", "operational", "--scoping", scoping, "--max-steps", 400
    text = invoke("trace", path, *options, input="12 18").out
    known = meanings(text)
    assert set(re.findall(r"[ρσ]\d+(?:\.\d+)?", text)) == set(known)
    look_ups = re.findall(r"⟨(\w+), (\S+), \S+⟩ ⇓ (.*?)(?:, σ\d+)?   \[(?:denoted_)?name\]", text)
    assert look_ups or path.suffix != ".imp"
    for name, env, value in look_ups:
        assert known[env].get(name, "no value") == value
    for location, store, value in re.findall(
        r"\[content\]\n.* ⇓ (ℓ\d+), (σ\d+) .*\n.*⇓ (.*)", text
    ):
        assert known[store].get(location, "no value") == value


@recursive_backends
def test_an_ended_location_leaves_the_store(backend):
    text = derive(LIFETIMES, backend=backend)
    last_store = text.splitlines()[-2].split()[-1]
    assert meanings(text)[last_store] == {"ℓ0": "2"}
    # Neither the application nor the `let` in it has changed the store in which `t` is allocated.
    assert "= σ1[8/ℓ4] = {ℓ0 ↦ 0, ℓ4 ↦ 8}" in text


def test_the_denotational_derivation_has_the_same_stores_and_tells_functions_apart():
    stores = [
        re.findall("where σ.*", derive(LIFETIMES, backend=backend))
        for backend in ("operational", "denotational")
    ]
    assert stores[0] == stores[1]
    text = derive((STUDY / "closure-env.imp").read_text(), backend="denotational")
    assert meanings(text)["ρ1.3"] == {"adder": "φ1", "add1": "φ2", "add5": "φ3"}


def test_a_script_s_own_environments_and_stores_are_defined():
    script = """let (l, s) = allocate (emptystore Undefined, Mint 4);;
    let r = bind (emptyenv Unbound, "x", Dloc l);;
    sem (Val (Den "x")) r (update (s, l, Mint 5));; sem (Val (Den "x")) r s;;"""
    text = derive(script, "--language", "ocaml")
    known = meanings(text)
    found = re.findall(r"(ρ\S+), (σ\d+)⟩   \[content\]", text)
    assert [known[store][known[env]["x"]] for env, store in found] == ["5", "4"]


@recursive_backends
def test_the_rest_of_a_loop_is_its_last_premise(backend):
    text = derive("var i = 0; while !i < 2 { i := !i + 1; }", backend=backend)
    goals = re.findall(r"^((?:│ )*)(sem\w*) .*(σ\d).*\[(\w+)\]", text, re.MULTILINE)
    outline = [
        (len(bars) // 2, rule, store)
        for bars, _, store, rule in goals
        if rule in ("while_loop", "command_list")
    ]
    assert outline[1:] == [
        (2, "while_loop", "σ1"),
        (3, "command_list", "σ1"),
        (3, "while_loop", "σ2"),
        (4, "command_list", "σ2"),
        (4, "while_loop", "σ3"),
    ]
    assert derive("while true {}", "--max-steps", 6, backend=backend).count("[while_loop]") == 3


def test_a_trace_that_stops_in_a_recursive_group_still_defines_its_environment():
    text = derive("fun f() = 1; fun g() = 2; fun h() = 3; skip;", "--max-steps", 4)
    assert list(meanings(text)["ρ1.1"]) == ["f", "g", "h"] and "[skip]" not in text


@pytest.mark.parametrize("options", [(), ("--backend", "operational"), ("--latex",)], ids=str)
@pytest.mark.slow
def test_a_runaway_is_cut_short_by_default(options):
    done = invoke("trace", STUDY / "endless.imp", *options)
    text = done.out[-400:].replace("\\ ", " ")
    steps = int(re.search(r"stops after ([\d,]+) steps", text)[1].replace(",", ""))
    assert steps < MAX_STEPS // 10 and len(done.out.encode()) < 40_000_000
    assert text.index("may not end") < text.index("raises it")


def test_latex_gives_the_program_its_output_and_two_stores():
    document = invoke("trace", STUDY / "latex-store.imp", "--latex").out
    for store, value in ((1, 1), (2, 2)):
        judgement = rf"\texttt{{!x}}, \rho_{{1.1}}, \sigma_{{{store}}}\rangle \Downarrow "
        assert rf"{judgement}\texttt{{{value}}}" in document
        assert rf"\sigma_{{{store}}}= \sigma_{{{store - 1}}}[ \texttt{{{value}}}/ \ell" in document
    program, output = re.findall(r"heading\{(?:Program|Output)\}(.*?)(?=\\heading)", document, re.S)
    assert r"\texttt{x\ :=\ 2;}" in program and str(STUDY) not in document
    assert re.findall(r"texttt\{(.*?)\}", output) == ["1", "2"]


@pytest.mark.parametrize("form", ["--latex", "--fragment"])
def test_latex_defines_every_name_and_loses_no_rule(form):
    source = (EXAMPLES / "factorial.imp").read_text("utf-8")
    tables, _, trees = derive(source, form).partition("comes before its use")
    assert trees.count("\\infer") == len(re.findall(r"   \[\w+\]\n", derive(source)))
    name = r"\\(?:rho|sigma)_\{[\d.]+\}"
    assert set(re.findall(name, trees)) <= set(re.findall(rf"strut\$({name})=", tables))
    mentions = re.findall(r"(\\tree\{)?\\mathcal\{D\}_\{(\d+)\}", trees)
    for number in {number for _, number in mentions}:
        assert [bool(defines) for defines, each in mentions if each == number] == [True, False]


def test_json_has_one_call_for_a_whole_loop():
    lines = derive("var i = 0; while !i < 2 { i := !i + 1; }", "--json").splitlines()
    assert [json.loads(line).get("rule") for line in lines].count("while_loop") == 2


@pytest.mark.parametrize(
    "source, options",
    [
        (AWKWARD_PROGRAM + "const più_名 = 1; fun ρ1(ℓ2) = più_名; print ρ1(2) / 0;", ()),
        (FACT.replace("3", "60"), ("--backend", "denotational")),
        (f"const {'w' * 3000} = {'9' * 3000};" + ENDLESS, ("--max-steps", 500)),
        ("".join(f"fun f{n}() = 0;\n" for n in range(300)) + f'print "{"名" * 20_000}";', ()),
    ],
    ids=["awkward", "deep", "endless", "wide"],
)
def test_latex_compiles(source, options, tmp_path):
    document = derive(source, "--latex", *options)
    assert document.isascii() and "\\input" not in document
    pdflatex(document, tmp_path)


def test_two_fragments_go_into_a_document_that_has_an_infer_of_its_own(tmp_path):
    fragment = derive(LIFETIMES, "--fragment")
    assert "\\documentclass" not in fragment
    (tmp_path / "part.tex").write_text(fragment)
    notes = r"""\documentclass{article}\usepackage{graphicx}\newcommand{\infer}{mine}
    \begin{document}\input{part}\input{part}
    \newcommand{\tree}{mine}\ifx\infer\tree\else\undefined\fi\end{document}"""
    pdflatex(notes, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_every_example_compiles(path, tmp_path):
    pdflatex(invoke("trace", path, "--latex", input="12 18").out, tmp_path)
