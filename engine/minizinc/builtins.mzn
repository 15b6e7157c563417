% Impasse's MiniZinc library: the predicates that its FlatZinc reader knows beyond the standard's.
%
% MiniZinc wants one file for each definition that a solver replaces. The sources in this folder group them by family;
% `impasse install-minizinc` cuts them apart at each `%%% file` line.
%
% A file replaces the standard one of its name in every release of MiniZinc. So it includes what that one includes,
% since models lean on that, and names its parameters as the newest release does, which finds a reified form by them.
% A predicate with neither a body nor a reified form may not stand under a `<->`. And no `promise_total` function
% returns a Boolean formula: MiniZinc would half-reify it, whatever the context of the call.

%%% file redefinitions.mzn
include "impasse_fallbacks.mzn";
include "nosets.mzn";

% Arrays are flat and lose their index sets in FlatZinc, so `width` and `start` carry what is needed of them.
predicate impasse_all_different(array[int] of var int: x, array[int] of int: except);
predicate impasse_all_equal(array[int] of var int: x);
predicate impasse_ordered(array[int] of var int: x, bool: strict);
predicate impasse_lex(array[int] of var int: rows, int: width, bool: strict, bool: columns_too);
predicate impasse_precedence(array[int] of var int: x, array[int] of int: values);
predicate impasse_table(array[int] of var int: x, array[int] of int: rows);
predicate impasse_table_reif(array[int] of var int: x, array[int] of int: rows, var bool: b);
predicate impasse_table_imp(array[int] of var int: x, array[int] of int: rows, var bool: b);
predicate impasse_regular(array[int] of var int: x, array[int] of int: triples, int: first, array[int] of int: finals);
predicate impasse_cost_regular(
  array[int] of var int: x, array[int] of int: quadruples, int: first, array[int] of int: finals, var int: cost);
predicate impasse_count_eq(array[int] of var int: x, array[int] of var int: values, var int: n);
predicate impasse_count_ne(array[int] of var int: x, array[int] of var int: values, var int: n);
predicate impasse_count_le(array[int] of var int: x, array[int] of var int: values, var int: n);
predicate impasse_count_lt(array[int] of var int: x, array[int] of var int: values, var int: n);
predicate impasse_count_ge(array[int] of var int: x, array[int] of var int: values, var int: n);
predicate impasse_count_gt(array[int] of var int: x, array[int] of var int: values, var int: n);
predicate impasse_n_values(array[int] of var int: x, var int: n);
predicate impasse_cardinality(
  array[int] of var int: x, array[int] of int: values, array[int] of var int: occurs, bool: closed);
predicate impasse_cardinality_between(
  array[int] of var int: x, array[int] of int: values, array[int] of int: least, array[int] of int: most, bool: closed);
predicate impasse_minimum(array[int] of var int: x, var int: value);
predicate impasse_maximum(array[int] of var int: x, var int: value);
predicate impasse_arg_min(array[int] of var int: x, int: start, var int: position);
predicate impasse_arg_max(array[int] of var int: x, int: start, var int: position);
predicate impasse_member(array[int] of var int: x, var int: value);
predicate impasse_element_2d(
  array[int] of var int: rows, int: width, int: row_start, var int: i, int: column_start, var int: j, var int: value);
predicate impasse_inverse(array[int] of var int: f, int: f_start, array[int] of var int: g, int: g_start);
predicate impasse_self_inverse(array[int] of var int: f, int: start);
predicate impasse_circuit(array[int] of var int: successors, int: start);
predicate impasse_reachable(
  array[int] of var bool: es, array[int] of var bool: ns, array[int] of int: from, array[int] of int: to, int: start,
  var int: root, bool: directed, bool: tree);
predicate impasse_network_flow(
  array[int] of var int: flows, array[int] of int: balances, array[int] of int: from, array[int] of int: to,
  int: start);
predicate impasse_no_overlap(
  array[int] of var int: origins, array[int] of var int: lengths, int: width, bool: zero_ignored);
predicate impasse_cumulative(
  array[int] of var int: origins, array[int] of var int: lengths, array[int] of var int: heights, var int: limit);
predicate impasse_optional_disjunctive(
  array[int] of var int: origins, array[int] of var bool: presences, array[int] of var int: lengths);
predicate impasse_optional_cumulative(
  array[int] of var int: origins, array[int] of var bool: presences, array[int] of var int: lengths,
  array[int] of var int: heights, var int: limit);
predicate impasse_alternative(
  array[int] of var int: origins, array[int] of var bool: presences, array[int] of var int: lengths,
  var int: origin, var bool: presence, var int: span_length);
predicate impasse_span(
  array[int] of var int: origins, array[int] of var bool: presences, array[int] of var int: lengths,
  var int: origin, var bool: presence, var int: span_length);
predicate impasse_bin_packing(array[int] of var int: bins, array[int] of int: sizes, int: limit);
predicate impasse_bin_loads(
  array[int] of var int: bins, array[int] of int: sizes, array[int] of var int: loads, int: start, bool: exact);
predicate impasse_knapsack(
  array[int] of var int: x, array[int] of int: weights, var int: weight, array[int] of int: profits, var int: profit);

