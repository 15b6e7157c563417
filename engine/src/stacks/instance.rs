//! An open-stacks instance, and what a caller can ask of it.

use std::borrow::Cow;
use std::path::Path;

use impasse_formats::stacks::{self as formats, Table, check_order, plot};
use impasse_formats::{Document, Limits};

use super::meter::Budget;
use super::run::Goal;
use super::{Explanation, Options, Outcome, explain, parts};
use crate::{Error, read};

/// What the rows of a matrix, or the first column of a list of pairs, stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rows {
    /// Each row is a customer, and each column a product.
    #[default]
    Customers,
    /// Each row is a product, and each column a customer.
    Products,
}

impl Rows {
    fn limits(self) -> Limits<'static> {
        Limits::default().with_rows(match self {
            Rows::Customers => formats::Rows::Customers,
            Rows::Products => formats::Rows::Products,
        })
    }
}

/// A table of which customer ordered which product.
#[derive(Clone, Debug)]
pub struct Instance(Table);

impl Instance {
    /// An instance of `products` products, with the products of each customer in `orders`.
    pub fn new<O: IntoIterator<Item = usize>>(
        products: usize,
        orders: impl IntoIterator<Item = O>,
    ) -> Result<Self, Error> {
        Ok(Self(Table::new(products, orders)?))
    }

    /// Reads every instance of a file in the text form of the 2005 challenge, MiniZinc data, CSV or TSV.
    pub fn load(path: impl AsRef<Path>, rows: Rows) -> Result<Vec<Self>, Error> {
        Self::all_of(read::file(path.as_ref(), &rows.limits())?)
    }

    /// As [`Instance::load`], from the contents of a file.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>, rows: Rows) -> Result<Vec<Self>, Error> {
        Self::all_of(impasse_formats::load_bytes(bytes, &rows.limits())?)
    }

    fn all_of(document: Document) -> Result<Vec<Self>, Error> {
        match document {
            Document::Stacks(tables) => Ok(tables.into_iter().map(Self).collect()),
            _ => Err(Error::malformed("the input is a constraint model, not an open-stacks table")),
        }
    }

    pub(crate) fn from_table(table: Table) -> Self {
        Self(table)
    }

    pub(crate) fn table(&self) -> &Table {
        &self.0
    }

    /// The number of customers.
    pub fn customers(&self) -> usize {
        self.0.customers()
    }

    /// The number of products.
    pub fn products(&self) -> usize {
        self.0.products()
    }

    /// The name that the file gives `product`, or else its number from 1.
    ///
    /// # Panics
    ///
    /// It may, if there is no such product.
    pub fn product_label(&self, product: usize) -> Cow<'_, str> {
        self.0.product_label(product)
    }

    /// The most stacks that `order` keeps open at once, or `None` unless it holds each product once.
    pub fn stacks_of(&self, order: &[usize]) -> Option<usize> {
        check_order(&self.0, order).ok().map(|schedule| schedule.peak)
    }

    /// An SVG picture of the schedule, or `None` unless `order` holds each product once.
    pub fn plot(&self, order: &[usize]) -> Option<String> {
        plot(&self.0, order).ok()
    }

    /// Looks for the best order. There is always an order in the outcome, however early a limit comes.
    pub fn solve(&self, options: &Options) -> Outcome {
        self.solve_with(options, |_| {})
    }

    /// As [`Instance::solve`]. `on_order` sees the outcome so far at each better order, on the calling thread.
    pub fn solve_with(&self, options: &Options, mut on_order: impl FnMut(&Outcome)) -> Outcome {
        parts::optimise(&self.0, Goal::OPTIMUM, options, &Budget::new(options), &mut on_order)
    }

    /// Finds the optimum, then a minimal set of products that alone needs as many stacks. The limits cover both.
    pub fn explain(&self, options: &Options) -> Explanation {
        explain::explain(&self.0, options)
    }
}
