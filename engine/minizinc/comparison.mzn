% The globals on difference and order.

%%% file fzn_all_different_int.mzn
predicate fzn_all_different_int(array[int] of var int: xs) = impasse_all_different(impasse_list(xs), []);

%%% file fzn_alldifferent_except.mzn
include "global_cardinality_low_up.mzn";
% alldifferent_except_0 comes here too.
predicate fzn_alldifferent_except(array[int] of var int: xs, set of int: except) =
  let { set of int: free = impasse_possible(except, impasse_list(xs)) } in
  if impasse_is_listable(free) then impasse_all_different(impasse_list(xs), [v | v in free])
  else
    % One member of the set, which may be infinite, stands for all.
    let {
      set of int: natural = free intersect 0..infinity;
      int: proxy = if natural = {} then max(free) else min(natural) endif;
    } in impasse_all_different([if impasse_in(x, free) then proxy else x endif | x in xs], [proxy])
  endif;

%%% file fzn_alldifferent_except_reif.mzn
predicate fzn_alldifferent_except_reif(array[int] of var int: xs, set of int: except, var bool: b) =
  let { set of int: free = impasse_possible(except, impasse_list(xs)) } in
  b <-> forall(i, j in index_set(xs) where i < j)(xs[i] != xs[j] \/ impasse_in(xs[i], free));

%%% file fzn_all_equal_int.mzn
predicate fzn_all_equal_int(array[int] of var int: xs) = impasse_all_equal(impasse_list(xs));

%%% file fzn_increasing_int.mzn
predicate fzn_increasing_int(array[int] of var int: xs) = impasse_ordered(impasse_list(xs), false);

%%% file fzn_increasing_bool.mzn
predicate fzn_increasing_bool(array[int] of var bool: xs) = impasse_ordered(impasse_list(xs), false);

%%% file fzn_strictly_increasing_int.mzn
predicate fzn_strictly_increasing_int(array[int] of var int: xs) = impasse_ordered(impasse_list(xs), true);

%%% file fzn_decreasing_int.mzn
% From MiniZinc 2.8 on, the decreasing forms call the increasing ones.
predicate fzn_decreasing_int(array[int] of var int: xs) = impasse_ordered(reverse(xs), false);

%%% file fzn_decreasing_bool.mzn
predicate fzn_decreasing_bool(array[int] of var bool: xs) = impasse_ordered(reverse(xs), false);

%%% file fzn_strictly_decreasing_int.mzn
predicate fzn_strictly_decreasing_int(array[int] of var int: xs) = impasse_ordered(reverse(xs), true);

%%% file impasse_lex.mzn
% The lists are compared on their common length. `strict` says whether a tie there is too little.
predicate impasse_lex_pair(array[int] of var int: xs, array[int] of var int: ys, bool: strict) =
  let { int: n = min(length(xs), length(ys)) } in
  if n = 0 then not strict
  else impasse_lex([array1d(xs)[i] | i in 1..n] ++ [array1d(ys)[i] | i in 1..n], n, strict, false)
  endif;

predicate impasse_lex_columns(array[int, int] of var int: xs, bool: strict) =
  if length(xs) = 0 then not strict
  else
    impasse_lex([xs[i, j] | j in index_set_2of2(xs), i in index_set_1of2(xs)], card(index_set_1of2(xs)), strict, false)
  endif;

%%% file fzn_lex_less_int.mzn
include "impasse_lex.mzn";
predicate fzn_lex_less_int(array[int] of var int: xs, array[int] of var int: ys) =
  impasse_lex_pair(xs, ys, length(xs) >= length(ys));

%%% file fzn_lex_less_bool.mzn
include "impasse_lex.mzn";
predicate fzn_lex_less_bool(array[int] of var bool: xs, array[int] of var bool: ys) =
  impasse_lex_pair(xs, ys, length(xs) >= length(ys));

%%% file fzn_lex_lesseq_int.mzn
include "impasse_lex.mzn";
predicate fzn_lex_lesseq_int(array[int] of var int: xs, array[int] of var int: ys) =
  impasse_lex_pair(xs, ys, length(xs) > length(ys));

%%% file fzn_lex_lesseq_bool.mzn
include "impasse_lex.mzn";
predicate fzn_lex_lesseq_bool(array[int] of var bool: xs, array[int] of var bool: ys) =
  impasse_lex_pair(xs, ys, length(xs) > length(ys));

%%% file fzn_lex_chain_less_int.mzn
include "impasse_lex.mzn";
include "lex_less.mzn";
predicate fzn_lex_chain_less_int(array[int, int] of var int: xs) = impasse_lex_columns(xs, true);

%%% file fzn_lex_chain_less_bool.mzn
include "impasse_lex.mzn";
include "lex_less.mzn";
predicate fzn_lex_chain_less_bool(array[int, int] of var bool: xs) = impasse_lex_columns(xs, true);

%%% file fzn_lex_chain_lesseq_int.mzn
include "impasse_lex.mzn";
include "lex_lesseq.mzn";
predicate fzn_lex_chain_lesseq_int(array[int, int] of var int: xs) = impasse_lex_columns(xs, false);

%%% file fzn_lex_chain_lesseq_bool.mzn
include "impasse_lex.mzn";
include "lex_lesseq.mzn";
predicate fzn_lex_chain_lesseq_bool(array[int, int] of var bool: xs) = impasse_lex_columns(xs, false);

%%% file fzn_lex2.mzn
include "lex_chain_lesseq.mzn";
predicate fzn_lex2(array[int, int] of var int: xs) =
  impasse_lex(impasse_list(xs), impasse_width(index_set_2of2(xs)), false, true);

%%% file fzn_strict_lex2.mzn
include "lex_chain_less.mzn";
predicate fzn_strict_lex2(array[int, int] of var int: xs) =
  % Two empty rows, or two empty columns, are equal.
  if length(xs) = 0 then card(index_set_1of2(xs)) <= 1 /\ card(index_set_2of2(xs)) <= 1
  else impasse_lex(impasse_list(xs), impasse_width(index_set_2of2(xs)), true, true)
  endif;