function int: impasse_start(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;
function int: impasse_width(set of int: columns) = max(1, card(columns));

% A copy. MiniZinc can name in the FlatZinc, yet never declare, an array that was made with `++` and is passed on as is.
function array[int] of var int: impasse_list(array[$X] of var int: xs) = [x | x in xs];
function array[int] of int: impasse_constants(array[$X] of int: xs) = array1d(xs) ++ [];

% Those of `values` that some of `xs` can take, where their bounds tell.
function set of int: impasse_possible(set of int: values, array[int] of var int: xs) =
  if length(xs) = 0 then {}
  elseif forall(x in xs)(has_bounds(x)) then values intersect dom_array(xs)
  else values
  endif;

% Whether to list a set value by value. A wider one is tested by its ranges.
test impasse_is_listable(set of int: values) =
  if values = {} then true
  elseif min(values) = -infinity \/ max(values) = infinity then false
  else card(values) <= 1000 + 2 * length(set_to_ranges(values))
  endif;

% `x in values`, for which MiniZinc would list a finite set of several ranges.
predicate impasse_in(var int: x, set of int: values) =
  if impasse_is_listable(values) then x in values
  else let { array[int] of int: ends = set_to_ranges(values) } in
    exists(i in 1..length(ends) div 2)(x in ends[2 * i - 1]..ends[2 * i])
  endif;

% The form in nosets.mzn warns of each member of `x` that lies beyond the ends of `y`.
function var set of int: set_diff(var set of int: x, set of int: y) = x intersect (ub(x) diff y);

% The form in nosets.mzn leaves `b` free when `s` is empty.
predicate set_le_reif(set of int: s, var set of int: t, var bool: b) = b <-> s = t \/ s < t;

% Chuffed's search: `select` picks one of `x`, and the search at the same place runs to its end.
annotation priority_search(array[int] of var int: x, array[int] of ann: search, ann: select, ann: explore);
% Gecode's form of the standard annotation, with a first solution `y`.
annotation relax_and_reconstruct(array[int] of var int: x, int: percentage, array[int] of int: y);

% Half-reification: `b` implies the relation, which spares the propagation of its negation.
predicate int_eq_imp(var int: x, var int: y, var bool: b);
predicate int_ne_imp(var int: x, var int: y, var bool: b);
predicate int_le_imp(var int: x, var int: y, var bool: b);
predicate int_lt_imp(var int: x, var int: y, var bool: b);
predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate set_in_imp(var int: x, set of int: s, var bool: b);
predicate array_bool_and_imp(array[int] of var bool: xs, var bool: b);
predicate array_bool_or_imp(array[int] of var bool: xs, var bool: b);
predicate bool_clause_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);

%%% file redefinitions-2.0.mzn
predicate bool_clause_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);
predicate array_int_maximum(var int: m, array[int] of var int: xs) = impasse_maximum(impasse_list(xs), m);
predicate array_int_minimum(var int: m, array[int] of var int: xs) = impasse_minimum(impasse_list(xs), m);
predicate array_int_maximum_reif(var int: m, array[int] of var int: xs, var bool: b) =
  if length(xs) = 0 then not b else b <-> m = max(xs) endif;
predicate array_int_minimum_reif(var int: m, array[int] of var int: xs, var bool: b) =
  if length(xs) = 0 then not b else b <-> m = min(xs) endif;
% Every float predicate stays whole: the reader knows which floats it can take.
predicate array_float_maximum(var float: m, array[int] of var float: xs);
predicate array_float_minimum(var float: m, array[int] of var float: xs);

%%% file redefinitions-2.1.mzn
predicate float_in(var float: x, float: a, float: b) = x >= a /\ x <= b;
predicate impasse_float_among(var float: x, array[int] of float: values);
predicate impasse_float_among_reif(var float: x, array[int] of float: values, var bool: b);

% `x != c` leaves a hole in the domain whose two sides FlatZinc would print as `c`, so it is written out again.
predicate float_dom(var float: x, array[int] of float: as) =
  let { int: n = length(as) div 2 } in
  if forall(i in 1..n)(as[2 * i - 1] = as[2 * i]) then impasse_float_among(x, [as[2 * i] | i in 1..n])
  else
    if as[1] > (if has_bounds(x) then lb(x) else -infinity endif) then float_le(as[1], x) else true endif /\
    if as[2 * n] < (if has_bounds(x) then ub(x) else infinity endif) then float_le(x, as[2 * n]) else true endif /\
    forall(i in 1..n - 1)(
      let { float: below = as[2 * i]; float: above = as[2 * i + 1] } in
      if above - below <= 1e-15 * abs(above) + 1e-300 then float_lin_ne([1.0], [x], (below + above) / 2.0)
      else x <= below \/ x >= above endif)
  endif;

%%% file redefinitions-2.5.2.mzn
predicate array_var_int_element2d_nonshifted(var int: idx1, var int: idx2, array[int, int] of var int: xs, var int: y) =
  impasse_element_2d(
    impasse_list(xs), impasse_width(index_set_2of2(xs)),
    impasse_start(index_set_1of2(xs)), idx1, impasse_start(index_set_2of2(xs)), idx2, y);

predicate array_var_bool_element2d_nonshifted(
  var int: idx1, var int: idx2, array[int, int] of var bool: xs, var bool: y
) = array_var_int_element2d_nonshifted(idx1, idx2, xs, y);

predicate array_var_float_element2d_nonshifted(
  var int: idx1, var int: idx2, array[int, int] of var float: xs, var float: y
) = array_var_float_element(impasse_position(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), [x | x in xs], y);

predicate array_var_set_element2d_nonshifted(
  var int: idx1, var int: idx2, array[int, int] of var set of int: xs, var set of int: y
) = array_var_set_element(impasse_position(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), [x | x in xs], y);

function var int: impasse_position(var int: i, var int: j, set of int: rows, set of int: columns) =
  (i - min(rows)) * card(columns) + j - min(columns) + 1;
