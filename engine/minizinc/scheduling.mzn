% The globals of scheduling. A task that may be absent arrives with its presence.

%%% file fzn_cumulative.mzn
predicate fzn_cumulative(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: resource, var int: capacity
) =
  capacity >= 0 /\ impasse_cumulative(impasse_list(start), impasse_list(duration), impasse_list(resource), capacity);

%%% file fzn_disjunctive.mzn
predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
  forall(d in duration)(d >= 0) /\ impasse_no_overlap(impasse_list(start), impasse_list(duration), 1, true);

%%% file fzn_disjunctive_strict.mzn
predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
  forall(d in duration)(d >= 0) /\ impasse_no_overlap(impasse_list(start), impasse_list(duration), 1, false);

%%% file impasse_optional.mzn
% The start of each task, which is of no account while the task is absent.
function array[int] of var int: impasse_origins(array[int] of var opt int: start) =
  [if is_fixed(occurs(s)) /\ not fix(occurs(s)) then 0 else deopt(s) endif | s in start];

function array[int] of var bool: impasse_presences(array[int] of var opt int: start) = [occurs(s) | s in start];

predicate impasse_optional_no_overlap(array[int] of var opt int: start, array[int] of var int: duration) =
  impasse_optional_disjunctive(impasse_origins(start), impasse_presences(start), impasse_list(duration));

%%% file fzn_disjunctive_opt.mzn
include "impasse_optional.mzn";
predicate fzn_disjunctive_opt(array[int] of var opt int: start, array[int] of var int: duration) =
  impasse_optional_no_overlap(start, duration);

%%% file fzn_disjunctive_strict_opt.mzn
include "impasse_optional.mzn";
predicate fzn_disjunctive_strict_opt(array[int] of var opt int: start, array[int] of var int: duration) =
  let {
    array[int] of var int: origin = array1d(index_set(start), impasse_origins(start));
    set of int: instants = {i | i in index_set(start) where not has_bounds(duration[i]) \/ lb(duration[i]) <= 0};
  } in
  forall(d in duration)(d >= 0) /\ impasse_optional_no_overlap(start, duration)
  % That lets a task of no length be anywhere, but here it may not be inside another.
  /\ forall(i in instants, j in index_set(start) where i != j)(
    absent(start[i]) \/ absent(start[j]) \/ duration[i] > 0
    \/ origin[i] <= origin[j] \/ origin[j] + duration[j] <= origin[i]);

%%% file fzn_cumulative_opt.mzn
include "impasse_optional.mzn";
predicate fzn_cumulative_opt(
  array[int] of var opt int: start, array[int] of var int: duration, array[int] of var int: resource, var int: capacity
) =
  capacity >= 0
  /\ impasse_optional_cumulative(
    impasse_origins(start), impasse_presences(start), impasse_list(duration), impasse_list(resource), capacity);

%%% file fzn_alternative.mzn
include "impasse_optional.mzn";
include "span.mzn";
predicate fzn_alternative(
  var opt int: span_start, var int: span_duration, array[int] of var opt int: start, array[int] of var int: duration
) =
  impasse_alternative(
    impasse_origins(start), impasse_presences(start), impasse_list(duration),
    impasse_origins([span_start])[1], occurs(span_start), span_duration);

%%% file fzn_span.mzn
include "impasse_optional.mzn";
predicate fzn_span(
  var opt int: span_start, var int: span_duration, array[int] of var opt int: start, array[int] of var int: duration
) =
  impasse_span(
    impasse_origins(start), impasse_presences(start), impasse_list(duration),
    impasse_origins([span_start])[1], occurs(span_start), span_duration);

%%% file fzn_span_reif.mzn
include "impasse_optional.mzn";
% The standard's form is false whenever all tasks are absent.
predicate fzn_span_reif(
  var opt int: span_start, var int: span_duration, array[int] of var opt int: start, array[int] of var int: duration,
  var bool: b
) =
  let {
    var int: first = impasse_origins([span_start])[1];
    var int: last = first + span_duration;
    set of int: TASK = index_set(start);
    array[TASK] of var int: origin = array1d(TASK, impasse_origins(start));
  } in
  b <-> (absent(span_start) /\ forall(s in start)(absent(s)) /\ span_duration = 0)
    \/ (occurs(span_start)
      /\ forall(i in TASK)(occurs(start[i]) -> first <= origin[i] /\ origin[i] + duration[i] <= last)
      /\ exists(i in TASK)(occurs(start[i]) /\ origin[i] = first)
      /\ exists(i in TASK)(occurs(start[i]) /\ origin[i] + duration[i] = last));
