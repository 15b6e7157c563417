"""`minizinc --solver impasse`, after `impasse install-minizinc`."""

import json
import os
import re
import subprocess

import pytest


@pytest.fixture(scope="module")
def home(impasse, tmp_path_factory):
    home = tmp_path_factory.mktemp('a "home" é')
    for _ in range(2):
        subprocess.run([impasse, "install-minizinc"], env=os.environ | {"HOME": str(home)}, check=True)
    return home


@pytest.fixture
def minizinc(home, tmp_path):
    def run(text, *options, check=True):
        model = tmp_path / "model.mzn"
        model.write_text(f'include "globals.mzn";\n{text}')
        command = ["minizinc", "--solver", "impasse", *options, model]
        result = subprocess.run(
            command, env=os.environ | {"HOME": str(home)}, capture_output=True, text=True, check=False
        )
        assert result.returncode == 0 or not check, result.stderr
        return result.stdout if check else result.stdout + result.stderr

    return run


def solutions(output):
    *blocks, end = output.split("----------\n")
    assert end == "==========\n"
    return sorted(blocks)


def test_empty_rows_are_not_strictly_ordered(minizinc):
    model = "var 0..1: u; constraint strict_lex2(array2d(1..2, 1..0, [u | i in 1..0]));"
    assert "=====UNSATISFIABLE=====" in minizinc(model)


PICK = "var 1..9: u; var 1..9: v; constraint u * v = 12;"


def test_search_annotations_are_followed(minizinc):
    model = f"{PICK} solve :: int_search([u], input_order, indomain_max) satisfy;"
    assert minizinc(model) == "u = 6;\nv = 2;\n----------\n"
    assert re.findall(r"u = (\d)", minizinc(model, "-a")) == ["6", "4", "3", "2"]
    assert len(solutions(minizinc(model, "-a", "-f", "-p", "2", "-r", "7"))) == 4


def test_every_extra_flag_reaches_the_solver(minizinc, home):
    values = {"--restarts": "luby:10", "--memory-limit": "1G"}
    for flag, _, kind, _ in json.loads((home / ".minizinc/solvers/impasse.msc").read_text())["extraFlags"]:
        value = {"bool": [], "int": ["50"], "float": ["0.5"], "string": [values.get(flag)]}.get(
            kind, kind.split(":")[1:2]
        )
        assert "u = " in minizinc(PICK, flag, *value), flag


def test_a_solution_limit_leaves_the_search_incomplete(minizinc):
    output = minizinc(PICK, "-n", "2")
    assert output.count("----------") == 2 and "==========" not in output


def test_optimisation_shows_the_best_or_each_improvement(minizinc):
    model = f"{PICK} solve :: int_search([u], input_order, indomain_min) maximize u - v;"
    assert minizinc(model) == "u = 6;\nv = 2;\n----------\n==========\n"
    for flag in ["-a", "-i"]:
        assert re.findall(r"u = (\d)", minizinc(model, flag)) == ["2", "3", "4", "6"]


def test_unsatisfiable_and_statistics(minizinc):
    output = minizinc(f"{PICK} constraint u + v = 9;", "-s", "-v")
    assert "=====UNSATISFIABLE=====" in output and re.search(r"%%%mzn-stat: failures=\d+", output)


def test_the_time_limit_gives_unknown(minizinc):
    model = """array[1..60] of var 0..1: x; array[1..6, 1..60] of int: w =
        array2d(1..6, 1..60, [(i * 7919 + j * j * 104729 + i * j * j * j) mod 9973 | i in 1..6, j in 1..60]);
        constraint forall(i in 1..6)(sum(j in 1..60)(w[i, j] * x[j]) = sum(row(w, i)) div 2);"""
    assert minizinc(model, "--solver-time-limit", "200") == "=====UNKNOWN=====\n"


def test_decimals_are_exact(minizinc):
    model = """var 0..9: n; var 0.0..1.0: f; var {0.5, 1.25}: g;
        constraint f = 0.1 * n /\\ f != 0.3 /\\ 0.1 * n + 0.2 * n <= 0.9; solve maximize f + g;"""
    assert minizinc(model) == "n = 2;\nf = 0.2;\ng = 1.25;\n----------\n==========\n"


def test_free_floats_are_refused_by_name(minizinc):
    output = minizinc("var 0.0..1.0: f; constraint f * f > 0.5;", check=False)
    assert "float variable `f`" in output and "=====ERROR=====" in output


def test_variables_without_bounds_get_only_true_verdicts(minizinc):
    assert minizinc("var int: u; var int: v; constraint u < v /\\ v < u;") == "=====UNSATISFIABLE=====\n"
    holes = "var int: u; constraint u > 7; constraint u in -infinity..5 union 20..infinity \\/ u = 3; solve minimize u;"
    assert minizinc(holes) == "u = 20;\n----------\n==========\n"
    far = minizinc("var int: u; var int: v; constraint u = 100000 \\/ u = 100001; constraint v = u * u;", check=False)
    assert "=====UNKNOWN=====" in far and "has no bounds" in far
