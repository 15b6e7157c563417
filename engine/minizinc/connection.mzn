% The globals on positions and permutations.

%%% file fzn_arg_min_int.mzn
% Before MiniZinc 2.9, arg_min.mzn calls a function of this file without including it.
include "arg_max.mzn";
predicate fzn_minimum_arg_int(array[int] of var int: xs, var int: idx) =
  impasse_arg_min(impasse_list(xs), impasse_start(index_set(xs)), idx);

% The standard library has no reified form, nor a file for one.
predicate fzn_minimum_arg_int_reif(array[int] of var int: xs, var int: idx, var bool: b) =
  if length(xs) = 0 then not b
  else let { var index_set(xs): found } in fzn_minimum_arg_int(xs, found) /\ (b <-> idx = found)
  endif;

%%% file fzn_arg_min_bool.mzn
predicate fzn_minimum_arg_bool(array[int] of var bool: xs, var int: idx) =
  impasse_arg_min(impasse_list(xs), impasse_start(index_set(xs)), idx);

predicate fzn_minimum_arg_bool_reif(array[int] of var bool: xs, var int: idx, var bool: b) =
  if length(xs) = 0 then not b
  else let { var index_set(xs): found } in fzn_minimum_arg_bool(xs, found) /\ (b <-> idx = found)
  endif;

%%% file fzn_arg_max_int.mzn
predicate fzn_maximum_arg_int(array[int] of var int: xs, var int: idx) =
  impasse_arg_max(impasse_list(xs), impasse_start(index_set(xs)), idx);

predicate fzn_maximum_arg_int_reif(array[int] of var int: xs, var int: idx, var bool: b) =
  if length(xs) = 0 then not b
  else let { var index_set(xs): found } in fzn_maximum_arg_int(xs, found) /\ (b <-> idx = found)
  endif;

%%% file fzn_arg_max_bool.mzn
predicate fzn_maximum_arg_bool(array[int] of var bool: xs, var int: idx) =
  impasse_arg_max(impasse_list(xs), impasse_start(index_set(xs)), idx);

predicate fzn_maximum_arg_bool_reif(array[int] of var bool: xs, var int: idx, var bool: b) =
  if length(xs) = 0 then not b
  else let { var index_set(xs): found } in fzn_maximum_arg_bool(xs, found) /\ (b <-> idx = found)
  endif;

%%% file fzn_member_int.mzn
predicate fzn_member_int(array[int] of var int: x, var int: y) = impasse_member(impasse_list(x), y);

%%% file fzn_member_bool.mzn
predicate fzn_member_bool(array[int] of var bool: x, var bool: y) = impasse_member(impasse_list(x), y);

%%% file fzn_inverse.mzn
predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  if length(f) != length(invf) then false
  else
    impasse_inverse(impasse_list(f), impasse_start(index_set(f)), impasse_list(invf), impasse_start(index_set(invf)))
  endif;

%%% file fzn_symmetric_all_different.mzn
include "all_different.mzn";
include "inverse.mzn";
predicate fzn_symmetric_all_different(array[int] of var int: xs) =
  impasse_self_inverse(impasse_list(xs), impasse_start(index_set(xs)));

%%% file fzn_symmetric_all_different_reif.mzn
include "all_different.mzn";
% The standard's form accepts a value that is no index.
predicate fzn_symmetric_all_different_reif(array[int] of var int: xs, var bool: b) =
  b <-> forall(x in xs)(x in index_set(xs)) /\ forall(i, j in index_set(xs) where i < j)(xs[i] = j <-> xs[j] = i);
