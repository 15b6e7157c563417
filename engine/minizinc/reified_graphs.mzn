% The reified forms of the globals on graphs, which the standard library refuses.
%
% The standard guesses a spanning tree, and a guess cannot be negated. Here the selected nodes and edges determine
% everything, at a size of nodes times edges.

%%% file impasse_graphs.mzn
include "impasse_subgraphs.mzn";

% For each node, whether the selected edges lead to it from one of `roots`.
function array[int] of var bool: impasse_reached(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: roots, array[int] of var bool: es
) :: promise_total =
  let {
    set of int: NODE = index_set(roots);
    array[NODE] of set of int: entering = impasse_edges_at(NODE, to);
    int: longest = max(0, card(NODE) - 1);
    array[0..longest, NODE] of var bool: within;
    constraint forall(n in NODE)(within[0, n] = roots[n]);
    constraint forall(k in 1..longest, n in NODE)(
      within[k, n] <-> within[k - 1, n] \/ exists(e in entering[n])(es[e] /\ within[k - 1, from[e]]));
  } in array1d(NODE, [within[longest, n] | n in NODE]);

% The selected edges join selected nodes, and lead to each of those from one of `roots`.
predicate impasse_spans(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: roots,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  let { array[int] of var bool: reached = impasse_reached(from, to, roots, es) } in
  forall(e in index_set(es))(es[e] -> ns[from[e]] /\ ns[to[e]]) /\ forall(n in index_set(ns))(ns[n] -> reached[n]);

predicate impasse_dreaches(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns, array[int] of var bool: es
) =
  ns[root] /\ impasse_spans(from, to, array1d(index_set(ns), [root = n | n in index_set(ns)]), ns, es);

predicate impasse_reaches(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_dreaches(from ++ to, to ++ from, root, ns, es ++ es);

% In a connected graph any node serves as the root, and so the first does.
predicate impasse_connected(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) =
  let {
    set of int: NODE = index_set(ns);
    array[int] of var bool: is_first = [ns[n] /\ not exists(m in NODE where m < n)(ns[m]) | n in NODE];
  } in
  exists(ns) /\ impasse_spans(from ++ to, to ++ from, array1d(NODE, is_first), ns, es ++ es);

% With this many edges, a connected graph is a tree.
predicate impasse_is_minimal(array[int] of var bool: ns, array[int] of var bool: es) = sum(es) = sum(ns) - 1;

predicate impasse_weighs(array[int] of int: w, array[int] of var bool: es, var int: weight) =
  weight = sum(e in index_set(es))(w[e] * es[e]);

% A path is a tree whose nodes have two edges each, where being an end counts as one.
predicate impasse_path(
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  impasse_reaches(from, to, source, ns, es) /\ impasse_is_minimal(ns, es) /\ ns[sink]
  /\ forall(n in index_set(ns))(
    sum(e in index_set(es) where n in {from[e], to[e]})(es[e]) + (source = n) + (sink = n) = 2 * ns[n]);

%%% file fzn_dreachable_enum_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_dreachable_reif(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: b
) =
  b <-> impasse_dreaches(from, to, root, ns, es);

%%% file fzn_dreachable_int_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_dreachable_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: b
) =
  b <-> impasse_dreaches(from, to, root, ns, es);

%%% file fzn_reachable_enum_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_reachable_reif(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns, array[int] of var bool: es,
  var bool: b
) =
  b <-> impasse_reaches(from, to, root, ns, es);

%%% file fzn_connected_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_connected_reif(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es, var bool: b
) =
  b <-> impasse_connected(from, to, ns, es);

%%% file fzn_dconnected_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_dconnected_reif(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es, var bool: b
) =
  b <-> exists(root in index_set(ns))(impasse_dreaches(from, to, root, ns, es));

%%% file fzn_dtree_enum_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_dtree_reif(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: b
) =
  b <-> impasse_dreaches(from, to, root, ns, es) /\ impasse_is_minimal(ns, es);

%%% file fzn_dtree_int_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_dtree_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: b
) =
  b <-> impasse_dreaches(from, to, root, ns, es) /\ impasse_is_minimal(ns, es);

%%% file fzn_tree_enum_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_tree_reif(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: b
) =
  b <-> impasse_reaches(from, to, root, ns, es) /\ impasse_is_minimal(ns, es);

%%% file fzn_tree_int_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_tree_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: b
) =
  b <-> impasse_reaches(from, to, root, ns, es) /\ impasse_is_minimal(ns, es);

%%% file fzn_dpath_enum_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_dpath_reif(
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: b
) =
  b <-> impasse_dreaches(from, to, source, ns, es) /\ impasse_dreaches(to, from, sink, ns, es)
    /\ impasse_is_minimal(ns, es);

%%% file fzn_path_enum_reif.mzn
include "impasse_graphs.mzn";
include "subgraph.mzn";
include "tree.mzn";
predicate fzn_path_reif(
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink, array[int] of var bool: ns,
  array[int] of var bool: es, var bool: b
) =
  b <-> impasse_path(from, to, source, sink, ns, es);

%%% file fzn_path_int_reif.mzn
include "impasse_graphs.mzn";
include "subgraph.mzn";
include "tree.mzn";
predicate fzn_path_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es, var bool: b
) =
  b <-> impasse_path(from, to, source, sink, ns, es);

%%% file fzn_dsteiner_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_dsteiner_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound, var bool: b
) =
  b <-> impasse_dreaches(from, to, root, ns, es) /\ impasse_is_minimal(ns, es) /\ impasse_weighs(w, es, weight_bound);

%%% file fzn_steiner_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_steiner_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, array[int] of var bool: ns,
  array[int] of var bool: es, var int: weight_bound, var bool: b
) =
  b <-> impasse_connected(from, to, ns, es) /\ impasse_is_minimal(ns, es) /\ impasse_weighs(w, es, weight_bound);

%%% file fzn_dwst_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_dwst_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: root,
  array[int] of var bool: es, var int: weight_bound, var bool: b
) =
  b <-> impasse_dreaches(from, to, root, [true | n in 1..N], es) /\ sum(es) = N - 1
    /\ impasse_weighs(w, es, weight_bound);

%%% file fzn_wst_reif.mzn
include "impasse_graphs.mzn";
predicate fzn_wst_reif(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, array[int] of var bool: es,
  var int: weight_bound, var bool: b
) =
  b <-> impasse_connected(from, to, [true | n in 1..N], es) /\ sum(es) = N - 1 /\ impasse_weighs(w, es, weight_bound);

%%% file fzn_dag_reif.mzn
include "impasse_graphs.mzn";
% As in the plain form, only the head of a selected edge has to be selected.
predicate fzn_dag_reif(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es, var bool: b
) =
  let {
    set of int: NODE = index_set(ns);
    array[NODE] of set of int: entering = impasse_edges_at(NODE, to);
    % Whether a walk of this many edges ends at the node. Without a cycle, none has as many edges as there are nodes.
    array[0..card(NODE), NODE] of var bool: ends;
  } in
  forall(n in NODE)(ends[0, n])
  /\ forall(k in 1..card(NODE), n in NODE)(ends[k, n] <-> exists(e in entering[n])(es[e] /\ ends[k - 1, from[e]]))
  /\ (b <-> forall(e in index_set(es))(es[e] -> ns[to[e]]) /\ not exists(n in NODE)(ends[card(NODE), n]));
