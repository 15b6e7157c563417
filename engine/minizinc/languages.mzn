% The globals that list what is allowed: tables and decision diagrams.

%%% file fzn_table_int.mzn
predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: tuples) =
  if length(xs) = 0 then card(index_set_1of2(tuples)) > 0
  else impasse_table(impasse_list(xs), impasse_constants(tuples))
  endif;

%%% file fzn_table_int_reif.mzn
predicate fzn_table_int_reif(array[int] of var int: xs, array[int, int] of int: tuples, var bool: b) =
  if length(xs) = 0 then b <-> card(index_set_1of2(tuples)) > 0
  else impasse_table_reif(impasse_list(xs), impasse_constants(tuples), b)
  endif;

predicate fzn_table_int_imp(array[int] of var int: xs, array[int, int] of int: tuples, var bool: b) =
  if length(xs) = 0 then b -> card(index_set_1of2(tuples)) > 0
  else impasse_table_imp(impasse_list(xs), impasse_constants(tuples), b)
  endif;

%%% file fzn_table_bool.mzn
predicate fzn_table_bool(array[int] of var bool: xs, array[int, int] of bool: tuples) =
  if length(xs) = 0 then card(index_set_1of2(tuples)) > 0
  else impasse_table(impasse_list(xs), [bool2int(v) | v in tuples])
  endif;

%%% file fzn_table_bool_reif.mzn
predicate fzn_table_bool_reif(array[int] of var bool: xs, array[int, int] of bool: tuples, var bool: b) =
  if length(xs) = 0 then b <-> card(index_set_1of2(tuples)) > 0
  else impasse_table_reif(impasse_list(xs), [bool2int(v) | v in tuples], b)
  endif;

predicate fzn_table_bool_imp(array[int] of var bool: xs, array[int, int] of bool: tuples, var bool: b) =
  if length(xs) = 0 then b -> card(index_set_1of2(tuples)) > 0
  else impasse_table_imp(impasse_list(xs), [bool2int(v) | v in tuples], b)
  endif;

%%% file impasse_diagrams.mzn
% The root of a diagram is node 1, and the terminal node 0.

% For each edge, whether `xs` leads from the root along it.
function array[int] of var bool: impasse_edges_taken(
  array[int] of var int: xs, array[int] of int: level,
  array[int] of int: from, array[int] of set of int: label, array[int] of int: to
) :: promise_total =
  let {
    array[index_set(from)] of var bool: taken;
    array[int] of var bool: reached =
      [n = 1 \/ exists(e in index_set(from) where to[e] = n)(taken[e]) | n in index_set(level)];
    constraint forall(e in index_set(from))(
      taken[e] <-> reached[from[e]] /\ impasse_in(xs[level[from[e]]], label[e]));
  } in taken;

predicate impasse_reaches_terminal(array[int] of var bool: taken, array[int] of int: to) =
  exists(e in index_set(to) where to[e] = 0)(taken[e]);

predicate impasse_diagram(
  array[int] of var int: xs, array[int] of int: level,
  array[int] of int: from, array[int] of set of int: label, array[int] of int: to
) =
  let {
    array[int] of set of int: symbols = [impasse_possible(label[e], [xs[level[from[e]]]]) | e in index_set(from)];
  } in
  if forall(values in symbols)(impasse_is_listable(values)) then
    impasse_regular(impasse_list(xs), [v | e in index_set(from), s in symbols[e], v in [from[e], s, to[e]]], 1, [0])
  else impasse_reaches_terminal(impasse_edges_taken(xs, level, from, label, to), to)
  endif;

%%% file fzn_mdd.mzn
include "impasse_diagrams.mzn";
predicate fzn_mdd(
  array[int] of var int: xs, int: N, array[int] of int: level,
  int: E, array[int] of int: from, array[int] of set of int: label, array[int] of int: to
) =
  impasse_diagram(xs, level, from, label, to);

%%% file fzn_mdd_reif.mzn
include "impasse_diagrams.mzn";
predicate fzn_mdd_reif(
  array[int] of var int: xs, int: N, array[int] of int: level,
  int: E, array[int] of int: from, array[int] of set of int: label, array[int] of int: to, var bool: b
) =
  b <-> impasse_reaches_terminal(impasse_edges_taken(xs, level, from, label, to), to);

%%% file fzn_mdd_nondet.mzn
include "impasse_diagrams.mzn";
predicate fzn_mdd_nondet(
  array[int] of var int: xs, int: N, array[int] of int: level,
  int: E, array[int] of int: from, array[int] of set of int: label, array[int] of int: to
) =
  impasse_diagram(xs, level, from, label, to);

%%% file fzn_mdd_nondet_reif.mzn
include "impasse_diagrams.mzn";
predicate fzn_mdd_nondet_reif(
  array[int] of var int: xs, int: N, array[int] of int: level,
  int: E, array[int] of int: from, array[int] of set of int: label, array[int] of int: to, var bool: b
) =
  b <-> impasse_reaches_terminal(impasse_edges_taken(xs, level, from, label, to), to);

%%% file fzn_cost_mdd.mzn
include "impasse_diagrams.mzn";
predicate fzn_cost_mdd(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E, array[int] of int: from,
  array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, var int: total_cost
) =
  let { array[int] of set of int: symbols = [impasse_possible(label[e], [xs[level[from[e]]]]) | e in 1..E] } in
  if E > 0 /\ forall(values in symbols)(impasse_is_listable(values)) then
    forall(i in index_set(xs) where not has_bounds(xs[i]))(
      xs[i] in array_union([symbols[e] | e in 1..E where level[from[e]] = i]))
    /\ total_cost in length(xs) * min(cost)..length(xs) * max(cost)
    /\ impasse_cost_regular(
      impasse_list(xs), [v | e in 1..E, s in symbols[e], v in [from[e], s, to[e], cost[e]]], 1, [0], total_cost)
  else
    let { array[int] of var bool: taken = impasse_edges_taken(xs, level, from, label, to) } in
    impasse_reaches_terminal(taken, to) /\ total_cost = sum(e in 1..E)(cost[e] * taken[e])
  endif;

%%% file fzn_cost_mdd_reif.mzn
include "impasse_diagrams.mzn";
predicate fzn_cost_mdd_reif(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E, array[int] of int: from,
  array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, var int: total_cost, var bool: b
) =
  let { array[int] of var bool: taken = impasse_edges_taken(xs, level, from, label, to) } in
  b <-> impasse_reaches_terminal(taken, to) /\ total_cost = sum(e in 1..E)(cost[e] * taken[e]);
