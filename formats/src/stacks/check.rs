//! The naive checker of a production order. It shares no code with the solver.

use std::fmt;

use super::Table;
use crate::input::Quoted;

/// Why a sequence is not an order of the table's products. Products are given by their labels.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OrderFault {
    /// The table has no such product.
    Unknown(String),
    /// The product is made twice.
    Repeated(String),
    /// The product is never made.
    Missing(String),
}

impl fmt::Display for OrderFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown(product) => write!(f, "the table has no product {}", Quoted(product)),
            Self::Repeated(product) => write!(f, "product {} is made twice", Quoted(product)),
            Self::Missing(product) => write!(f, "product {} is never made", Quoted(product)),
        }
    }
}

impl std::error::Error for OrderFault {}

/// What happens on the floor under one order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Schedule {
    /// The step at which each product is made.
    pub step_of: Vec<usize>,
    /// The first and last step of each customer's stack. A customer who ordered nothing has none.
    pub spans: Vec<Option<(usize, usize)>>,
    /// The number of open stacks at each step.
    pub open: Vec<usize>,
    /// The most stacks that are open at once.
    pub peak: usize,
}

/// Counts the open stacks of `order`, which must hold each product (from 0) once.
pub fn check_order(table: &Table, order: &[usize]) -> Result<Schedule, OrderFault> {
    let label = |product| table.product_label(product).into_owned();
    let mut steps = vec![None; table.products()];
    for (step, &product) in order.iter().enumerate() {
        let slot = steps.get_mut(product).ok_or_else(|| OrderFault::Unknown((product as u128 + 1).to_string()))?;
        if slot.replace(step).is_some() {
            return Err(OrderFault::Repeated(label(product)));
        }
    }
    let made = steps.iter().enumerate().map(|(product, step)| step.ok_or_else(|| OrderFault::Missing(label(product))));
    let step_of: Vec<usize> = made.collect::<Result<_, _>>()?;

    let span = |customer| {
        let steps = table.order_of(customer).iter().map(|&product| step_of[product as usize]);
        steps.clone().min().zip(steps.max())
    };
    let spans: Vec<_> = (0..table.customers()).map(span).collect();
    let (mut opening, mut closing) = (vec![0; order.len()], vec![0; order.len()]);
    for &(first, last) in spans.iter().flatten() {
        opening[first] += 1;
        closing[last] += 1;
    }
    let (mut open, mut carried) = (Vec::with_capacity(order.len()), 0);
    for step in 0..order.len() {
        open.push(carried + opening[step]);
        carried = open[step] - closing[step];
    }
    let peak = open.iter().copied().max().unwrap_or(0);
    Ok(Schedule { step_of, spans, open, peak })
}
