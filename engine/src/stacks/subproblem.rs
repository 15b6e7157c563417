//! A table as the searches see it: without the customers who ordered nothing, and with the customers of each product.

use impasse_formats::stacks::Table;
use rustc_hash::FxHashMap;

use super::meter::Meter;
use super::set::{Set, Wide};

pub struct Subproblem<'t> {
    pub table: &'t Table,
    /// The products of each customer.
    orders: Vec<&'t [u32]>,
    /// The customers of each product, in increasing order.
    pub customers_of: Vec<Vec<u32>>,
}

impl<'t> Subproblem<'t> {
    pub fn new(table: &'t Table) -> Self {
        let orders = (0..table.customers()).map(|customer| table.order_of(customer));
        let orders: Vec<_> = orders.filter(|order| !order.is_empty()).collect();
        let mut customers_of = vec![Vec::new(); table.products()];
        for (customer, order) in (0..).zip(&orders) {
            order.iter().for_each(|&product| customers_of[product as usize].push(customer));
        }
        Self { table, orders, customers_of }
    }

    pub fn customers(&self) -> usize {
        self.orders.len()
    }

    /// The customers of `product`, as a set of `capacity` members.
    pub fn customer_set<S: Set>(&self, product: usize, capacity: usize) -> S {
        S::of(capacity, self.customers_of[product].iter().map(|&customer| customer as usize))
    }

    /// The order that makes each product as soon as all its customers have come up in `opening`, which holds each
    /// customer once. No order whose stacks open in that sequence is better.
    pub fn production_order(&self, opening: &[usize]) -> Vec<usize> {
        let mut missing: Vec<usize> = self.customers_of.iter().map(Vec::len).collect();
        let mut order = Vec::with_capacity(missing.len());
        for &product in opening.iter().flat_map(|&customer| self.orders[customer]) {
            missing[product as usize] -= 1;
            if missing[product as usize] == 0 {
                order.push(product as usize);
            }
        }
        order.extend((0..missing.len()).filter(|&product| self.customers_of[product].is_empty()));
        order
    }

    /// The customers in the order in which they open under `order`.
    pub fn opening_order(&self, order: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut is_open = vec![false; self.customers()];
        let customers = order.into_iter().flat_map(|product| &self.customers_of[product]).map(|&c| c as usize);
        customers.filter(|&customer| !std::mem::replace(&mut is_open[customer], true)).collect()
    }

    /// The ordered products, in groups that no customer links.
    pub fn connected_products(&self) -> Vec<Vec<usize>> {
        let (mut is_grouped, mut is_visited) = (vec![false; self.customers_of.len()], vec![false; self.customers()]);
        let mut groups = Vec::new();
        for first in 0..self.customers() {
            let (mut group, mut pending) = (Vec::new(), vec![first as u32]);
            while let Some(customer) = pending.pop() {
                if std::mem::replace(&mut is_visited[customer as usize], true) {
                    continue;
                }
                for product in self.orders[customer as usize].iter().map(|&product| product as usize) {
                    if !std::mem::replace(&mut is_grouped[product], true) {
                        group.push(product);
                        pending.extend(self.customers_of[product].iter().filter(|&&c| !is_visited[c as usize]));
                    }
                }
            }
            groups.extend(Some(group).filter(|group| !group.is_empty()));
        }
        groups
    }

    /// The table of `products` alone, numbered in that order, and of their customers.
    pub fn restrict(&self, products: &[usize]) -> Table {
        let mut orders = FxHashMap::<u32, Vec<usize>>::default();
        for (number, &product) in products.iter().enumerate() {
            self.customers_of[product].iter().for_each(|&customer| orders.entry(customer).or_default().push(number));
        }
        Table::new(products.len(), orders.into_values()).expect("a part of a table is within the limits")
    }

    /// The products that matter (§2.2): one whose customers all ordered some other product can be made beside it.
    /// If the meter stops, the products not yet examined are kept.
    pub fn essential_products(&self, meter: &mut Meter<'_>) -> Vec<usize> {
        let mut members = Wide::empty(self.customers());
        let mut is_essential = |product: usize| {
            let customers = &self.customers_of[product];
            let rivals = customers.iter().map(|&customer| self.orders[customer as usize]).min_by_key(|o| o.len());
            let Some(rivals) = rivals else { return false };
            if !meter.spend(members.width() + customers.len()) {
                return true;
            }
            members.wipe();
            customers.iter().for_each(|&customer| members.add(customer as usize));
            !rivals.iter().any(|&rival| {
                let theirs = &self.customers_of[rival as usize];
                let Some(spare) = theirs.len().checked_sub(customers.len()) else { return false };
                let mut others = theirs.iter().filter(|&&customer| !members.has(customer as usize));
                // Of two equal products, the first stays.
                (spare > 0 || (rival as usize) < product) && meter.spend(2 * spare + 8) && others.nth(spare).is_none()
            })
        };
        (0..self.customers_of.len()).filter(|&product| is_essential(product)).collect()
    }
}
