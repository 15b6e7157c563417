//! The table of an open-stacks problem.
//!
//! Customers and products are numbered from 0 here, and from 1 wherever a user sees them. A customer's products are
//! sorted and distinct. Names, where present, are distinct, not empty, and on one line.

use std::borrow::Cow;

use crate::Error;

/// The most customers in a table. The solver keeps one bit for each pair of them.
pub const MAX_CUSTOMERS: usize = 20_000;
/// The most products in a table.
pub const MAX_PRODUCTS: usize = 100_000;

/// What the rows of a matrix, or the first column of a list of pairs, stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rows {
    /// Each row is a customer, and each column a product.
    #[default]
    Customers,
    /// Each row is a product, and each column a customer.
    Products,
}

impl Rows {
    /// What a row and a column stand for.
    pub(super) fn nouns(self) -> (&'static str, &'static str) {
        match self {
            Self::Customers => ("customer", "product"),
            Self::Products => ("product", "customer"),
        }
    }
}

/// Which customer ordered which product.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    orders: Vec<Vec<u32>>,
    products: usize,
    pub(crate) customer_names: Option<Vec<String>>,
    pub(crate) product_names: Option<Vec<String>>,
    pub(crate) title: Option<String>,
    pub(crate) reading: String,
}

impl Table {
    /// A table of `products` products, with the products of each customer in `orders`.
    pub fn new<O: IntoIterator<Item = usize>>(
        products: usize,
        orders: impl IntoIterator<Item = O>,
    ) -> Result<Self, Error> {
        let mut marks = Vec::new();
        for order in orders {
            check_size(marks.len() + 1, products)?;
            let checked = order.into_iter().map(|product| match product < products {
                true => Ok(product as u32),
                false => Err(Error::malformed(format_args!("product {product} is not below the count, {products}"))),
            });
            marks.push(checked.collect::<Result<_, _>>()?);
        }
        Grid { marks, columns: products, ..Grid::default() }.into_table(Rows::Customers, "a table built in memory")
    }

    /// The number of customers.
    pub fn customers(&self) -> usize {
        self.orders.len()
    }

    /// The number of products.
    pub fn products(&self) -> usize {
        self.products
    }

    /// The products that `customer` ordered, in increasing order.
    pub fn order_of(&self, customer: usize) -> &[u32] {
        &self.orders[customer]
    }

    /// The name of `customer`, or its number from 1.
    pub fn customer_label(&self, customer: usize) -> Cow<'_, str> {
        label(self.customer_names.as_deref(), customer)
    }

    /// The name of `product`, or its number from 1.
    pub fn product_label(&self, product: usize) -> Cow<'_, str> {
        label(self.product_names.as_deref(), product)
    }

    /// The names of the products, if the file has them.
    pub fn product_names(&self) -> Option<&[String]> {
        self.product_names.as_deref()
    }

    /// The title above the table, on one line.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// One line that tells the user how the file was understood.
    pub fn reading(&self) -> String {
        let count = |n: usize, noun: &str| format!("{n} {noun}{}", if n == 1 { "" } else { "s" });
        format!(
            "{} and {}, from {}",
            count(self.customers(), "customer"),
            count(self.products, "product"),
            self.reading
        )
    }
}

fn label(names: Option<&[String]>, index: usize) -> Cow<'_, str> {
    names.map_or_else(|| (index + 1).to_string().into(), |names| names[index].as_str().into())
}

fn check_size(customers: usize, products: usize) -> Result<(), Error> {
    for (count, limit, noun) in [(customers, MAX_CUSTOMERS, "customers"), (products, MAX_PRODUCTS, "products")] {
        if count > limit {
            return Err(Error::unsupported(format_args!("an open-stacks table of more than {limit} {noun}")));
        }
    }
    Ok(())
}

/// Refuses a grid of `height` rows and `width` columns that is past the limits.
pub(super) fn check_grid_size(height: usize, width: usize, rows: Rows) -> Result<(), Error> {
    match rows {
        Rows::Customers => check_size(height, width),
        Rows::Products => check_size(width, height),
    }
}

/// `text` without outer blanks, and with one space for each inner run of blanks or control characters.
pub(crate) fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

/// A table as a file lays it out, before its orientation is applied.
#[derive(Default)]
pub(super) struct Grid {
    /// The marked columns of each row.
    pub(super) marks: Vec<Vec<u32>>,
    pub(super) columns: usize,
    pub(super) row_names: Option<Vec<String>>,
    pub(super) column_names: Option<Vec<String>>,
    pub(super) title: Option<String>,
}

impl Grid {
    /// `reading` completes "N customers and M products, from".
    pub(super) fn into_table(self, rows: Rows, reading: impl Into<String>) -> Result<Table, Error> {
        check_grid_size(self.marks.len(), self.columns, rows)?;
        let (mut orders, products, customer_names, product_names) = match rows {
            Rows::Customers => (self.marks, self.columns, self.row_names, self.column_names),
            Rows::Products => {
                let mut orders = vec![Vec::new(); self.columns];
                for (product, customers) in (0..).zip(&self.marks) {
                    customers.iter().for_each(|&customer| orders[customer as usize].push(product));
                }
                (orders, self.marks.len(), self.column_names, self.row_names)
            }
        };
        for order in &mut orders {
            order.sort_unstable();
            order.dedup();
        }
        Ok(Table { orders, products, customer_names, product_names, title: self.title, reading: reading.into() })
    }
}
