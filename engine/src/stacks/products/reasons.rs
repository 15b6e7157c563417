//! The explanations of `exp` (§3.2.1): few of the products left that are dead under the customers they keep open.
//!
//! Where there is a choice, products that earlier failures on the path already blame are preferred, since they will be
//! in the final explanation anyway.

use super::catalogue::{Catalogue, Level};
use crate::stacks::meter::Meter;
use crate::stacks::set::Set;

pub struct Reasons<S> {
    preferred: S,
    unchecked: S,
    /// The open customers that the explanation keeps open.
    kept_open: S,
    /// The customers of the explanation, and for each the stacks that are open when it is the first to close.
    customers: S,
    stacks: Vec<S>,
}

impl<S: Set> Reasons<S> {
    pub fn new(catalogue: &Catalogue<S>) -> Self {
        let [preferred, unchecked, kept_open, customers] = std::array::from_fn(|_| catalogue.empty_set());
        Self { preferred, unchecked, kept_open, customers, stacks: Vec::new() }
    }

    fn note_preferred(&mut self, path: &[Level<S>]) {
        self.preferred.wipe();
        path.iter().for_each(|level| self.preferred.unite(&level.blamed));
    }

    /// Explains the last level of `path`, whose playable moves are refuted. Each product of the explanation must fail
    /// as the next one: the playable ones do by their own explanations, and for the others, products are added until
    /// they keep enough stacks open.
    pub fn complete(
        &mut self,
        catalogue: &Catalogue<S>,
        path: &[Level<S>],
        limit: usize,
        why: &mut S,
        meter: &mut Meter<'_>,
    ) {
        let (level, customers_of) = (&path[path.len() - 1], &catalogue.customers_of);
        self.note_preferred(path);
        why.assign(&level.blamed);
        if why.is_void() {
            let first = level.left.members().max_by_key(|&p| (self.preferred.has(p), customers_of[p].size()));
            first.into_iter().for_each(|product| why.add(product));
        }
        catalogue.collect_customers(why, &mut self.kept_open);
        self.kept_open.intersect(&level.open);
        self.unchecked.assign(why);
        while let Some(product) = self.unchecked.lowest() {
            self.unchecked.discard(product);
            let customers = &customers_of[product];
            while level.open.union_size(customers) > limit && self.kept_open.union_size(customers) <= limit {
                self.customers.assign(&level.open);
                self.customers.subtract(&self.kept_open);
                let gains = level.left.members().map(|other| (customers_of[other].common_size(&self.customers), other));
                let best = gains.filter(|&(gain, _)| gain > 0).max_by_key(|&(gain, p)| (self.preferred.has(p), gain));
                let (_, added) = best.expect("an open customer waits for a product");
                meter.spend(2 * customers_of.len() * why.width());
                why.add(added);
                self.unchecked.add(added);
                self.kept_open.unite(&customers_of[added]);
                self.kept_open.intersect(&level.open);
            }
        }
    }

    /// Drops from `why` each product without which the bound of Definition 1 still exceeds `limit`.
    pub fn shrink_bound(
        &mut self,
        catalogue: &Catalogue<S>,
        path: &[Level<S>],
        limit: usize,
        why: &mut S,
        meter: &mut Meter<'_>,
    ) {
        let level = &path[path.len() - 1];
        self.note_preferred(path);
        self.stacks.resize(catalogue.neighbours.len(), catalogue.empty_set());
        for is_preferred in [false, true] {
            for product in level.left.members() {
                if self.preferred.has(product) == is_preferred && !meter.is_stopped() {
                    why.discard(product);
                    let is_needed = !self.exceeds(catalogue, why, &level.open, limit, meter);
                    why.add_if(product, is_needed);
                }
            }
        }
    }

    /// Whether any first customer to close among those of `products` needs more than `limit` stacks.
    fn exceeds(
        &mut self,
        catalogue: &Catalogue<S>,
        products: &S,
        open: &S,
        limit: usize,
        meter: &mut Meter<'_>,
    ) -> bool {
        catalogue.collect_customers(products, &mut self.customers);
        meter.spend(catalogue.capacity * products.width());
        if self.customers.size() <= limit {
            return false;
        }
        self.kept_open.assign(open);
        self.kept_open.intersect(&self.customers);
        self.customers.members().for_each(|customer| self.stacks[customer].assign(&self.kept_open));
        for clique in products.members().map(|product| &catalogue.customers_of[product]) {
            clique.members().for_each(|customer| self.stacks[customer].unite(clique));
            meter.spend(2 * clique.size() * clique.width());
        }
        self.customers.members().all(|customer| self.stacks[customer].size() > limit)
    }
}
