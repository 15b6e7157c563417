"""Every global of MiniZinc, flattened with our library and solved by Impasse, against its standard decomposition.

Gecode lists the solutions of the standard decomposition of the plain constraint. What the other contexts must give
follows from those, so the standard's reified forms, some missing and some wrong, are never the reference.
"""

import math
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from minizinc_models import CASES, FLOATS, VARIABLES

CONTEXTS = {
    "plain": "flag /\\ ({})",
    "reified": "flag <-> ({})",
    "implied": "flag -> ({})",
    "negated": "not flag /\\ not ({})",
}

# The standard library's own helpers, and second names that only pass their arguments on.
HELPERS = re.compile(r"fzn_.*|.*_(total|helper|reif|int|bool|float)|analyse_all_different")
SYNONYMS = re.compile(r"alldifferent.*|atleast|atmost1?|lex_(lt|leq|chain)")


def variables_of(case):
    return {name: variable for name, variable in VARIABLES.items() if re.search(rf"\b{name}\b", case.constraint)}


def model_of(case, constraint):
    variables = variables_of(case)
    views = " ++ ".join(variable.view.format(name) for name, variable in variables.items() if variable.assignments)
    return "\n".join(
        [
            f'include "{case.file}.mzn";',
            *(f"{variable.declaration}: {name}{variable.definition};" for name, variable in variables.items()),
            *(f"constraint {variable.limit};" for variable in variables.values()),
            f"var bool: flag; constraint {constraint};",
            f"array[int] of var int: views = [flag] ++ {views or '[]'};",
            "array[index_set(views)] of var int: seen; constraint seen = views; output [show(seen)];",
        ]
    )


def solutions(command, flat):
    """The assignments with a false `flag`, those with a true one, and how many solutions were printed."""
    output = subprocess.run([*command, "-a", "-"], input=flat, capture_output=True, text=True, check=True, timeout=300)
    assert output.stdout.endswith(("==========\n", "=====UNSATISFIABLE=====\n")), output.stderr
    rows = re.findall(r"^seen = array1d\(.*\[([01]), ?(.*)\]", output.stdout, re.MULTILINE)
    return *({row.replace(" ", "") for flag, row in rows if flag == value} for value in "01"), len(rows)


def check(case, compiler, impasse):
    if case.plain_only == FLOATS:
        flat, messages = compiler.flatten(model_of(case, case.constraint))
        assert "float_" in flat and not messages, messages
        return
    reference = model_of(case, CONTEXTS["plain"].format(case.meaning or case.constraint))
    # Before 2.9, the standard arg_min.mzn does not stand alone.
    reference += 'include "arg_max.mzn";' * (case.file == "arg_min")
    flat, messages = compiler.flatten(reference, standard=True)
    assert flat, messages
    _, satisfying, _ = solutions(["fzn-gecode"], flat)
    assignments = math.prod(variable.assignments for variable in variables_of(case).values())
    assert 0 < len(satisfying) < assignments, "the case decides nothing"

    for context in ["plain"] if case.plain_only or compiler.release < case.reified_since else CONTEXTS:
        # Only our own definitions can tell an implied context from a reified one.
        if context == "implied" and not case.whole:
            continue
        flat, messages = compiler.flatten(model_of(case, CONTEXTS[context].format(case.constraint)))
        # MiniZinc rightly warns of a deprecated global that the case itself calls.
        deprecated = [name for name in re.findall(r"`(\w+)' was deprecated", messages) if f"{name}(" in case.constraint]
        assert flat and messages.count("Warning") == len(deprecated), f"{context}: {messages}"
        assert context != "plain" or f"constraint {case.whole}" in flat, "it does not arrive whole"
        false, true, printed = solutions([impasse, "solve", "--threads", "1"], flat)
        assert printed == len(false) + len(true), f"{context}: a solution is repeated"
        assert true == (set() if context == "negated" else satisfying), f"{context}: wrong solutions"
        if context == "implied":
            assert len(false) == assignments, f"{context}: a false flag constrains"
        elif context != "plain":
            assert len(false - satisfying) == len(false) == assignments - len(satisfying), f"{context}: wrong failures"


@pytest.fixture(scope="session")
def checks(compiler, impasse, request):
    """The checks of the selected cases, which run on two cores ahead of the tests that report them."""
    selected = {item.callspec.params["name"] for item in request.session.items if "checks" in item.fixturenames}
    cases = {name: case for name, case in CASES.items() if name in selected and case.since <= compiler.release}
    pool = ThreadPoolExecutor(2)
    yield {name: pool.submit(check, case, compiler, impasse) for name, case in cases.items()}
    pool.shutdown(cancel_futures=True)


@pytest.mark.parametrize("name", CASES)
def test_same_solutions_as_the_standard_decomposition(name, checks):
    if name not in checks:
        pytest.skip("this release lacks the global")
    checks[name].result()


def without_comments(text):
    return re.sub(r"/\*.*?\*/|%[^\n]*", "", text, flags=re.DOTALL)


def includes(text):
    return set(re.findall(r'include\s+"([^"]+)\.mzn"', without_comments(text)))


def test_every_global_has_a_case(compiler):
    missing = []
    for file in includes(compiler.standard_file("globals.mzn")):
        text = without_comments(compiler.standard_file(f"{file}.mzn"))
        names = set(re.findall(r"\b(?:predicate|function\b[^:]*:)\s*(\w+)\s*\(", text))
        assert names, file
        cases = [case.constraint for case in CASES.values() if case.file == file and case.since <= compiler.release]
        called = set(re.findall(r"(\w+)\(", " ".join(cases)))
        missing += [
            (file, name) for name in names - called if not (HELPERS.fullmatch(name) or SYNONYMS.fullmatch(name))
        ]
    assert not missing


def test_every_file_of_the_library_has_a_case(library):
    assert {file.stem.removeprefix("fzn_").removesuffix("_reif") for file in library.glob("fzn_*.mzn")} <= set(CASES)


def test_our_files_include_what_those_that_they_replace_do(compiler, library):
    for file in library.glob("fzn_*.mzn"):
        standard = {name for name in includes(compiler.standard_file(file.name) or "") if not name.startswith("fzn_")}
        assert standard <= includes(file.read_text()), file.name
