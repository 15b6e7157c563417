"""The PyCSP3 interface. Each model runs as a script of its own, since PyCSP3 keeps its model in globals."""

import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

QUEENS = """
q = VarArray(size=6, dom=range(6))
satisfy(AllDifferent(q), AllDifferent(q[i] + i for i in range(6)), AllDifferent(q[i] - i for i in range(6)))
"""


@pytest.fixture
def run(impasse, tmp_path):
    """Runs a model in a folder with a blank in its name, and gives the value of its `result`."""
    folder = tmp_path / "my models"
    folder.mkdir()
    paths = {
        "PATH": os.pathsep.join([str(Path(impasse).parent), os.environ["PATH"]]),
        "PYTHONPATH": str(Path(__file__).resolve().parents[1] / "python"),
    }

    def run(*parts):
        header = "import json\nfrom pycsp3 import *\nfrom impasse import SolverError, solve\n"
        body = "\n".join(textwrap.dedent(part) for part in parts)
        (folder / "a model.py").write_text(f"{header}{body}\nprint(json.dumps(result, default=str))\n")
        done = subprocess.run(
            [sys.executable, "a model.py"],
            cwd=folder,
            env=os.environ | paths,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout.splitlines()[-1])

    return run


SOLUTIONS = [[1, 3, 5, 0, 2, 4], [2, 5, 1, 4, 0, 3], [3, 0, 4, 1, 5, 2], [4, 2, 0, 5, 3, 1]]


def test_one_solution(run):
    found, status, count, values, listed = run(
        QUEENS, "result = [solve() is SAT, status() is SAT, n_solutions(), values(q), solution().values]"
    )
    assert (found, status, count) == (True, True, 1)
    assert values in SOLUTIONS and listed == values


def test_all_solutions_and_a_limit(run):
    every, limited = run(
        QUEENS,
        """
        solve(sols=ALL, threads=2)
        result = [[values(q, sol=i) for i in range(n_solutions())]]
        solve(sols=2, seed=3)
        result.append([values(q, sol=i) for i in range(n_solutions())])
        """,
    )
    assert sorted(every) == SOLUTIONS
    assert len(limited) == 2 and limited[0] != limited[1] and all(found in SOLUTIONS for found in limited)


def test_optimisation_then_no_solution(run):
    result = run(
        QUEENS,
        """
        minimize(q[1] - 3 * q[0])
        result = [solve() is OPTIMUM, bound(), values(q), n_solutions() >= 1]
        satisfy(q[0] == 0)
        result += [solve() is UNSAT, solution(), bound()]
        """,
    )
    assert result == [True, -10, SOLUTIONS[3], True, True, None, None]


def test_holes_and_symbols(run):
    result = run("""
        x = VarArray(size=[2, 2], dom=lambda i, j: range(2) if i <= j else None)
        colour = Var("red", "green")
        satisfy(x[0][0] < x[0][1], x[1][1] == x[0][1], colour != "red")
        solve()
        result = [values(x), value(colour)]
        """)
    assert result == [[0, 1, 1], "green"]


def test_the_time_limit_gives_unknown(run):
    assert run("""
        x = VarArray(size=60, dom={0, 1})
        rows = [[(i * 7919 + j * j * 104729 + i * j**3) % 9973 for j in range(1, 61)] for i in range(1, 7)]
        satisfy(x * row == sum(row) // 2 for row in rows)
        result = solve(time_limit=0.2) is UNKNOWN and solution() is None
        """)


def test_a_refusal_is_raised_with_its_cause(run):
    message = run(
        QUEENS,
        """
        try:
            solve(options="--restarts 'never ever'")
        except SolverError as error:
            result = str(error)
        """,
    )
    assert "never ever" in message


def test_a_fault_is_raised_though_it_has_a_verdict(run, tmp_path):
    starved = tmp_path / "impasse"
    starved.write_text("#!/bin/sh\necho 's UNKNOWN'\necho 'impasse: out of memory' >&2\nexit 5\n")
    starved.chmod(0o755)
    message = run(
        QUEENS,
        f"""
        import impasse
        impasse.executable = lambda: {str(starved)!r}
        try:
            solve()
        except SolverError as error:
            result = str(error)
        """,
    )
    assert message == "impasse: out of memory"


COUNTING = """
from pycsp3.dashboard import options

options.keep_smart_transitions = True


def count(make):
    clear()
    x = VarArray(size=4, dom=range(4))
    satisfy(make(x), Sum(x) >= 0)
    return n_solutions() if solve(sols=ALL, threads=1) is SAT else 0
"""

SMART = 'Automaton(start="a", final="b", transitions=[("a", le(1), "a"), ("a", {2, 3}, "b"), ("b", ne(0), "b")])'

# Each with its number of solutions among the 256 assignments.
CONSTRAINTS = {
    "AllDifferent(x)": 24,
    "AllEqualList([x[:2], x[2:]], excepting=(0, 0))": 46,
    "Cardinality(x, occurrences={0: {1, 3}, 1: 1})": 52,
    "Channel(x)": 10,
    "Circuit(x)": 20,
    "Cumulative(origins=x, lengths=[1] * 4, heights=[1] * 4) <= 2": 204,
    "Flow(x[:3], balance=[2, 0, -2], arcs=[(0, 1), (1, 2), (0, 2)], weights=[1, 1, 3]) <= 5": 8,
    "Increasing(x)": 35,
    "LexIncreasing(x[:2], x[2:], strict=True)": 120,
    "NoOverlap(origins=x[:3], lengths=[1, 1, 2])": 48,
    "NValues(x) == 2": 84,
    "Precedence(x)": 15,
    f"Regular(scope=x, automaton={SMART})": 130,
    "x != 0": 81,
}


@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_a_constraint_alone_and_within_meta_constraints(run, constraint):
    counts = run(
        COUNTING,
        f"""
        def it(x):
            return {constraint}

        result = [
            count(it),
            count(lambda x: Not([it(x)], meta=True)),
            count(lambda x: Or(it(x), Sum(x) > 12, meta=True)),
            count(lambda x: If(it(x), Then=Sum(x) > 12, Else=Sum(x) >= 0, meta=True)),
        ]
        """,
    )
    assert counts == [CONSTRAINTS[constraint], 256 - CONSTRAINTS[constraint]] * 2


def test_a_reified_membership(run):
    model = """
        def reified(x):
            b = VarArray(size=2, dom={0, 1})
            return [Exist(x, value=k, reified_by=b[k]) for k in range(2)], b[0] > b[1]

        result = count(reified)
        """
    assert run(COUNTING, model) == 3**4 - 2**4
