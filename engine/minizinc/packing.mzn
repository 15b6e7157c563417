% The globals of packing.

%%% file fzn_diffn.mzn
predicate fzn_diffn(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
) =
  impasse_no_overlap(
    [v | i in index_set(x), v in [x[i], y[i]]], [v | i in index_set(x), v in [dx[i], dy[i]]], 2, false);

%%% file fzn_diffn_k.mzn
predicate fzn_diffn_k(array[int, int] of var int: box_posn, array[int, int] of var int: box_size) =
  impasse_no_overlap(impasse_list(box_posn), impasse_list(box_size), impasse_width(index_set_2of2(box_posn)), false);

%%% file fzn_diffn_nonstrict.mzn
predicate fzn_diffn_nonstrict(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
) =
  impasse_no_overlap(
    [v | i in index_set(x), v in [x[i], y[i]]], [v | i in index_set(x), v in [dx[i], dy[i]]], 2, true);

%%% file fzn_diffn_nonstrict_k.mzn
predicate fzn_diffn_nonstrict_k(array[int, int] of var int: box_posn, array[int, int] of var int: box_size) =
  impasse_no_overlap(impasse_list(box_posn), impasse_list(box_size), impasse_width(index_set_2of2(box_posn)), true);

%%% file fzn_bin_packing.mzn
predicate fzn_bin_packing(int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  impasse_bin_packing(impasse_list(bin), impasse_constants(weight), capacity);

%%% file fzn_bin_packing_capa.mzn
predicate fzn_bin_packing_capa(array[int] of int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  impasse_bin_loads(
    impasse_list(bin), impasse_constants(weight), impasse_list(capacity), impasse_start(index_set(capacity)), false);

%%% file fzn_bin_packing_load.mzn
predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: weight) =
  impasse_bin_loads(
    impasse_list(bin), impasse_constants(weight), impasse_list(load), impasse_start(index_set(load)), true);

%%% file fzn_knapsack.mzn
predicate fzn_knapsack(
  array[int] of int: weight, array[int] of int: profit, array[int] of var int: xs,
  var int: total_weight, var int: total_profit
) =
  forall(x in xs)(x >= 0)
  /\ impasse_knapsack(
    impasse_list(xs), impasse_constants(weight), total_weight, impasse_constants(profit), total_profit);
