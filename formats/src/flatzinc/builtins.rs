//! The built-in predicates. Every relation also exists reified (`_reif`) and half-reified (`_imp`).

use super::arguments::{Arguments, Kind};
use super::lowering::Lowering;
use super::program::comparison;
use crate::Error;
use crate::model::{Condition, Constraint, Op, Rank, Term};

/// A relation, kept apart from its term so that one that must simply hold can become a sum or a clause.
enum Relation {
    Linear { coefficients: Vec<Term>, list: Vec<Term>, condition: Condition },
    Clause { positive: Vec<Term>, negative: Vec<Term> },
    Other(Term),
}

impl Lowering<'_> {
    /// Posts the constraint, if it is a built-in.
    pub(super) fn builtin(&mut self, arguments: &mut Arguments<'_>) -> Result<bool, Error> {
        let name = arguments.name;
        let has_result = matches!((name, arguments.count()), ("array_bool_and" | "array_bool_or", 2))
            || matches!((name, arguments.count()), ("bool_and" | "bool_or" | "bool_xor", 3));
        let (stem, link) = match (name.strip_suffix("_reif"), name.strip_suffix("_imp")) {
            (Some(stem), _) => (stem, Some(Op::Iff)),
            (_, Some(stem)) => (stem, Some(Op::Imp)),
            _ => (name, has_result.then_some(Op::Iff)),
        };
        let Some(relation) = self.relation(stem, arguments)? else { return self.function(arguments) };
        let Some(link) = link else {
            self.post_relation(relation);
            return Ok(true);
        };
        let control = self.scalar(arguments, Kind::Bool)?;
        match (self.builder.model().int(control), link) {
            (Some(0), Op::Imp) => {}
            (Some(0), _) => {
                let predicate = self.predicate(relation);
                self.require(Op::Not, &[predicate]);
            }
            (Some(_), _) => self.post_relation(relation),
            (None, _) => {
                let predicate = self.predicate(relation);
                self.require(link, &[control, predicate]);
            }
        }
        Ok(true)
    }

    fn pair(&mut self, arguments: &mut Arguments<'_>, kind: Kind) -> Result<Vec<Term>, Error> {
        Ok(vec![self.scalar(arguments, kind)?, self.scalar(arguments, kind)?])
    }

    fn relation(&mut self, stem: &str, arguments: &mut Arguments<'_>) -> Result<Option<Relation>, Error> {
        let clause = |positive, negative| Ok(Some(Relation::Clause { positive, negative }));
        let (op, operands) = match stem {
            "bool_clause" => return clause(self.array(arguments, Kind::Bool)?, self.array(arguments, Kind::Bool)?),
            "array_bool_or" => return clause(self.array(arguments, Kind::Bool)?, Vec::new()),
            "bool_or" => return clause(self.pair(arguments, Kind::Bool)?, Vec::new()),
            "array_bool_and" => (Op::And, self.array(arguments, Kind::Bool)?),
            "array_bool_xor" => (Op::Xor, self.array(arguments, Kind::Bool)?),
            "bool_and" => (Op::And, self.pair(arguments, Kind::Bool)?),
            "bool_not" | "bool_xor" => (Op::Ne, self.pair(arguments, Kind::Bool)?),
            "bool2int" => (Op::Eq, vec![self.scalar(arguments, Kind::Bool)?, self.scalar(arguments, Kind::Int)?]),
            "set_in" => (Op::In, vec![self.scalar(arguments, Kind::Int)?, self.set(arguments)?]),
            _ => {
                let Some((family, op)) = stem.rsplit_once('_').and_then(|(family, op)| Some((family, comparison(op)?)))
                else {
                    return Ok(None);
                };
                match family {
                    "int" => (op, self.pair(arguments, Kind::Int)?),
                    "bool" => (op, self.pair(arguments, Kind::Bool)?),
                    "int_lin" => return self.linear(arguments, Kind::Int, op).map(Some),
                    "bool_lin" => return self.linear(arguments, Kind::Bool, op).map(Some),
                    _ => return Ok(None),
                }
            }
        };
        Ok(Some(Relation::Other(self.builder.call(op, &operands))))
    }

    fn linear(&mut self, arguments: &mut Arguments<'_>, kind: Kind, op: Op) -> Result<Relation, Error> {
        let coefficients = self.array(arguments, Kind::Constant)?;
        let list = self.array_like(arguments, kind, &coefficients)?;
        let operand = self.scalar(arguments, Kind::Int)?;
        // The flattener writes `x op y + k` as a sum. Given back its shape, it joins cliques and precedences.
        let model = self.builder.model();
        let (left, right) = match (&list[..], &coefficients[..]) {
            (&[x, y], &[a, b]) if (model.int(a), model.int(b)) == (Some(1), Some(-1)) => (x, y),
            (&[y, x], &[b, a]) if (model.int(a), model.int(b)) == (Some(1), Some(-1)) => (x, y),
            _ => return Ok(Relation::Linear { coefficients, list, condition: Condition { op, operand } }),
        };
        let right = if model.int(operand) == Some(0) { right } else { self.builder.call(Op::Add, &[right, operand]) };
        Ok(Relation::Other(self.builder.call(op, &[left, right])))
    }

    fn post_relation(&mut self, relation: Relation) {
        match &relation {
            Relation::Linear { coefficients, list, condition } => {
                self.post(Constraint::Sum { list, coefficients, condition: *condition });
            }
            Relation::Clause { positive, negative } => self.post(Constraint::Clause { positive, negative }),
            Relation::Other(predicate) => self.post(Constraint::Intension { predicate: *predicate }),
        }
    }

    fn predicate(&mut self, relation: Relation) -> Term {
        let builder = &mut self.builder;
        match relation {
            Relation::Linear { coefficients, mut list, condition } => {
                for (term, coefficient) in list.iter_mut().zip(coefficients) {
                    if builder.model().int(coefficient) != Some(1) {
                        *term = builder.call(Op::Mul, &[coefficient, *term]);
                    }
                }
                let sum = builder.call(Op::Add, &list);
                builder.call(condition.op, &[sum, condition.operand])
            }
            Relation::Clause { positive: mut literals, negative } => {
                literals.extend(negative.into_iter().map(|term| builder.call(Op::Not, &[term])));
                builder.call(Op::Or, &literals)
            }
            Relation::Other(predicate) => predicate,
        }
    }

    /// Posts the constraint, if it says that one argument is a function of the others.
    fn function(&mut self, arguments: &mut Arguments<'_>) -> Result<bool, Error> {
        let op = match arguments.name {
            "int_abs" => Op::Abs,
            "int_negate" => Op::Neg,
            "int_plus" => Op::Add,
            "int_minus" => Op::Sub,
            "int_times" => Op::Mul,
            "int_div" => Op::Div,
            "int_mod" => Op::Mod,
            "int_pow" | "int_pow_fixed" => Op::Pow,
            "int_min" => Op::Min,
            "int_max" => Op::Max,
            "array_int_minimum" => return self.extremum(arguments, Op::Min).map(|()| true),
            "array_int_maximum" => return self.extremum(arguments, Op::Max).map(|()| true),
            "array_int_element" | "array_var_int_element" => return self.element(arguments, Kind::Int).map(|()| true),
            "array_bool_element" | "array_var_bool_element" => {
                return self.element(arguments, Kind::Bool).map(|()| true);
            }
            _ => return Ok(false),
        };
        let operands = match op {
            Op::Abs | Op::Neg => vec![self.scalar(arguments, Kind::Int)?],
            _ => self.pair(arguments, Kind::Int)?,
        };
        let sides = [self.scalar(arguments, Kind::Int)?, self.builder.call(op, &operands)];
        self.require(Op::Eq, &sides);
        Ok(true)
    }

    pub(super) fn equals(&mut self, arguments: &mut Arguments<'_>, kind: Kind) -> Result<Condition, Error> {
        Ok(Condition { op: Op::Eq, operand: self.scalar(arguments, kind)? })
    }

    fn extremum(&mut self, arguments: &mut Arguments<'_>, op: Op) -> Result<(), Error> {
        let (condition, list) = (self.equals(arguments, Kind::Int)?, &self.array(arguments, Kind::Int)?[..]);
        match (list, op) {
            ([], _) => self.post_false(),
            (_, Op::Min) => self.post(Constraint::Minimum { list, condition }),
            _ => self.post(Constraint::Maximum { list, condition }),
        }
        Ok(())
    }

    fn element(&mut self, arguments: &mut Arguments<'_>, kind: Kind) -> Result<(), Error> {
        let (index, list) = (self.scalar(arguments, Kind::Int)?, &self.array(arguments, kind)?);
        let condition = self.equals(arguments, kind)?;
        self.post(Constraint::Element { list, start: 1, index, rank: Rank::Any, condition });
        Ok(())
    }
}
