"""A small constraint for each global of MiniZinc, and for each file of our library."""

from typing import NamedTuple


class Variable(NamedTuple):
    declaration: str
    assignments: int
    # An array of integers that tells all assignments apart.
    view: str = "array1d({})"
    # What holds in every context.
    limit: str = "true"
    definition: str = ""


OPTIONAL = "[item default 9 | item in {}]"
MEMBERS = "[member in item | item in {}, member in 0..3]"

# A constraint declares the variables whose one-letter names it uses.
VARIABLES = {
    "x": Variable("array[1..4] of var 0..3", 4**4),
    "y": Variable("array[0..2] of var -1..2", 4**3),
    "w": Variable("array[1..3] of var 0..3", 4**3),
    "z": Variable("array[2..4] of var 0..2", 3**3),
    "p": Variable("array[1..3] of var 1..3", 3**3),
    "d": Variable("array[2..4] of var 0..1", 2**3),
    "s": Variable("array[2..5] of var 2..6", 5**4),
    # MiniZinc sees a wide domain, and only the solver learns how few its values are.
    "h": Variable("array[1..3] of var -5000..5000", 4**3, limit="forall(item in h)(item = 7 \\/ item mod 5000 = 0)"),
    "m": Variable("array[0..1, 2..4] of var 0..2", 3**6),
    "q": Variable("array[1..2, 1..3] of var 0..1", 2**6),
    "j": Variable(
        "array[1..1, 1..2] of var 0..2: top; array[1..1, 1..2] of var 0..2: low; any",
        3**4,
        "[item | item in {}]",
        definition=" :: output = top ++ low",
    ),
    "a": Variable("array[1..3] of var bool", 2**3),
    "b": Variable("array[0..2] of var bool", 2**3),
    "e": Variable("array[1..5] of var bool", 2**5),
    "c": Variable("array[1..2, 1..3] of var bool", 2**6),
    "o": Variable("array[1..3] of var opt 0..2", 4**3, OPTIONAL),
    "t": Variable("array[1..3] of var opt 1..3", 4**3, OPTIONAL),
    "g": Variable("array[1..2] of var opt 1..2", 3**2, OPTIONAL),
    "u": Variable("array[1..3] of var set of 1..3", 8**3, MEMBERS),
    "v": Variable("array[1..2] of var set of 1..3", 8**2, MEMBERS),
    "n": Variable("var -1..3", 5, "[{}]"),
    "k": Variable("var 0..4", 5, "[{}]"),
    "r": Variable("var 1..3", 3, "[{}]"),
    "f": Variable("var 0.0..2.0", 0),
}


class Case(NamedTuple):
    # The only file that the model includes.
    file: str
    constraint: str
    # The predicate that the plain constraint must arrive as.
    whole: str = ""
    # The first release of MiniZinc that takes the constraint.
    since: tuple = (2, 6)
    # The first that takes it anywhere but at the root.
    reified_since: tuple = (2, 6)
    # Why it is tested only at the root, if it is.
    plain_only: str = ""
    # A constraint with the same solutions, where the standard decomposition cannot be flattened.
    meaning: str = ""


PARTIAL = "the function is partial, and the standard library does not say when it is defined"
FLOATS = "floats that no integer determines are only flattened"

SIZES = "array1d(2..4, [2, 1, 2])"
BOXES = "array2d(1..2, 1..3, q), array2d(1..2, 1..3, [1, 2, k mod 2, 2, 1, 1])"
RECTANGLES = "[x[1], x[2]], [x[3], x[4]], [2, r mod 2], [3, 2]"
SHAPES = "2, [| 1, 2 | 2, 1 |], [| 0, 0 | 0, 0 |], [{1}, {2}], array2d(1..2, 1..2, x), [1 + (r = 1), 2]"
DFA = "3, 2, [| 2, 1 | 0, 3 | 3, 1 |], 1, {1, 3}"
NODES = "3, [1, 2, 2], 4, [1, 1, 2, 3]"
MACHINES = f"{SIZES}, array1d(2..4, [1, 2, 1]), array1d(2..4, [1 + item | item in d]), [2, 3]"
GRAPH = "impasse_reachable"
# Three nodes, with a cycle of two, a cycle of three and two parallel edges.
ARCS = "[1, 2, 2, 3, 1], [2, 1, 3, 1, 2]"
WEIGHTS = "[1, 2, 0, 1, 3]"
# The same on the nodes 0..2.
OFFSET_ARCS = "[0, 1, 1, 2, 0], [1, 0, 2, 0, 1]"

