//! Variables, and the expressions that operators make of them.
//!
//! An expression is a flat list in postfix order, so that no depth of nesting makes building or dropping it recurse.
//! Chains of one associative operator are kept as one call, so a long sum is not a deep one.

use std::iter::Sum;
use std::ops;

use impasse_formats::model::Op;

use crate::Solution;

/// A variable of a [`ModelBuilder`](crate::ModelBuilder). It takes the operators and methods of [`Expr`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var {
    pub(super) builder: u32,
    pub(super) index: u32,
}

impl Solution {
    /// The value of `var`, which must be a variable of the model that was solved.
    ///
    /// # Panics
    ///
    /// It may, if `var` is of another model.
    pub fn value(&self, var: Var) -> i64 {
        self.values()[var.index as usize]
    }
}

/// An integer expression over variables.
///
/// It is made with `+ - * / %`, with `& | ^ !` for logic, and with the methods below. Zero is false and any other
/// value true; a comparison gives 0 or 1. Division truncates. A division by zero makes its constraint false, unless
/// `&`, `|`, `implies` or `choose` is settled without it.
///
/// ```
/// use impasse::{Expr, ModelBuilder, Solver};
///
/// let mut builder = ModelBuilder::new();
/// let [x, y] = ["x", "y"].map(|name| builder.var(name, 0..=9));
/// builder.post((2 * x + y).equals(14) & (x - y).abs().le(1));
/// builder.post(Expr::sum([x.ge(5), y.ge(5)]).equals(1));
/// let solution = Solver::new(&builder.build()?).solve()?.solution.unwrap();
/// assert_eq!((solution.value(x), solution.value(y)), (5, 4));
/// # Ok::<(), impasse::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "an expression has no effect until it is posted"]
pub struct Expr(pub(super) Vec<Token>);

#[derive(Clone, Copy, Debug)]
pub(super) enum Token {
    Int(i64),
    Var(Var),
    /// An operator, over so many of the expressions before it.
    Call(Op, usize),
}

impl Expr {
    /// The sum of `terms`; 0 if there is none.
    pub fn sum(terms: impl IntoIterator<Item = impl Into<Expr>>) -> Self {
        Self::call(Op::Add, terms)
    }

    /// The least of `terms`, of which there must be one.
    pub fn min(terms: impl IntoIterator<Item = impl Into<Expr>>) -> Self {
        Self::call(Op::Min, terms)
    }

    /// The greatest of `terms`, of which there must be one.
    pub fn max(terms: impl IntoIterator<Item = impl Into<Expr>>) -> Self {
        Self::call(Op::Max, terms)
    }

    /// Whether all of `conditions` hold.
    pub fn all(conditions: impl IntoIterator<Item = impl Into<Expr>>) -> Self {
        Self::call(Op::And, conditions)
    }

    /// Whether one of `conditions` holds, at least.
    pub fn any(conditions: impl IntoIterator<Item = impl Into<Expr>>) -> Self {
        Self::call(Op::Or, conditions)
    }

    fn call(op: Op, operands: impl IntoIterator<Item = impl Into<Expr>>) -> Self {
        let (mut tokens, mut count) = (Vec::new(), 0);
        for operand in operands {
            let (mut operand, width) = operand.into().spread(op);
            if tokens.is_empty() {
                // Growing the first operand in place keeps `total = total + x` linear.
                tokens = operand;
            } else {
                tokens.append(&mut operand);
            }
            count += width;
        }
        tokens.push(Token::Call(op, count));
        Self(tokens)
    }

    /// The tokens of the operands that the expression gives to `outer`, and how many operands they are.
    fn spread(self, outer: Op) -> (Vec<Token>, usize) {
        let mut tokens = self.0;
        let is_associative = matches!(outer, Op::Add | Op::Mul | Op::And | Op::Or | Op::Xor | Op::Min | Op::Max);
        match tokens[..] {
            [.., Token::Call(op, count)] if op == outer && is_associative && count > 0 => {
                tokens.pop();
                (tokens, count)
            }
            [.., ref mut last @ Token::Call(Op::Sub, _)] if outer == Op::Add => {
                *last = Token::Call(Op::Neg, 1);
                (tokens, 2)
            }
            _ => (tokens, 1),
        }
    }

    fn binary(op: Op, left: Expr, right: Expr) -> Self {
        match left.0[..] {
            [.., Token::Call(Op::Add | Op::Sub, _)] if op == Op::Sub => Self::call(Op::Add, [left, -right]),
            _ => Self::call(op, [left, right]),
        }
    }
}

impl From<i64> for Expr {
    fn from(value: i64) -> Self {
        Self(vec![Token::Int(value)])
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Self {
        Self(vec![Token::Var(var)])
    }
}

impl<T: Clone + Into<Expr>> From<&T> for Expr {
    fn from(borrowed: &T) -> Self {
        borrowed.clone().into()
    }
}

impl<T: Into<Expr>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        Self::call(Op::Add, terms)
    }
}

macro_rules! relations {
    ($($(#[$doc:meta])* $name:ident $op:ident,)*) => {$(
        $(#[$doc])*
        pub fn $name(self, other: impl Into<Expr>) -> Expr {
            Expr::binary(Op::$op, self.into(), other.into())
        }
    )*};
}

macro_rules! operators {
    ($type:ty: $($trait:ident $name:ident $op:ident,)*) => {$(
        impl<T: Into<Expr>> ops::$trait<T> for $type {
            type Output = Expr;

            fn $name(self, other: T) -> Expr {
                Expr::binary(Op::$op, self.into(), other.into())
            }
        }

        impl ops::$trait<$type> for i64 {
            type Output = Expr;

            fn $name(self, other: $type) -> Expr {
                Expr::binary(Op::$op, self.into(), other.into())
            }
        }
    )*};
}

macro_rules! operands {
    ($($type:ty),*) => {$(
        impl $type {
            relations! {
                /// `self = other`
                equals Eq,
                /// `self ≠ other`
                differs Ne,
                /// `self < other`
                lt Lt,
                /// `self ≤ other`
                le Le,
                /// `self > other`
                gt Gt,
                /// `self ≥ other`
                ge Ge,
                /// Whether `other` is true if `self` is.
                implies Imp,
            }

            /// The absolute value.
            pub fn abs(self) -> Expr {
                Expr::call(Op::Abs, [self])
            }

            /// Whether `self` is one of `values`.
            pub fn is_in(self, values: impl IntoIterator<Item = i64>) -> Expr {
                Expr::binary(Op::In, self.into(), Expr::call(Op::Set, values))
            }

            /// `then` if `self` is true, and `otherwise` if not.
            pub fn choose(self, then: impl Into<Expr>, otherwise: impl Into<Expr>) -> Expr {
                Expr::call(Op::If, [self.into(), then.into(), otherwise.into()])
            }
        }

        operators! {
            $type: Add add Add, Sub sub Sub, Mul mul Mul, Div div Div, Rem rem Mod,
            BitAnd bitand And, BitOr bitor Or, BitXor bitxor Xor,
        }

        impl ops::Neg for $type {
            type Output = Expr;

            fn neg(self) -> Expr {
                Expr::call(Op::Neg, [self])
            }
        }

        impl ops::Not for $type {
            type Output = Expr;

            fn not(self) -> Expr {
                Expr::call(Op::Not, [self])
            }
        }
    )*};
}

operands!(Var, Expr);
