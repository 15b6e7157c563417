% The globals on automata. State 0 of a deterministic one rejects.

%%% file impasse_automata.mzn
predicate impasse_dfa(array[int] of var int: xs, array[int, int] of int: d, int: q0, set of int: F) =
  impasse_regular(
    impasse_list(xs), [v | q in index_set_1of2(d), s in index_set_2of2(d) where d[q, s] > 0, v in [q, s, d[q, s]]],
    q0, [q | q in F]);

predicate impasse_nfa(array[int] of var int: xs, array[int, int] of set of int: d, int: q0, set of int: F) =
  impasse_regular(
    impasse_list(xs), [v | q in index_set_1of2(d), s in index_set_2of2(d), r in d[q, s], v in [q, s, r]],
    q0, [q | q in F]);

% `xs`, with each value outside `S` replaced by the one after `S`.
function array[int] of var int: impasse_symbols(array[int] of var int: xs, set of int: S) =
  [if x in S then x else max(S) + 1 endif | x in xs];

% `d`, with a row for state 0 and a column for the value after its symbols, which hold zeros.
function array[int, int] of int: impasse_completed(array[int, int] of int: d) =
  let {
    set of int: STATE = 0..max(index_set_1of2(d));
    set of int: SYMBOL = min(index_set_2of2(d))..max(index_set_2of2(d)) + 1;
  } in array2d(STATE, SYMBOL, [if q > 0 /\ s < max(SYMBOL) then d[q, s] else 0 endif | q in STATE, s in SYMBOL]);

% A larger automaton reads `xs` to its end, whatever it holds, and then one of two new symbols, which is the verdict.
predicate impasse_dfa_verdict(
  array[int] of var int: xs, array[int, int] of int: d, int: q0, set of int: F, var bool: b
) =
  let {
    array[int, int] of int: next = impasse_completed(d);
    int: no = max(index_set_2of2(next)) + 1;
    int: done = max(index_set_1of2(next)) + 1;
  } in
  impasse_regular(
    impasse_list(impasse_symbols(xs, index_set_2of2(d)) ++ [no + b]),
    impasse_constants(
      [v | q in index_set_1of2(next), s in index_set_2of2(next), v in [q, s, next[q, s]]]
      ++ [v | q in index_set_1of2(next), v in [q, no + (q in F), done]]),
    q0, [done]);

% Follows the set of all states in which the automaton can be.
predicate impasse_nfa_verdict(
  array[int] of var int: xs, array[int, int] of set of int: d, int: q0, set of int: F, var bool: b
) =
  let {
    set of int: STATE = index_set_1of2(d);
    array[STATE, STATE] of set of int: symbols =
      array2d(STATE, STATE, [{s | s in index_set_2of2(d) where r in d[q, s]} | q, r in STATE]);
    array[int] of var int: x = array1d(xs);
    array[0..length(x), STATE] of var bool: at;
  } in
  forall(q in STATE)(at[0, q] = (q = q0))
  /\ forall(i in index_set(x), r in STATE)(
    at[i, r] <-> exists(q in STATE where symbols[q, r] != {})(at[i - 1, q] /\ x[i] in symbols[q, r]))
  /\ (b <-> exists(q in F)(at[length(x), q]));

%%% file fzn_regular.mzn
include "impasse_automata.mzn";
predicate fzn_regular(array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F) =
  impasse_dfa(xs, d, q0, F);

%%% file fzn_regular_reif.mzn
include "impasse_automata.mzn";
predicate fzn_regular_reif(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F, var bool: b
) =
  impasse_dfa_verdict(xs, d, q0, F, b);

%%% file fzn_regular_set.mzn
include "impasse_automata.mzn";
predicate fzn_regular_set(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F
) =
  impasse_dfa(xs, d, q0, F);

% The standard file holds this older name too.
predicate fzn_regular(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F
) =
  impasse_dfa(xs, d, q0, F);

%%% file fzn_regular_set_reif.mzn
include "impasse_automata.mzn";
predicate fzn_regular_set_reif(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F, var bool: b
) =
  impasse_dfa_verdict(xs, d, q0, F, b);

predicate fzn_regular_reif(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F, var bool: b
) =
  impasse_dfa_verdict(xs, d, q0, F, b);

%%% file fzn_cost_regular.mzn
predicate fzn_cost_regular(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F,
  array[int, int] of int: cost, var int: total_cost
) =
  forall(x in xs)(x in 1..S) /\ total_cost in length(xs) * min(cost)..length(xs) * max(cost)
  /\ impasse_cost_regular(
    impasse_list(xs), [v | q in 1..Q, s in 1..S where d[q, s] > 0, v in [q, s, d[q, s], cost[q, s]]],
    q0, [q | q in F], total_cost);

%%% file fzn_cost_regular_reif.mzn
include "impasse_automata.mzn";
predicate fzn_cost_regular_reif(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F,
  array[int, int] of int: cost, var int: total_cost, var bool: b
) =
  let {
    array[int] of var int: x = impasse_symbols(xs, 1..S);
    array[int, int] of int: next = impasse_completed(d);
    array[int, int] of int: price = impasse_completed(cost);
    array[0..length(x)] of var 0..Q: state;
  } in
  state[0] = q0 /\ forall(i in index_set(x))(state[i] = next[state[i - 1], x[i]])
  /\ (b <-> state[length(x)] in F /\ total_cost = sum(i in index_set(x))(price[state[i - 1], x[i]]));

%%% file fzn_regular_nfa.mzn
include "impasse_automata.mzn";
predicate fzn_regular_nfa(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of set of int: d, int: q0, set of int: F
) =
  impasse_nfa(xs, d, q0, F);

%%% file fzn_regular_nfa_reif.mzn
include "impasse_automata.mzn";
predicate fzn_regular_nfa_reif(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of set of int: d, int: q0, set of int: F, var bool: b
) =
  impasse_nfa_verdict(xs, d, q0, F, b);

%%% file fzn_regular_nfa_set.mzn
include "impasse_automata.mzn";
predicate fzn_regular_nfa(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of set of int: d, int: q0, set of int: F
) =
  impasse_nfa(xs, d, q0, F);

%%% file fzn_regular_nfa_set_reif.mzn
include "impasse_automata.mzn";
predicate fzn_regular_nfa_reif(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of set of int: d, int: q0, set of int: F,
  var bool: b
) =
  impasse_nfa_verdict(xs, d, q0, F, b);
