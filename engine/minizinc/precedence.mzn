% The globals on the order in which values first occur.

%%% file fzn_value_precede_int.mzn
predicate fzn_value_precede_int(int: before, int: after, array[int] of var int: xs) =
  if before = after then forall(x in xs)(x != after) else impasse_precedence(impasse_list(xs), [before, after]) endif;

%%% file fzn_value_precede_chain_int.mzn
include "seq_precede_chain.mzn";
include "value_precede.mzn";
predicate fzn_value_precede_chain_int(array[int] of int: order, array[int] of var int: xs) =
  if card(array2set(order)) = length(order) then impasse_precedence(impasse_list(xs), impasse_constants(order))
  else forall(i in index_set(order) where i + 1 in index_set(order))(value_precede(order[i], order[i + 1], xs))
  endif;

%%% file fzn_seq_precede_chain_int.mzn
predicate fzn_seq_precede_chain_int(array[int] of var int: xs) =
  forall(x in xs)(x <= length(xs)) /\ impasse_precedence(impasse_list(xs), [v | v in 1..length(xs)]);

%%% file impasse_precedes.mzn
% For each place from 0, whether one of `flags` up to there is true.
function array[int] of var bool: impasse_any_so_far(array[int] of var bool: flags) :: promise_total =
  let {
    array[0..length(flags)] of var bool: seen;
    constraint not seen[0] /\ forall(i in index_set(flags))(seen[i] <-> seen[i - 1] \/ flags[i]);
  } in seen;

predicate impasse_precedes(array[int] of var bool: befores, array[int] of var bool: afters) =
  let { array[int] of var bool: seen = impasse_any_so_far(befores) } in
  forall(i in index_set(afters))(afters[i] -> seen[i - 1]);

%%% file fzn_value_precede_int_reif.mzn
include "impasse_precedes.mzn";
predicate fzn_value_precede_int_reif(int: before, int: after, array[int] of var int: xs, var bool: b) =
  b <-> impasse_precedes([x = before | x in xs], [x = after | x in xs]);

%%% file fzn_value_precede_set_reif.mzn
include "impasse_precedes.mzn";
% A set that holds both values counts for neither.
predicate fzn_value_precede_set_reif(int: before, int: after, array[int] of var set of int: xs, var bool: b) =
  b <-> impasse_precedes([before in x /\ not (after in x) | x in xs], [after in x /\ not (before in x) | x in xs]);

%%% file fzn_value_precede_chain_int_reif.mzn
include "value_precede.mzn";
predicate fzn_value_precede_chain_int_reif(array[int] of int: order, array[int] of var int: xs, var bool: b) =
  b <-> forall(i in index_set(order) where i + 1 in index_set(order))(value_precede(order[i], order[i + 1], xs));

%%% file fzn_value_precede_chain_set_reif.mzn
include "value_precede.mzn";
predicate fzn_value_precede_chain_set_reif(array[int] of int: order, array[int] of var set of int: xs, var bool: b) =
  b <-> forall(i in index_set(order) where i + 1 in index_set(order))(value_precede(order[i], order[i + 1], xs));

%%% file fzn_seq_precede_chain_int_reif.mzn
predicate fzn_seq_precede_chain_int_reif(array[int] of var int: xs, var bool: b) =
  let {
    array[int] of var int: x = array1d(xs);
    % The greatest value so far, capped at the length, which no valid value exceeds.
    array[0..length(x)] of var 0..length(x): top;
  } in
  top[0] = 0 /\ forall(i in index_set(x))(top[i] = max(top[i - 1], min(x[i], length(x))))
  /\ (b <-> forall(i in index_set(x))(x[i] <= top[i - 1] + 1));
