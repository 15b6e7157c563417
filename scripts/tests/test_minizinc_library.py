"""What our library makes of a model, beyond its solutions: a small FlatZinc that loads, and no warning."""

import re
import subprocess

import pytest


@pytest.fixture
def flatten(compiler, impasse):
    """The FlatZinc of a model, which Impasse has solved."""

    def run(model):
        flat, messages = compiler.flatten(f'include "globals.mzn";\n{model}')
        assert flat and not messages, messages
        command = [impasse, "solve", "--threads", "1", "-"]
        result = subprocess.run(command, input=flat, capture_output=True, text=True, check=False, timeout=300)
        assert "----------" in result.stdout, result.stderr
        return flat

    return run


def test_arrays_made_by_concatenation_are_declared(flatten, compiler):
    if compiler.release < (2, 10):
        pytest.skip("this release lacks `++` on matrices, or `all_different` with exceptions")
    flatten("""
        array[1..1, 1..2] of var 1..6: top; array[1..2, 1..2] of var 1..6: rest; var 1..3: i; var 1..2: j;
        any: whole :: output = top ++ rest; any: rows :: output = [| 1, 2 |] ++ [| 3, 4 | 2, 2 |];
        constraint strictly_increasing(whole) /\\ all_different(whole) /\\ lex2(whole) /\\ table([j, 2], rows);
        constraint max(whole) > min(whole) + i /\\ whole[i, j] = 3 /\\ count(whole, i) = nvalue(whole) - 5;
        constraint among(1, whole, {2}) /\\ member(whole, j) /\\ global_cardinality(whole, [1], [j]);
        constraint all_different(whole, {1}) /\\ (j = 1 \\/ all_different(whole, {2}) \\/ among(i, whole, {2}));
    """)


@pytest.mark.parametrize("domain", ["int", "-2000000000..2000000000"])
def test_wide_sets_are_not_listed(flatten, compiler, domain):
    different = "alldifferent_except" if compiler.release < (2, 10) else "all_different"
    constraints = [
        constraint
        for values in ["-infinity..-4 union 7..infinity", "-9..2 union 7..1000000000", "-infinity..infinity"]
        for constraint in [f"among(let {{ var 0..3: n }} in n, x, {values})", f"{different}(x, {values})"]
    ]
    items = "".join(f"constraint {constraint}; constraint b \\/ {constraint};" for constraint in constraints)
    assert len(flatten(f"array[1..3] of var {domain}: x; var bool: b; {items}")) < 50_000


def test_optional_tasks_take_room_in_proportion_to_their_number(flatten):
    flat = flatten("""
        array[1..60] of var opt 0..900: s; var 0..900: t; var 0..9: e;
        array[int] of int: d = [1 + i mod 7 | i in 1..60];
        constraint disjunctive(s, d) /\\ cumulative(s, reverse(d), d, 9) /\\ alternative(t, e, s, d);
    """)
    assert flat.count("\nconstraint ") < 15 * 60


def test_search_annotations_reach_the_flatzinc(flatten):
    flat = flatten("""
        array[1..2] of var 1..3: x;
        solve :: priority_search(x, [int_search([v], input_order, indomain_max) | v in x], smallest, complete)
            :: warm_start_array([warm_start(x, [2, 1])]) :: restart_luby(50)
            :: relax_and_reconstruct(x, 80) :: relax_and_reconstruct(x, 50, [1, 1]) minimize sum(x);
    """)
    names = re.findall(r"(\w+)\(", flat[flat.index("\nsolve") :])
    assert {"priority_search", "int_search", "warm_start_array", "warm_start", "restart_luby"} <= set(names)
    assert names.count("relax_and_reconstruct") == 2


def test_a_model_may_declare_priority_search_itself(flatten):
    assert "priority_search(" in flatten("""
        annotation priority_search(array[int] of var int: keys, array[int] of ann: searches, ann: pick, ann: how);
        var 1..3: x;
        solve :: priority_search([x], [int_search([x], smallest, indomain_max)], smallest, complete) satisfy;
    """)