# Where our library has a file fzn_KEY.mzn or fzn_KEY_reif.mzn, the case of that key leads there.
CASES = {
    # Difference and order.
    "all_different_int": Case("all_different", "all_different(y)", "impasse_all_different"),
    "all_different_int_opt": Case("all_different", "all_different(o)", "impasse_all_different"),
    "all_different_set": Case("all_different", "all_different(v)"),
    "alldifferent_except": Case("all_different_except", "all_different_except(x, {0, 2, 9})", "impasse_all_different"),
    "alldifferent_except_0": Case("all_different_except_0", "all_different_except_0(x)", "impasse_all_different"),
    "except_infinite": Case(
        "all_different_except",
        "all_different_except(y, 1..infinity)",
        "impasse_all_different",
        meaning="all_different_except(y, 1..2)",
    ),
    "except_wide": Case(
        "all_different_except",
        "all_different_except(h, -9000..5 union 9..99)",
        "impasse_all_different",
        meaning="forall(i, j in 1..3 where i < j)(h[i] != h[j] \\/ h[i] <= 0)",
    ),
    "except_wide_negative": Case(
        "all_different_except",
        "all_different_except(h, -infinity..-1)",
        "impasse_all_different",
        meaning="forall(i, j in 1..3 where i < j)(h[i] != h[j] \\/ h[i] < 0)",
    ),
    "symmetric_all_different": Case("symmetric_all_different", "symmetric_all_different(s)", "impasse_self_inverse"),
    "all_equal_int": Case("all_equal", "all_equal(y)", "impasse_all_equal"),
    "all_equal_set": Case("all_equal", "all_equal(v)"),
    "increasing_int": Case("increasing", "increasing(y)", "impasse_ordered"),
    "increasing_bool": Case("increasing", "increasing(a)", "impasse_ordered"),
    "increasing_int_opt": Case("increasing", "increasing(o)", since=(2, 8)),
    "decreasing_int": Case("decreasing", "decreasing(y)"),
    "decreasing_bool": Case("decreasing", "decreasing(b)", "impasse_ordered"),
    "strictly_increasing_int": Case("strictly_increasing", "strictly_increasing(y)", "impasse_ordered"),
    "strictly_decreasing_int": Case("strictly_decreasing", "strictly_decreasing(y)"),
    "lex_less_int": Case("lex_less", "lex_less([n, 1], y)", "impasse_lex"),
    "lex_less_bool": Case("lex_less", "lex_less(a, b)", "impasse_lex"),
    "lex_lesseq_int": Case("lex_lesseq", "lex_lesseq(y, [n, 1])", "impasse_lex"),
    "lex_lesseq_bool": Case("lex_lesseq", "lex_lesseq(a, b)", "impasse_lex"),
    "lex_greater": Case("lex_greater", "lex_greater(z, d)", "impasse_lex"),
    "lex_greatereq": Case("lex_greatereq", "lex_greatereq(z, [n, 1])", "impasse_lex"),
    "lex_chain_less_int": Case("lex_chain_less", "lex_chain_less(m)", "impasse_lex"),
    "lex_chain_less_bool": Case("lex_chain_less", "lex_chain_less(c)", "impasse_lex"),
    "lex_chain_lesseq_int": Case("lex_chain_lesseq", "lex_chain_lesseq(m)", "impasse_lex"),
    "lex_chain_lesseq_bool": Case("lex_chain_lesseq", "lex_chain_lesseq(c)", "impasse_lex"),
    "lex_chain_greater": Case("lex_chain_greater", "lex_chain_greater(q)", "impasse_lex"),
    "lex_chain_greatereq": Case("lex_chain_greatereq", "lex_chain_greatereq(q)", "impasse_lex"),
    "lex_chain_lesseq_orbitope": Case("lex_chain_lesseq_orbitope", "lex_chain_lesseq_orbitope(q, 1)"),
    "lex_chain_greatereq_orbitope": Case("lex_chain_greatereq_orbitope", "lex_chain_greatereq_orbitope(q, 2)"),
    "lex2": Case("lex2", "lex2(m)", "impasse_lex"),
    "strict_lex2": Case("strict_lex2", "strict_lex2(m)", "impasse_lex"),
    "lex2_strict": Case("lex2_strict", "lex2_strict(q)", "impasse_lex"),
    "var_perm_sym": Case("var_perm_sym", "var_perm_sym(p, [| 1, 2, 3 | 3, 1, 2 |])", since=(2, 7)),
    "var_sqr_sym": Case("var_sqr_sym", "var_sqr_sym(array2d(1..2, 1..2, x))", since=(2, 7)),
    "sort": Case("sort", "sort(p, array1d(z))"),
    "sort_fn": Case("sort_fn", "sort(y)[1] = n"),
    "arg_sort": Case("arg_sort", "arg_sort(w, p)"),
    "value_precede_int": Case("value_precede", "value_precede(2, -1, y)", "impasse_precedence"),
    "value_precede_int_opt": Case("value_precede", "value_precede(2, 0, o)", "impasse_precedence"),
    "value_precede_set": Case("value_precede", "value_precede(3, 1, u)"),
    "value_precede_chain_int": Case("value_precede_chain", "value_precede_chain([3, 0, 2], x)", "impasse_precedence"),
    "value_precede_chain_set": Case("value_precede_chain", "value_precede_chain([3, 1, 2], u)"),
    "seq_precede_chain_int": Case("seq_precede_chain", "seq_precede_chain(x)", "impasse_precedence"),
    # Languages.
    "table_int": Case("table", "table([n, k, n], [| -1, 0, -1 | 2, 4, 2 | 3, 1, 2 | 9, 9, 9 |])", "impasse_table"),
    "table_bool": Case("table", "table(a, [| true, false, true | false, false, false |])", "impasse_table"),
    "table_long": Case("table", "table(array1d(q), [| 0, 1, 0, 1, 1, 0 | 1, 1, 1, 0, 0, 0 |])", "impasse_table"),
    "regular": Case("regular", f"regular(x, {DFA})", "impasse_regular"),
    "regular_set": Case(
        "regular", "regular(y, 2, -1..0, array2d(1..2, -1..0, [2, 1, 0, 1]), 1, {1})", "impasse_regular"
    ),
    "regular_regexp": Case("regular_regexp", 'regular(p, "1* (2 | 3) .")', "impasse_regular"),
    "regular_nfa": Case("regular_nfa", "regular_nfa(x, 2, 2, [| {1, 2}, {1} | {}, {2} |], 1, {2})", "impasse_regular"),
    "regular_nfa_set": Case(
        "regular_nfa", "regular_nfa(y, 2, 0..1, array2d(1..2, 0..1, [{1, 2}, {1}, {}, {2}]), 1, {2})", "impasse_regular"
    ),
    "cost_regular": Case(
        "cost_regular", f"cost_regular(w, {DFA}, [| 1, 0 | 5, -1 | 2, 1 |], n)", "impasse_cost_regular"
    ),
    "mdd": Case("mdd", f"mdd([n, k], {NODES}, [0..0, 1..2, 2..3, 1..1], [2, 3, 0, 0])", "impasse_regular"),
    "mdd_nondet": Case(
        "mdd_nondet", f"mdd_nondet([n, k], {NODES}, [0..0, 0..2, 2..3, 1..1], [2, 3, 0, 0])", "impasse_regular"
    ),
    "mdd_wide": Case(
        "mdd",
        "mdd(h[1..2], 2, [1, 2], 2, [1, 2], [1..infinity, -999999999..0], [2, 0])",
        meaning="h[1] >= 1 /\\ h[2] <= 0",
    ),
    "cost_mdd": Case(
        "cost_mdd",
        f"cost_mdd([n, k], {NODES}, [0..0, 1..2, 2..3, 1..1], [1, 0, 2, 1], [2, 3, 0, 0], r)",
        "impasse_cost_regular",
    ),
    # Counting.
    "count": Case("count", "count(y, n, k)", "impasse_count_eq"),
    "count_fn": Case("count_fn", "count(y, 1) + count(y, 0) = k", "impasse_count_eq"),
    "count_eq": Case("count_eq", "count_eq(y, n, k)", "impasse_count_eq"),
    "count_neq": Case("count_neq", "count_neq(y, 1, k)", "impasse_count_ne"),
    "count_geq": Case("count_geq", "count_geq(y, n, 1)", "impasse_count_le"),
    "count_gt": Case("count_gt", "count_gt(y, 1, k)", "impasse_count_lt"),
    "count_leq": Case("count_leq", "count_leq(y, 0, 2)", "impasse_count_ge"),
    "count_lt": Case("count_lt", "count_lt(y, n, k)", "impasse_count_gt"),
    "at_least": Case("at_least", "at_least(2, y, 1)"),
    "at_most": Case("at_most", "at_most(1, y, 0)"),
    "exactly": Case("exactly", "exactly(1, v, {1, 3})"),
    "among": Case("among", "among(k, y, {-1, 2})", "impasse_count_eq"),
    "among_fn": Case("among_fn", "among(y, 1..infinity) < k", "impasse_count_eq", meaning="among(y, 1..2) < k"),
    "among_wide": Case("among", "among(k, h, -4..-2 union 1..1000000000)", meaning="among(k, h, {7, 5000})"),
    "nvalue": Case("nvalue", "nvalue(n, y)", "impasse_n_values"),
    "nvalue_fn": Case("nvalue_fn", "nvalue(y) < k", "impasse_n_values", reified_since=(2, 7)),
    "global_cardinality": Case("global_cardinality", "global_cardinality(w, [3, 1], [n, k])", "impasse_cardinality"),
    "global_cardinality_closed": Case(
        "global_cardinality_closed", "global_cardinality_closed(w, [3, 1], [n, k])", "impasse_cardinality"
    ),
    "global_cardinality_low_up": Case(
        "global_cardinality", "global_cardinality(x, [0, 2], [1, 0], [2, 1])", "impasse_cardinality_between"
    ),
    "global_cardinality_low_up_closed": Case(
        "global_cardinality_closed",
        "global_cardinality_closed(x, [0, 2], [1, 0], [3, 2])",
        "impasse_cardinality_between",
    ),
    "global_cardinality_fn": Case(
        "global_cardinality_fn", "global_cardinality(y, [0, 1])[2] = k", "impasse_cardinality"
    ),
    "global_cardinality_closed_fn": Case(
        "global_cardinality_closed_fn", "global_cardinality_closed(z, [0, 1, 2])[2] = k", "impasse_cardinality"
    ),
    "older_low_up": Case(
        "global_cardinality_low_up",
        "global_cardinality_low_up(y, [0, 2], [1, 0], [2, 1])",
        "impasse_cardinality_between",
    ),
    "older_low_up_closed": Case(
        "global_cardinality_low_up_closed",
        "global_cardinality_low_up_closed(y, [0, 2], [1, 0], [2, 2])",
        "impasse_cardinality_between",
    ),
    "distribute": Case("distribute", "distribute([k, 1], [r, 0], z)"),
    "distribute_fn": Case("distribute_fn", "distribute([r, 0], z)[1] = k"),
    "sliding_sum": Case("sliding_sum", "sliding_sum(2, 4, 2, x)"),
    "sliding_among": Case("sliding_among", "sliding_among(1, 1, 2, x, {1, 3})", since=(2, 9)),
    "sum_pred": Case("sum_pred", "sum_pred(r, [{1}, {1, 2}, {}], [1, 2], k)"),
    # Positions, permutations and circuits.
    "arg_min_int": Case("arg_min", "minimum_arg(z, k)", "impasse_arg_min"),
    "arg_max_int": Case("arg_max", "maximum_arg(y, k)", "impasse_arg_max"),
    "arg_min_bool": Case("arg_min", "minimum_arg(a, k)", "impasse_arg_min"),
    "arg_max_bool": Case("arg_max", "maximum_arg(b, k)", "impasse_arg_max"),
    "arg_min": Case("arg_min", "arg_min(y) = k", "impasse_arg_min"),
    "arg_max": Case("arg_max", "arg_max(z) = k", "impasse_arg_max"),
    "arg_min_weak": Case("arg_min", "arg_min_weak(o) = r"),
    "arg_max_weak": Case("arg_max", "arg_max_weak(o) = r"),
    "arg_val": Case("arg_val", "arg_val(z, 1) = k", since=(2, 7), plain_only=PARTIAL),
    "arg_val_weak": Case("arg_val", "arg_val_weak(z, 1) = k", since=(2, 7)),
    "maximum": Case("maximum", "maximum(n, y)", "impasse_maximum"),
    "minimum": Case("minimum", "minimum(n, y)", "impasse_minimum"),
    "element": Case("element", "element(n, y, k)", "array_var_int_element"),
    "member_int": Case("member", "member(y, n)", "impasse_member"),
    "member_bool": Case("member", "member([a[1], a[2]], a[3])", "impasse_member"),
    "inverse": Case("inverse", "inverse(p, w)", "impasse_inverse"),
    "inverse_offset": Case("inverse", "inverse(z, array1d(0..2, [item + 1 | item in w]))", "impasse_inverse"),
    "inverse_fn": Case("inverse_fn", "inverse(p)[1] = r", "impasse_inverse", plain_only=PARTIAL),
    "inverse_in_range": Case("inverse_in_range", "inverse_in_range(p, [n, k])"),
    "write": Case("write", "write([1, 0, 1], k, n, array1d(z))"),
    "writes": Case("writes", "writes([1, 0, 1], [r, 2], [n, 0], array1d(z))"),
    "writes_seq": Case("writes_seq", "writes_seq([1, 0, 1], [r, 2], [n, 0], array1d(z))"),
    "circuit": Case("circuit", "circuit(s)", "impasse_circuit"),
    "circuit_short": Case(
        "circuit", "circuit([n, k]) /\\ r > 1 /\\ not circuit([r - 1])", meaning="n = 2 /\\ k = 1 /\\ r > 1"
    ),
    "circuit_opt": Case("circuit_opt", "circuit(t)", "impasse_circuit"),
    "subcircuit": Case("subcircuit", "subcircuit(s)", "impasse_circuit"),
    "subcircuit_short": Case("subcircuit", "subcircuit([n]) /\\ r > 1"),
    # Scheduling and packing.
    "cumulative": Case(
        "cumulative", "cumulative(array1d(z), [2, d[2], 1], [1, 2, d[3] + d[4]], n)", "impasse_cumulative"
    ),
    "cumulative_opt": Case(
        "cumulative_opt", "cumulative(o, [2, d[2], 1], [1, 2, d[3] + d[4]], n)", "impasse_optional_cumulative"
    ),
    "cumulative_opt_machine": Case(
        "cumulative_opt", "cumulative(o, [2, r - 1, 1], [2, 3, 2], n)", "impasse_optional_cumulative"
    ),
    "cumulatives": Case("cumulatives", f"cumulatives(z, {MACHINES}, true)", since=(2, 8)),
    "cumulatives_opt": Case(
        "cumulatives_opt", "cumulatives(o, [2, 1, 2], [1, 2, 1], [1, 1 + (r = 1), 2], [2, 2], true)", since=(2, 9)
    ),
    "disjunctive": Case("disjunctive", "disjunctive(array1d(z), [2, d[2], d[3] - d[4]])", "impasse_no_overlap"),
    "disjunctive_strict": Case(
        "disjunctive_strict", "disjunctive_strict(array1d(z), [2, d[2], d[3] - d[4]])", "impasse_no_overlap"
    ),
    "disjunctive_opt": Case(
        "disjunctive_opt", "disjunctive(o, [2, d[2], d[3] - d[4]])", "impasse_optional_disjunctive"
    ),
    "disjunctive_strict_opt": Case(
        "disjunctive_strict_opt", "disjunctive_strict(o, [2, d[2], d[3] - d[4]])", "impasse_optional_disjunctive"
    ),
    "disjunctive_opt_fixed": Case(
        "disjunctive_opt", "disjunctive([t[1], <>, 2, t[2], t[3]], [2, 1, 1, 1, 2])", "impasse_optional_disjunctive"
    ),
    "alternative": Case("alternative", "alternative(g[1], k, [t[1], t[2]], [2, g[2] default 0])"),
    "span": Case("span", "span(n, k, g, [2, r])"),
    "diffn": Case("diffn", f"diffn({RECTANGLES})", "impasse_no_overlap"),
    "diffn_nonstrict": Case("diffn_nonstrict", f"diffn_nonstrict({RECTANGLES})", "impasse_no_overlap"),
    "diffn_k": Case("diffn_k", f"diffn_k({BOXES})", "impasse_no_overlap"),
    "diffn_nonstrict_k": Case("diffn_nonstrict_k", f"diffn_nonstrict_k({BOXES})", "impasse_no_overlap"),
    "geost": Case("geost", f"geost({SHAPES})"),
    "geost_bb": Case("geost", f"geost_bb({SHAPES}, [0, 0], [3, 3])"),
    "geost_smallest_bb": Case("geost", f"geost_smallest_bb({SHAPES}, [0, 0], [3, 2])"),
    "geost_nonoverlap_k": Case("geost", "geost_nonoverlap_k([n, k], [1, 2], [r, 1], [2, 1])"),
    "bin_packing": Case("bin_packing", f"bin_packing(3, z, {SIZES})", "impasse_bin_packing"),
    "bin_packing_capa": Case(
        "bin_packing_capa", f"bin_packing_capa(array1d(0..1, [2, 4]), z, {SIZES})", "impasse_bin_loads"
    ),
    "bin_packing_load": Case("bin_packing_load", f"bin_packing_load([n, k], z, {SIZES})", "impasse_bin_loads"),
    "bin_packing_load_fn": Case("bin_packing_load_fn", f"bin_packing_load(z, {SIZES})[1] = k", "impasse_bin_loads"),
    "knapsack": Case("knapsack", "knapsack([2, 1, 2], [1, 3, 0], array1d(y), k, n)", "impasse_knapsack"),
    # Sets.
    "all_disjoint": Case("all_disjoint", "all_disjoint(u)"),
    "at_most1": Case("at_most1", "at_most1(u)"),
    "disjoint": Case("disjoint", "disjoint(v[1], v[2])"),
    "int_set_channel": Case("int_set_channel", "int_set_channel(array1d(z), v)"),
    "inverse_set": Case("inverse_set", "inverse_set(v, [{1}, {r mod 2 + 1}, {1, 2}])"),
    "link_set_to_booleans": Case("link_set_to_booleans", "link_set_to_booleans(v[1], a)"),
    "partition_set": Case("partition_set", "partition_set(v, 1..3)"),
    "range": Case("range", "range(p, v[1], v[2])"),
    "range_fn": Case("range_fn", "range(p, v[1]) = v[2]"),
    "roots": Case("roots", "roots(p, v[1], v[2])"),
    "roots_fn": Case("roots_fn", "roots(p, v[1]) = v[2]"),
    "sum_set": Case("sum_set", "sum_set([1, 2, 3], [2, -1, 1], v[1], n)"),
    # Graphs.
    "subgraph": Case("subgraph", f"subgraph(3, 5, {ARCS}, a, e)"),
    "dag": Case("dag", f"dag({OFFSET_ARCS}, b, e)"),
    "connected": Case("connected", f"connected({OFFSET_ARCS}, b, e)", GRAPH),
    "dconnected": Case("connected", f"dconnected({OFFSET_ARCS}, b, e)", GRAPH),
    "reachable_int": Case("reachable", f"reachable(3, 5, {ARCS}, k, a, e)", GRAPH),
    "reachable_enum": Case("reachable", f"reachable({OFFSET_ARCS}, r, b, e)", GRAPH),
    "dreachable_int": Case("reachable", f"dreachable(3, 5, {ARCS}, k, a, e)", GRAPH),
    "dreachable_enum": Case("reachable", f"dreachable({OFFSET_ARCS}, r, b, e)", GRAPH),
    "tree_int": Case("tree", f"tree(3, 5, {ARCS}, k, a, e)", GRAPH),
    "tree_enum": Case("tree", f"tree({OFFSET_ARCS}, r, b, e)", GRAPH),
    "dtree_int": Case("tree", f"dtree(3, 5, {ARCS}, k, a, e)", GRAPH),
    "dtree_enum": Case("tree", f"dtree({OFFSET_ARCS}, r, b, e)", GRAPH),
    "path_int": Case("path", f"path(3, 5, {ARCS}, 2, k, a, e)", GRAPH),
    "path_enum": Case("path", f"path({OFFSET_ARCS}, r, 1, b, e)", GRAPH),
    "dpath_int": Case("path", f"dpath(3, 5, {ARCS}, 2, k, a, e)", GRAPH),
    "dpath_enum": Case("path", f"dpath({OFFSET_ARCS}, r, 1, b, e)", GRAPH),
    "bounded_path": Case("bounded_path", f"bounded_path(3, 5, {ARCS}, {WEIGHTS}, 1, 3, a, e, r)", GRAPH),
    "bounded_dpath": Case("bounded_path", f"bounded_dpath({ARCS}, {WEIGHTS}, 2, 1, a, e, r)", GRAPH),
    "steiner": Case("steiner", f"steiner(3, 5, {ARCS}, {WEIGHTS}, a, e, r)", GRAPH),
    "dsteiner": Case("steiner", f"dsteiner(3, 5, {ARCS}, {WEIGHTS}, 2, a, e, r)", GRAPH),
    "wst": Case("weighted_spanning_tree", f"weighted_spanning_tree(3, 5, {ARCS}, {WEIGHTS}, e, k)", GRAPH),
    "dwst": Case("weighted_spanning_tree", f"d_weighted_spanning_tree(3, 5, {ARCS}, {WEIGHTS}, r, e, k)", GRAPH),
    "network_flow": Case(
        "network_flow", "network_flow([| 1, 2 | 2, 3 | 1, 3 |], [2, 0, -2], w)", "impasse_network_flow"
    ),
    "network_flow_cost": Case(
        "network_flow",
        "network_flow_cost([| 1, 2 | 2, 3 | 1, 3 |], [2, 0, -2], [1, 1, 1], w, k)",
        "impasse_network_flow",
    ),
    # Floats.
    "piecewise_linear": Case(
        "piecewise_linear", "piecewise_linear(f, [0.0, 1.0, 2.0], [1.0, 0.0, 2.0]) <= 0.5", plain_only=FLOATS
    ),
    "piecewise_linear_non_continuous": Case(
        "piecewise_linear_non_continuous",
        "piecewise_linear(f, [0.0, 1.0], [1.0, 2.0], [1.0, 0.0], [2.0, 1.0]) <= 0.5",
        plain_only=FLOATS,
    ),
    "neural_net": Case(
        "neural_net",
        "neural_net([f], [1], [0.5], [2], [0.0, 0.1], [0.5, 0.2], [1, 1], [1, 1], NT_RELU)",
        plain_only=FLOATS,
    ),
    # A matrix made with `++`, which MiniZinc passes on unlike any other.
    "joined_different": Case("globals", "all_different(j, {0}) \\/ all_equal(j) \\/ all_different(j)", since=(2, 10)),
    "joined_order": Case("globals", "increasing(j) xor (strictly_increasing(j) \\/ member(j, r))", since=(2, 10)),
    "joined_extrema": Case(
        "globals", "maximum(r, j) \\/ minimum(r, j) \\/ nvalue(r, j) \\/ among(r, j, {0, 2})", since=(2, 10)
    ),
    "joined_counts": Case(
        "globals",
        "count_geq(j, 0, r) xor count_gt(j, 1, r) xor count_leq(j, 2, r) xor count_lt(j, 0, r) xor count_neq(j, 1, r)",
        since=(2, 10),
    ),
    "joined_cardinality": Case(
        "globals",
        "global_cardinality_closed(j, [0, 1], [r, 2]) \\/ global_cardinality(j, [2], [2], [3])",
        since=(2, 10),
    ),
    # Built-ins that our library redefines.
    "element_2d": Case("element", "m[r, k] = 2", "impasse_element_2d"),
    "element_2d_bool": Case("element", "c[r, k]", "impasse_element_2d"),
    "half_reification": Case("element", "n + 2 * k <= 3 \\/ (y[0] != y[1] /\\ y[2] < n)", "int_lin_le_imp"),
    "set_order": Case("element", "({} <= v[1] <-> 1 in v[2]) /\\ card(v[1] diff {2}) = r"),
    "set_operations": Case("element", "(k in v[1] union {4}) /\\ v[1] intersect v[2] subset {1, 2}"),
    "set_element_2d": Case("element", "[| v[1], {2} | {}, v[2] |][r, n] = {2}"),
    "arithmetic": Case("element", "y[0] div y[1] = n mod y[2] /\\ abs(n) * k = pow(y[1], 2)", "int_div"),
}
