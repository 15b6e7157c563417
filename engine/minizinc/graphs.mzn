% The globals on graphs. The standard library builds the others from these: `connected` guesses a root, and the
% weighted forms add an equation, from which the solver reads the weights.

%%% file impasse_subgraphs.mzn
predicate impasse_rooted(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns, array[int] of var bool: es,
  bool: directed, bool: tree
) =
  root in index_set(ns) /\ impasse_reachable(
    [e | e in es], [n | n in ns], impasse_constants(from), impasse_constants(to), impasse_start(index_set(ns)),
    root, directed, tree);

% For each node, the edges that have it as their end in `ends`.
function array[int] of set of int: impasse_edges_at(set of int: NODE, array[int] of int: ends) =
  array1d(NODE, [{e | e in index_set(ends) where ends[e] = n} | n in NODE]);

% A tree out of the source that is also a tree into the sink.
predicate impasse_directed_path(
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_rooted(from, to, source, ns, es, true, true) /\ impasse_rooted(to, from, sink, ns, es, true, true);

% A tree whose nodes have two edges each, where being an end counts as one.
predicate impasse_undirected_path(
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  let {
    array[int] of set of int: leaving = impasse_edges_at(index_set(ns), from);
    array[int] of set of int: entering = impasse_edges_at(index_set(ns), to);
  } in
  impasse_rooted(from, to, source, ns, es, false, true) /\ ns[sink]
  /\ forall(n in index_set(ns))(
    sum(e in leaving[n] union entering[n])(es[e]) + (source = n) + (sink = n) = 2 * ns[n]);

% Flows without bounds stay in equations, from which the reader can infer some.
predicate impasse_flow(array[int, int] of int: arcs, array[int] of int: balance, array[int] of var int: flow) =
  let {
    set of int: ARC = index_set_1of2(arcs);
    array[ARC] of int: from = array1d(ARC, [arcs[a, 1] | a in ARC]);
    array[ARC] of int: to = array1d(ARC, [arcs[a, 2] | a in ARC]);
  } in
  if forall(a in ARC)(has_bounds(flow[a]) /\ {from[a], to[a]} subset index_set(balance)) then
    impasse_network_flow(
      impasse_list(flow), impasse_constants(balance), impasse_constants(from), impasse_constants(to),
      impasse_start(index_set(balance)))
  else
    forall(n in index_set(balance))(
      sum(a in ARC where from[a] = n)(flow[a]) - sum(a in ARC where to[a] = n)(flow[a]) = balance[n])
  endif;

%%% file fzn_reachable_enum.mzn
include "impasse_subgraphs.mzn";
include "subgraph.mzn";
predicate fzn_reachable(
  array[int] of int: from, array[int] of int: to, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_rooted(from, to, root, ns, es, false, false);

%%% file fzn_reachable_int.mzn
include "impasse_subgraphs.mzn";
include "subgraph.mzn";
predicate fzn_reachable(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_rooted(from, to, root, ns, es, false, false);

%%% file fzn_dreachable_enum.mzn
include "impasse_subgraphs.mzn";
include "subgraph.mzn";
predicate fzn_dreachable(
  array[int] of int: from, array[int] of int: to, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_rooted(from, to, root, ns, es, true, false);

%%% file fzn_dreachable_int.mzn
include "impasse_subgraphs.mzn";
include "subgraph.mzn";
predicate fzn_dreachable(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_rooted(from, to, root, ns, es, true, false);

%%% file fzn_tree_enum.mzn
include "impasse_subgraphs.mzn";
predicate fzn_tree(
  array[int] of int: from, array[int] of int: to, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_rooted(from, to, root, ns, es, false, true);

%%% file fzn_tree_int.mzn
include "impasse_subgraphs.mzn";
include "subgraph.mzn";
predicate fzn_tree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_rooted(from, to, root, ns, es, false, true);

%%% file fzn_dtree_enum.mzn
include "impasse_subgraphs.mzn";
include "subgraph.mzn";
predicate fzn_dtree(
  array[int] of int: from, array[int] of int: to, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_rooted(from, to, root, ns, es, true, true);

%%% file fzn_dtree_int.mzn
include "impasse_subgraphs.mzn";
include "subgraph.mzn";
predicate fzn_dtree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_rooted(from, to, root, ns, es, true, true);

%%% file fzn_path_enum.mzn
include "impasse_subgraphs.mzn";
include "subgraph.mzn";
include "tree.mzn";
predicate fzn_path(
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_undirected_path(from, to, source, sink, ns, es);

%%% file fzn_path_int.mzn
include "impasse_subgraphs.mzn";
include "subgraph.mzn";
include "tree.mzn";
predicate fzn_path(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_undirected_path(from, to, source, sink, ns, es);

%%% file fzn_dpath_enum.mzn
include "impasse_subgraphs.mzn";
include "subgraph.mzn";
include "tree.mzn";
predicate fzn_dpath(
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_directed_path(from, to, source, sink, ns, es);

%%% file fzn_dpath_int.mzn
include "impasse_subgraphs.mzn";
include "subgraph.mzn";
include "tree.mzn";
predicate fzn_dpath(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_directed_path(from, to, source, sink, ns, es);

%%% file fzn_network_flow.mzn
include "impasse_subgraphs.mzn";
predicate fzn_network_flow(
  array[int, 1..2] of int: arcs, array[int] of int: balance, array[int] of var int: flow
) =
  impasse_flow(arcs, balance, flow);

%%% file fzn_network_flow_cost.mzn
include "impasse_subgraphs.mzn";
predicate fzn_network_flow_cost(
  array[int, 1..2] of int: arcs, array[int] of int: balance, array[int] of int: weight, array[int] of var int: flow,
  var int: total_cost
) =
  impasse_flow(arcs, balance, flow) /\ total_cost = sum(a in index_set(flow))(weight[a] * flow[a]);
