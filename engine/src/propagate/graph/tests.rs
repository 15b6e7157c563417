//! `circuit` through the harness, and each filtering rule on an example.

use impasse_formats::model::{Constraint, Term};

use crate::testing::{Consistency, Sample, check_propagation, root_bounds};

#[test]
fn circuits_in_every_form() {
    check_propagation(300, |sample| {
        let (count, start) = (sample.rng.usize(1..=4), sample.pick(&[-2, 0, 1]));
        let list = sample.terms(count, start.into(), i64::from(start) + count as i64);
        let size = if sample.rng.bool() { Term::ANY } else { sample.term(1, 4) };
        sample.post(Constraint::Circuit { list: &list, start, size });
        Consistency::Checking
    });
}

#[test]
fn sparse_graphs() {
    check_propagation(500, |sample| {
        let loops = sample.pick(&[0, 3, 8]);
        let successor = |node: i64| {
            let (kept, rng) = ((node + sample.rng.i64(1..8)) % 8, &mut sample.rng);
            let has_arc = |&to: &i64| to == kept || rng.u8(..10) < if to == node { loops } else { 3 };
            let arcs: Vec<i64> = (0..8).filter(has_arc).collect();
            sample.var_of(arcs)
        };
        let list: Vec<Term> = (0..8).map(successor).collect();
        sample.post(Constraint::Circuit { list: &list, start: 0, size: Term::ANY });
        Consistency::Checking
    });
}

fn filtered(arcs: &[&[i64]]) -> Option<Vec<(i64, i64)>> {
    let mut sample = Sample::new(0);
    let list: Vec<Term> = arcs.iter().map(|arcs| sample.var_of(arcs.iter().copied())).collect();
    sample.post(Constraint::Circuit { list: &list, start: 0, size: Term::ANY });
    root_bounds(sample)
}

#[test]
fn a_path_stays_open_and_a_cycle_leaves_the_rest_out() {
    assert_eq!(filtered(&[&[1], &[0, 2, 3, 4], &[0, 3, 4], &[0, 2, 4], &[0, 2, 3]]).unwrap()[1], (2, 4));
    assert_eq!(filtered(&[&[1], &[0], &[2, 3], &[2, 3]]).unwrap()[2..], [(2, 2), (3, 3)]);
}

#[test]
fn other_components_fail_or_are_left_out() {
    assert_eq!(filtered(&[&[1, 2], &[0, 2], &[0, 1], &[4, 5], &[3, 5], &[3, 4]]), None);
    let bounds = filtered(&[&[1, 2], &[0, 2], &[0, 1], &[3, 4, 5], &[3, 4, 5], &[3, 4, 5]]).unwrap();
    assert_eq!(bounds[3..], [(3, 3), (4, 4), (5, 5)]);
}

#[test]
fn the_root_leads_to_the_last_subtree() {
    let bounds = filtered(&[&[1, 4, 5], &[0, 2, 3], &[0, 1, 3], &[0, 1, 2], &[2, 5, 6], &[3, 4, 6], &[0, 4, 5]]);
    assert_eq!(bounds.unwrap()[0], (4, 5));
}
