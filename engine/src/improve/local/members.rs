//! A set of small numbers, from which one can be drawn.

const ABSENT: u32 = u32::MAX;

pub struct Members {
    list: Vec<u32>,
    positions: Vec<u32>,
}

impl Members {
    pub fn new(capacity: usize) -> Self {
        Self { list: Vec::new(), positions: vec![ABSENT; capacity] }
    }

    /// In no particular order.
    pub fn list(&self) -> &[u32] {
        &self.list
    }

    #[inline]
    pub fn set(&mut self, item: usize, is_member: bool) {
        let position = self.positions[item];
        if is_member && position == ABSENT {
            self.positions[item] = self.list.len() as u32;
            self.list.push(item as u32);
        } else if !is_member && position != ABSENT {
            self.positions[self.list[self.list.len() - 1] as usize] = position;
            self.list.swap_remove(position as usize);
            self.positions[item] = ABSENT;
        }
    }
}
