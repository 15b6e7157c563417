//! Which of the user's constraints stand behind each constraint of the working model.
//!
//! Narrowed domains and replaced variables leave no trace here, so an origin says where a constraint came from, and is
//! no proof of it.

/// A set of the user's constraints: the index of one, or the number of a union after all those.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin(u32);

impl Origin {
    /// The empty set.
    pub const NONE: Origin = Origin(u32::MAX);

    pub fn of_constraint(index: usize) -> Self {
        Self(index as u32)
    }
}

pub struct Provenance {
    origins: Vec<Origin>,
    constraint_count: usize,
    unions: Vec<Box<[u32]>>,
}

impl Provenance {
    pub(super) fn new(constraint_count: usize) -> Self {
        Self { origins: Vec::new(), constraint_count, unions: Vec::new() }
    }

    pub(super) fn push(&mut self, origin: Origin) {
        self.origins.push(origin);
    }

    /// Forgets the origins at the places that `keep` refuses.
    pub(super) fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        let mut places = 0..;
        self.origins.retain(|_| places.next().is_some_and(&mut keep));
    }

    /// Moves the last origin to `index`.
    pub(super) fn move_last_to(&mut self, index: usize) {
        self.origins.swap_remove(index);
    }

    /// The origin of the constraint at `index` in the working model.
    pub fn of(&self, index: usize) -> Origin {
        self.origins[index]
    }

    /// The indices of the user's constraints, in increasing order.
    pub fn constraints(&self, origin: Origin) -> impl Iterator<Item = u32> {
        let union = (origin.0 as usize).checked_sub(self.constraint_count);
        let members = union.and_then(|union| self.unions.get(union)).map_or(&[][..], |members| members);
        union.is_none().then_some(origin.0).into_iter().chain(members.iter().copied())
    }

    pub fn union(&mut self, parts: impl IntoIterator<Item = Origin>) -> Origin {
        let mut members: Vec<u32> = parts.into_iter().flat_map(|part| self.constraints(part)).collect();
        members.sort_unstable();
        members.dedup();
        match members[..] {
            [] => Origin::NONE,
            [only] => Origin(only),
            _ => {
                self.unions.push(members.into());
                Origin((self.constraint_count + self.unions.len() - 1) as u32)
            }
        }
    }
}
