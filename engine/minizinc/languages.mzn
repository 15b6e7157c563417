% The globals that list what is allowed: tables, automata and decision diagrams.

%%% file fzn_table_int.mzn
predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: t) =
  if length(x) = 0 then card(index_set_1of2(t)) > 0 else impasse_table(x, array1d(t)) endif;

%%% file fzn_table_bool.mzn
predicate fzn_table_bool(array[int] of var bool: x, array[int, int] of bool: t) =
  if length(x) = 0 then card(index_set_1of2(t)) > 0 else impasse_table(x, [bool2int(v) | v in t]) endif;

%%% file fzn_regular.mzn
predicate fzn_regular(array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F) =
  impasse_regular(xs, [v | q in 1..Q, s in 1..S where d[q, s] > 0, v in [q, s, d[q, s]]], q0, [q | q in F]);

%%% file fzn_regular_set.mzn
predicate fzn_regular_set(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F
) =
  impasse_regular(xs, [v | q in 1..Q, s in S where d[q, s] > 0, v in [q, s, d[q, s]]], q0, [q | q in F]);

% The standard file holds this older name too.
predicate fzn_regular(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F
) =
  fzn_regular_set(xs, Q, S, d, q0, F);

%%% file fzn_regular_nfa.mzn
predicate fzn_regular_nfa(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of set of int: d, int: q0, set of int: F
) =
  impasse_regular(xs, [v | q in 1..Q, s in 1..S, r in d[q, s], v in [q, s, r]], q0, [q | q in F]);

%%% file fzn_regular_nfa_set.mzn
predicate fzn_regular_nfa(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of set of int: d, int: q0, set of int: F
) =
  impasse_regular(xs, [v | q in 1..Q, s in S, r in d[q, s], v in [q, s, r]], q0, [q | q in F]);

%%% file fzn_mdd.mzn
% The root is node 1, and the terminal node 0.
predicate fzn_mdd(
  array[int] of var int: x, int: N, array[int] of int: level,
  int: E, array[int] of int: tail, array[int] of set of int: label, array[int] of int: head
) =
  impasse_regular(x, [v | e in 1..E, s in label[e], v in [tail[e], s, head[e]]], 1, [0]);

%%% file fzn_mdd_nondet.mzn
% The root is node 1, and the terminal node 0.
predicate fzn_mdd_nondet(
  array[int] of var int: x, int: N, array[int] of int: level,
  int: E, array[int] of int: tail, array[int] of set of int: label, array[int] of int: head
) =
  impasse_regular(x, [v | e in 1..E, s in label[e], v in [tail[e], s, head[e]]], 1, [0]);
