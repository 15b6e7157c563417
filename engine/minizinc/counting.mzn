% The globals that count values.

%%% file fzn_count_eq.mzn
predicate fzn_count_eq(array[int] of var int: xs, var int: value, var int: n) =
  impasse_count_eq(impasse_list(xs), [value], n);

%%% file fzn_count_neq.mzn
include "count_fn.mzn";
predicate fzn_count_neq(array[int] of var int: xs, var int: value, var int: n) =
  impasse_count_ne(impasse_list(xs), [value], n);

%%% file fzn_count_geq.mzn
include "count_fn.mzn";
% MiniZinc's name compares `n` with the count, and ours the count with `n`.
predicate fzn_count_geq(array[int] of var int: xs, var int: value, var int: n) =
  impasse_count_le(impasse_list(xs), [value], n);

%%% file fzn_count_gt.mzn
include "count_fn.mzn";
predicate fzn_count_gt(array[int] of var int: xs, var int: value, var int: n) =
  impasse_count_lt(impasse_list(xs), [value], n);

%%% file fzn_count_leq.mzn
include "count_fn.mzn";
predicate fzn_count_leq(array[int] of var int: xs, var int: value, var int: n) =
  impasse_count_ge(impasse_list(xs), [value], n);

%%% file fzn_count_lt.mzn
include "count_fn.mzn";
predicate fzn_count_lt(array[int] of var int: xs, var int: value, var int: n) =
  impasse_count_gt(impasse_list(xs), [value], n);

%%% file fzn_among.mzn
predicate fzn_among(var int: n, array[int] of var int: xs, set of int: values) =
  let { set of int: counted = impasse_possible(values, impasse_list(xs)) } in
  if impasse_is_listable(counted) then impasse_count_eq(impasse_list(xs), [v | v in counted], n)
  else n = sum(x in xs)(impasse_in(x, counted))
  endif;

%%% file fzn_among_reif.mzn
include "fzn_among.mzn";
predicate fzn_among_reif(var int: n, array[int] of var int: xs, set of int: values, var bool: b) =
  let { var 0..length(xs): found } in fzn_among(found, impasse_list(xs), values) /\ (b <-> n = found);

%%% file fzn_nvalue.mzn
predicate fzn_nvalue(var int: n, array[int] of var int: xs) = impasse_n_values(impasse_list(xs), n);

%%% file fzn_global_cardinality.mzn
include "count.mzn";
predicate fzn_global_cardinality(
  array[int] of var int: xs, array[int] of int: cover, array[int] of var int: count
) =
  impasse_cardinality(impasse_list(xs), impasse_constants(cover), impasse_list(count), false);

%%% file fzn_global_cardinality_low_up.mzn
include "count_fn.mzn";
predicate fzn_global_cardinality_low_up(
  array[int] of var int: xs, array[int] of int: cover, array[int] of int: lower_bound, array[int] of int: upper_bound
) =
  impasse_cardinality_between(
    impasse_list(xs), impasse_constants(cover), impasse_constants(lower_bound), impasse_constants(upper_bound), false);

%%% file fzn_global_cardinality_closed.mzn
include "global_cardinality.mzn";
predicate fzn_global_cardinality_closed(
  array[int] of var int: xs, array[int] of int: cover, array[int] of var int: count
) =
  impasse_cardinality(impasse_list(xs), impasse_constants(cover), impasse_list(count), true);

%%% file fzn_global_cardinality_low_up_closed.mzn
include "global_cardinality_low_up.mzn";
predicate fzn_global_cardinality_low_up_closed(
  array[int] of var int: xs, array[int] of int: cover, array[int] of int: lower_bound, array[int] of int: upper_bound
) =
  impasse_cardinality_between(
    impasse_list(xs), impasse_constants(cover), impasse_constants(lower_bound), impasse_constants(upper_bound), true);

%%% file fzn_sliding_sum_reif.mzn
% The standard's form lets its partial sums take any values.
predicate fzn_sliding_sum_reif(int: low, int: up, int: window_size, array[int] of var int: xs, var bool: b) =
  b <-> forall(first in 1..length(xs) - window_size + 1)(
    sum(i in first..first + window_size - 1)(array1d(xs)[i]) in low..up);
