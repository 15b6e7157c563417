% `circuit` and `subcircuit`, plain and reified.

%%% file fzn_circuit.mzn
include "all_different.mzn";
% A self-loop would leave its node out of the cycle.
predicate fzn_circuit(array[int] of var int: xs) =
  if length(xs) = 0 then true
  else forall(i in index_set(xs))(xs[i] != i) /\ impasse_circuit(impasse_list(xs), min(index_set(xs)))
  endif;

%%% file fzn_subcircuit.mzn
include "alldifferent.mzn";
% impasse_circuit wants exactly one cycle. Two spare nodes form it when all of `xs` are self-loops.
predicate fzn_subcircuit(array[int] of var int: xs) =
  if length(xs) = 0 then true
  else
    let { int: last = max(index_set(xs)); array[1..2] of var last + 1..last + 2: spare } in
    forall(x in xs)(x in index_set(xs)) /\ impasse_circuit(impasse_list(xs ++ spare), min(index_set(xs)))
  endif;

%%% file impasse_cycles.mzn
% `xs` where `b` holds, and else `otherwise`. A whole constraint on the copy, which `otherwise` meets, is half-reified.
function array[int] of var int: impasse_successors_if(
  var bool: b, array[int] of var int: xs, array[int] of int: otherwise
) =
  let {
    set of int: NODE = index_set(xs);
    array[NODE] of var NODE: copy;
    constraint forall(i in NODE)((b -> copy[i] = xs[i]) /\ (b \/ copy[i] = otherwise[i - min(NODE) + 1]));
  } in copy;

% The node after each number of steps from `first`. A successor that is no node gives way to the nearest one.
function array[int] of var int: impasse_walk(array[int] of var int: xs, var int: first) :: promise_total =
  let {
    set of int: NODE = index_set(xs);
    array[NODE] of var int: next = array1d(NODE, [max(min(NODE), min(x, max(NODE))) | x in xs]);
    array[0..card(NODE)] of var NODE: walk;
    constraint walk[0] = first /\ forall(k in 1..card(NODE))(walk[k] = next[walk[k - 1]]);
  } in walk;

% All successors are nodes, and the walk from the node `first` comes back after `size` steps and no sooner.
predicate impasse_returns_after(array[int] of var int: xs, var int: first, var int: size) =
  let { array[int] of var int: walk = impasse_walk(xs, first) } in
  forall(x in xs)(x in index_set(xs)) /\ forall(k in 1..length(xs))(k <= size -> (walk[k] = first <-> k = size));

%%% file fzn_circuit_reif.mzn
include "fzn_circuit.mzn";
include "impasse_cycles.mzn";
predicate fzn_circuit_imp(array[int] of var int: xs, var bool: b) =
  if length(xs) <= 1 then b -> length(xs) = 0
  else
    let { int: first = min(index_set(xs)) } in
    fzn_circuit(impasse_successors_if(b, xs, [first + i mod length(xs) | i in 1..length(xs)]))
  endif;

% The walk decides `b`; the whole constraint prunes once it is true.
predicate fzn_circuit_reif(array[int] of var int: xs, var bool: b) =
  if length(xs) <= 1 then b <-> length(xs) = 0
  else fzn_circuit_imp(xs, b) /\ (b <-> impasse_returns_after(xs, min(index_set(xs)), length(xs)))
  endif;

%%% file fzn_subcircuit_reif.mzn
include "alldifferent.mzn";
include "fzn_subcircuit.mzn";
include "impasse_cycles.mzn";
predicate fzn_subcircuit_imp(array[int] of var int: xs, var bool: b) =
  if length(xs) = 0 then true else fzn_subcircuit(impasse_successors_if(b, xs, [i | i in index_set(xs)])) endif;

predicate fzn_subcircuit_reif(array[int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b
  else
    let {
      array[int] of var int: visited = [bool2int(xs[i] != i) | i in index_set(xs)];
      var index_set(xs): first;
    } in
    fzn_subcircuit_imp(xs, b) /\ impasse_arg_max(visited, min(index_set(xs)), first)
    /\ (b <-> impasse_returns_after(xs, first, sum(visited)))
  endif;
