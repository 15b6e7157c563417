% Reified forms of our own predicates, for the globals that take an array of any shape.
%
% Given a matrix that was made with `++`, MiniZinc overlooks the reified form of a global and reifies the body of the
% plain one.

%%% file impasse_fallbacks.mzn
predicate impasse_all_different_reif(array[int] of var int: x, array[int] of int: except, var bool: b) =
  b <-> forall(i, j in index_set(x) where i < j)(x[i] != x[j] \/ x[i] in array2set(except));
predicate impasse_all_equal_reif(array[int] of var int: x, var bool: b) =
  b <-> forall(i in 2..length(x))(x[i - 1] = x[i]);
predicate impasse_ordered_reif(array[int] of var int: x, bool: strict, var bool: b) =
  b <-> forall(i in 2..length(x))(x[i - 1] + strict <= x[i]);
predicate impasse_member_reif(array[int] of var int: x, var int: value, var bool: b) = b <-> exists(v in x)(v = value);
predicate impasse_minimum_reif(array[int] of var int: x, var int: value, var bool: b) =
  array_int_minimum_reif(value, x, b);
predicate impasse_maximum_reif(array[int] of var int: x, var int: value, var bool: b) =
  array_int_maximum_reif(value, x, b);

function var int: impasse_count(array[int] of var int: x, array[int] of var int: values) :: promise_total =
  let { var 0..length(x): n; constraint impasse_count_eq(x, values, n) } in n;

predicate impasse_count_eq_reif(array[int] of var int: x, array[int] of var int: values, var int: n, var bool: b) =
  b <-> impasse_count(x, values) = n;
predicate impasse_count_ne_reif(array[int] of var int: x, array[int] of var int: values, var int: n, var bool: b) =
  b <-> impasse_count(x, values) != n;
predicate impasse_count_le_reif(array[int] of var int: x, array[int] of var int: values, var int: n, var bool: b) =
  b <-> impasse_count(x, values) <= n;
predicate impasse_count_lt_reif(array[int] of var int: x, array[int] of var int: values, var int: n, var bool: b) =
  b <-> impasse_count(x, values) < n;
predicate impasse_count_ge_reif(array[int] of var int: x, array[int] of var int: values, var int: n, var bool: b) =
  b <-> impasse_count(x, values) >= n;
predicate impasse_count_gt_reif(array[int] of var int: x, array[int] of var int: values, var int: n, var bool: b) =
  b <-> impasse_count(x, values) > n;

predicate impasse_n_values_reif(array[int] of var int: x, var int: n, var bool: b) =
  let { var 0..length(x): found } in impasse_n_values(x, found) /\ (b <-> n = found);

predicate impasse_cardinality_reif(
  array[int] of var int: x, array[int] of int: values, array[int] of var int: occurs, bool: closed, var bool: b
) =
  b <-> forall(i in index_set(values))(impasse_count(x, [values[i]]) = occurs[i])
    /\ forall(v in x where closed)(v in array2set(values));

predicate impasse_cardinality_between_reif(
  array[int] of var int: x, array[int] of int: values, array[int] of int: least, array[int] of int: most, bool: closed,
  var bool: b
) =
  b <-> forall(i in index_set(values))(impasse_count(x, [values[i]]) in least[i]..most[i])
    /\ forall(v in x where closed)(v in array2set(values));
