% The globals on difference and order.

%%% file fzn_all_different_int.mzn
predicate fzn_all_different_int(array[int] of var int: x) = impasse_all_different(x, []);

%%% file fzn_alldifferent_except.mzn
% alldifferent_except_0 comes here too.
predicate fzn_alldifferent_except(array[int] of var int: x, set of int: except) =
  impasse_all_different(x, [v | v in except]);

%%% file fzn_all_equal_int.mzn
predicate fzn_all_equal_int(array[int] of var int: x) = impasse_all_equal(x);

%%% file fzn_increasing_int.mzn
predicate fzn_increasing_int(array[int] of var int: x) = impasse_ordered(x, false);

%%% file fzn_decreasing_int.mzn
predicate fzn_decreasing_int(array[int] of var int: x) = impasse_ordered(reverse(x), false);

%%% file fzn_increasing_bool.mzn
predicate fzn_increasing_bool(array[int] of var bool: x) = impasse_ordered(x, false);

%%% file fzn_decreasing_bool.mzn
predicate fzn_decreasing_bool(array[int] of var bool: x) = impasse_ordered(reverse(x), false);

%%% file fzn_strictly_increasing_int.mzn
predicate fzn_strictly_increasing_int(array[int] of var int: x) = impasse_ordered(x, true);

%%% file fzn_strictly_decreasing_int.mzn
predicate fzn_strictly_decreasing_int(array[int] of var int: x) = impasse_ordered(reverse(x), true);

%%% file impasse_lex.mzn
% The lists are compared on their common length. `strict` says whether a tie there is too little.
predicate impasse_lex_pair(array[int] of var int: x, array[int] of var int: y, bool: strict) =
  let { int: n = min(length(x), length(y)) } in
  if n = 0 then not strict
  else impasse_lex([array1d(x)[i] | i in 1..n] ++ [array1d(y)[i] | i in 1..n], n, strict, false)
  endif;

predicate impasse_lex_columns(array[int, int] of var int: a, bool: strict) =
  if length(a) = 0 then not strict
  else impasse_lex([a[i, j] | j in index_set_2of2(a), i in index_set_1of2(a)], card(index_set_1of2(a)), strict, false)
  endif;

%%% file fzn_lex_less_int.mzn
include "impasse_lex.mzn";
predicate fzn_lex_less_int(array[int] of var int: x, array[int] of var int: y) =
  impasse_lex_pair(x, y, length(x) >= length(y));

%%% file fzn_lex_lesseq_int.mzn
include "impasse_lex.mzn";
predicate fzn_lex_lesseq_int(array[int] of var int: x, array[int] of var int: y) =
  impasse_lex_pair(x, y, length(x) > length(y));

%%% file fzn_lex_chain_less_int.mzn
include "impasse_lex.mzn";
predicate fzn_lex_chain_less_int(array[int, int] of var int: a) = impasse_lex_columns(a, true);

%%% file fzn_lex_chain_lesseq_int.mzn
include "impasse_lex.mzn";
predicate fzn_lex_chain_lesseq_int(array[int, int] of var int: a) = impasse_lex_columns(a, false);

%%% file fzn_lex_less_bool.mzn
include "impasse_lex.mzn";
predicate fzn_lex_less_bool(array[int] of var bool: x, array[int] of var bool: y) =
  impasse_lex_pair(x, y, length(x) >= length(y));

%%% file fzn_lex_lesseq_bool.mzn
include "impasse_lex.mzn";
predicate fzn_lex_lesseq_bool(array[int] of var bool: x, array[int] of var bool: y) =
  impasse_lex_pair(x, y, length(x) > length(y));

%%% file fzn_lex_chain_less_bool.mzn
include "impasse_lex.mzn";
predicate fzn_lex_chain_less_bool(array[int, int] of var bool: a) = impasse_lex_columns(a, true);

%%% file fzn_lex_chain_lesseq_bool.mzn
include "impasse_lex.mzn";
predicate fzn_lex_chain_lesseq_bool(array[int, int] of var bool: a) = impasse_lex_columns(a, false);

%%% file fzn_lex2.mzn
predicate fzn_lex2(array[int, int] of var int: x) =
  impasse_lex(array1d(x), impasse_width(index_set_2of2(x)), false, true);

%%% file fzn_strict_lex2.mzn
predicate fzn_strict_lex2(array[int, int] of var int: x) =
  % Two empty rows, or two empty columns, are equal.
  if length(x) = 0 then card(index_set_1of2(x)) <= 1 /\ card(index_set_2of2(x)) <= 1
  else impasse_lex(array1d(x), impasse_width(index_set_2of2(x)), true, true)
  endif;

%%% file fzn_value_precede_int.mzn
predicate fzn_value_precede_int(int: s, int: t, array[int] of var int: x) =
  if s = t then forall(v in x)(v != s) else impasse_precedence(x, [s, t]) endif;

%%% file fzn_value_precede_chain_int.mzn
include "fzn_value_precede_int.mzn";
predicate fzn_value_precede_chain_int(array[int] of int: chain, array[int] of var int: x) =
  if card(array2set(chain)) = length(chain) then impasse_precedence(x, chain)
  else forall(i in index_set(chain) where i < max(index_set(chain)))(fzn_value_precede_int(chain[i], chain[i + 1], x))
  endif;

%%% file fzn_seq_precede_chain_int.mzn
predicate fzn_seq_precede_chain_int(array[int] of var int: x) =
  forall(v in x)(v <= length(x)) /\ impasse_precedence(x, [v | v in 1..length(x)]);
