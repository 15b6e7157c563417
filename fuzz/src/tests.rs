//! Replays the samples, the seeds and every finding that was kept.

use std::fs;
use std::path::Path;

fn replay(name: &str, target: fn(&[u8])) {
    let folders = ["../formats/samples".to_owned(), format!("seeds/{name}"), format!("findings/{name}")];
    let folders =
        folders.iter().filter_map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().ok());
    for entry in folders.flatten() {
        let path = entry.unwrap().path();
        println!("{}", path.display());
        target(&fs::read(path).unwrap());
    }
}

macro_rules! replays {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            replay(stringify!($name), crate::$name);
        }
    )*};
}

replays!(structured xcsp3 xcsp2 flatzinc linear stacks image solution);

#[test]
fn the_seeds_of_instances_are_accepted() {
    for name in ["xcsp3", "xcsp2", "flatzinc", "linear", "image"] {
        for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("seeds").join(name).read_dir().unwrap() {
            impasse_formats::load(entry.unwrap().path(), &Default::default()).unwrap_or_else(|error| panic!("{error}"));
        }
    }
}

#[test]
fn random_models_agree_with_brute_force() {
    for seed in 0..300 {
        println!("seed {seed}");
        let mut bytes = [0; 1024];
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        crate::structured(&bytes);
    }
}

/// A constraint or an operator that no seed holds is one that a fuzzer takes long to reach.
#[test]
fn the_seeds_hold_every_constraint_and_operator() {
    use std::collections::HashSet;

    use impasse_formats::Document;
    use impasse_formats::model::{Op, View};

    const CONSTRAINT_KINDS: usize = 31;
    for name in ["xcsp3", "image"] {
        let (mut kinds, mut operators) = (HashSet::new(), HashSet::new());
        for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("seeds").join(name).read_dir().unwrap() {
            let document = impasse_formats::load(entry.unwrap().path(), &Default::default()).unwrap();
            let Document::Model(model) = document else { continue };
            let mut pending = Vec::from_iter(model.objective().map(|objective| objective.term));
            for constraint in model.constraints() {
                kinds.insert(format!("{constraint:?}").split(' ').next().unwrap().to_owned());
                constraint.for_each_term(|term| pending.push(term));
            }
            while let Some(term) = pending.pop() {
                if let View::Call(op, operands) = model.view(term) {
                    operators.insert(op);
                    pending.extend(operands);
                }
            }
        }
        assert_eq!(kinds.len(), CONSTRAINT_KINDS, "{name}: {kinds:?}");
        assert_eq!(Op::ALL.iter().find(|op| !operators.contains(op)), None, "{name}");
    }
}
