//! Lists of constraints by key, back to back in one array. A rule builds them when it needs them, in two passes.

use super::model::WorkingModel;

pub struct Occurrences {
    starts: Vec<u32>,
    constraints: Vec<u32>,
}

impl Occurrences {
    /// `entries` calls its argument on each key and constraint, in the same order each time.
    pub fn new(key_count: usize, mut entries: impl FnMut(&mut dyn FnMut(usize, usize))) -> Self {
        let mut starts = vec![0_u32; key_count + 2];
        entries(&mut |key, _| starts[key + 2] += 1);
        (2..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut constraints = vec![0; starts[key_count + 1] as usize];
        // Filling a list moves its start up to that of the next, which is where it belongs.
        entries(&mut |key, constraint| {
            constraints[starts[key + 1] as usize] = constraint as u32;
            starts[key + 1] += 1;
        });
        Self { starts, constraints }
    }

    /// The constraints of each variable, once for each slot that holds it.
    pub fn by_var(model: &WorkingModel) -> Self {
        Self::new(model.var_count(), |add| {
            model.live().for_each(|(index, constraint)| constraint.for_each_var(|var, _| add(var.index(), index)));
        })
    }

    pub fn of(&self, key: usize) -> &[u32] {
        &self.constraints[self.starts[key] as usize..self.starts[key + 1] as usize]
    }

    /// The total length of the lists.
    pub fn total(&self) -> usize {
        self.constraints.len()
    }
}
