//! What it means for edges to span nodes, and for a flow to be balanced.

use super::values::Values;

/// Whether the edges with these `ends` join chosen nodes, and lead from `root` to exactly those.
pub(super) fn spans(is_chosen: &[bool], ends: &[[usize; 2]], root: usize, directed: bool) -> bool {
    let mut neighbours = vec![Vec::new(); is_chosen.len()];
    for &[from, to] in ends {
        neighbours[from].push(to);
        neighbours[to].extend((!directed).then_some(from));
    }
    let (mut is_reached, mut pending) = (vec![false; is_chosen.len()], vec![root]);
    while let Some(node) = pending.pop() {
        is_reached[node] = true;
        pending.append(&mut neighbours[node]);
    }
    is_reached == is_chosen && ends.as_flattened().iter().all(|&node| is_chosen[node])
}

pub(super) fn is_balanced(ends: &[[usize; 2]], flows: &[i128], mut balances: Values) -> Option<bool> {
    for (&[from, to], &flow) in ends.iter().zip(flows) {
        balances[from] = balances[from].checked_sub(flow)?;
        balances[to] = balances[to].checked_add(flow)?;
    }
    Some(balances.iter().all(|&left| left == 0))
}
