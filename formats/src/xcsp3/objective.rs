//! `<objectives>`: every form becomes one term.

use super::element::Element;
use super::reader::Reader;
use crate::Error;
use crate::model::{Bounds, Model, Objective, Op, Run, Sense, Term};
use crate::xml::{List, Quoted, Tag, Xml};

impl<'t> Reader<'t> {
    pub(super) fn objectives(&mut self, xml: &mut Xml<'t>, section: &Tag<'t>) -> Result<(), Error> {
        // It means nothing for one objective, and several are refused below.
        section.attribute("combination");
        while let Some(tag) = xml.child("objectives")? {
            let sense = match tag.name {
                "minimize" => Sense::Minimise,
                "maximize" => Sense::Maximise,
                _ => return Err(tag.unknown_in("objectives")),
            };
            if self.terms.builder.model().objective().is_some() {
                return Err(tag.unsupported("more than one objective is not supported"));
            }
            self.names.reserve_id(&tag)?;
            self.terms.builder.set_objective_line(xml.line_of(&tag));
            let element = Element::read(xml, tag)?;
            self.terms.stack.clear();
            let term = self.cost(&element)?;
            element.refuse_leftovers()?;
            self.terms.builder.set_objective(Some(Objective { sense, term }));
        }
        Ok(())
    }

    fn cost(&mut self, element: &Element<'_>) -> Result<Term, Error> {
        let Some(kind) = element.tag().attribute("type").filter(|kind| kind.trimmed() != "expression") else {
            return self.single(element.optional("function").unwrap_or(&element.own));
        };
        let op = match kind.trimmed() {
            "sum" | "lex" => Op::Add,
            "product" => Op::Mul,
            "minimum" => Op::Min,
            "maximum" => Op::Max,
            "nValues" => Op::NValues,
            other => {
                return Err(kind.unsupported(format_args!("objectives of type {} are not supported", Quoted(other))));
            }
        };
        let list = self.non_empty_list(element.main_list()?)?;
        let coefficients = self.optional_list_of(element.optional("coeffs"), list.len())?;
        let coefficients = self.terms.stack[coefficients].to_vec();
        self.scale(list, &coefficients);
        if kind.trimmed() == "lex" {
            let weights = lex_weights(self.terms.builder.model(), &self.terms.stack[list])
                .ok_or_else(|| element.tag().unsupported("the lex objective has too many values to rank in 64 bits"))?;
            let weights: Vec<Term> = weights.into_iter().map(|weight| self.terms.builder.int(weight)).collect();
            self.scale(list, &weights);
        }
        Ok(self.terms.builder.call(op, &self.terms.stack[list]))
    }

    /// Multiplies each term of `list` by its coefficient, in place.
    fn scale(&mut self, list: List, coefficients: &[Term]) {
        for (term, &coefficient) in self.terms.stack.as_mut_slice()[list.start..list.end].iter_mut().zip(coefficients) {
            if Some(coefficient) != Term::small(1) {
                *term = self.terms.builder.call(Op::Mul, &[coefficient, *term]);
            }
        }
    }
}

/// The least weights under which the sum of `terms` orders assignments lexicographically, if that sum fits in 64 bits.
fn lex_weights(model: &Model, terms: &[Term]) -> Option<Vec<i64>> {
    let mut weights = vec![0; terms.len()];
    let (mut least, mut greatest) = (0_i64, 0_i64);
    for (weight, &term) in weights.iter_mut().zip(terms).rev() {
        *weight = greatest.checked_sub(least)?.checked_add(1)?;
        let Run { min, max } = Bounds::of(model, term, &|var| Bounds::of_domain(model, var)).to_run()?;
        least = least.checked_add(min.checked_mul(*weight)?)?;
        greatest = greatest.checked_add(max.checked_mul(*weight)?)?;
    }
    Some(weights)
}
