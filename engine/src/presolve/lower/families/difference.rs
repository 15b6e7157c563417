//! `allDifferent` in all its forms.

use impasse_formats::model::Term;

use super::columns;
use crate::presolve::lower::Lowering;
use crate::presolve::model::{Coding, Global, Supported};
use crate::propagate::linear::Scaled;
use crate::state::{Var, View};

/// Terms are views of their variables while values and offsets stay below this, so that nothing overflows.
const MAX_SHIFTED: i128 = 1 << 59;

impl Lowering<'_> {
    pub(super) fn post_all_different(&mut self, list: &[Term], except: &[Term]) -> Supported {
        let mut except = self.constants(except);
        let terms = if let Some((coding, vars)) = self.common_codes(list) {
            except = except.iter().filter_map(|&value| self.working.tables.encode(coding, value)).collect();
            vars.into_iter().map(View::from).collect()
        } else if let Some(terms) = self.shifted_terms(list)? {
            terms
        } else {
            self.vars(list)?.into_iter().map(View::from).collect()
        };
        except.sort_unstable();
        self.working.global(Global::AllDifferent { terms, except });
        Ok(())
    }

    pub(super) fn post_all_different_matrix(&mut self, cells: &[Term], width: usize, except: &[Term]) -> Supported {
        let mut lines = cells.chunks(width).map(<[Term]>::to_vec).chain(columns(cells, width));
        lines.try_for_each(|line| self.post_all_different(&line, except))
    }

    pub(super) fn post_all_different_lists(&mut self, cells: &[Term], width: usize, except: &[Term]) -> Supported {
        if width == 1 {
            return self.post_all_different(cells, except);
        }
        let (cells, except) = (self.vars(cells)?, self.constants(except));
        self.working.global(Global::DistinctRows { cells, width, except });
        Ok(())
    }

    /// The densest encodings of `list`, if it has only variables of one domain.
    fn common_codes(&mut self, list: &[Term]) -> Option<(Coding, Vec<Var>)> {
        let vars: Vec<_> = list.iter().map(|term| term.as_var()).collect::<Option<_>>()?;
        let domain = |var| self.encodings.domain(self.model, self.encodings.representative(var));
        if vars.windows(2).any(|pair| domain(pair[0]) != domain(pair[1])) {
            return None;
        }
        let coding = self.densest_encoding(*vars.first()?).coding;
        Some((coding, vars.into_iter().map(|var| self.densest_encoding(var).code.var).collect()))
    }

    /// The terms of `list`, with no variable of its own for one like `x + 3`; or nothing if that could overflow.
    fn shifted_terms(&mut self, list: &[Term]) -> Supported<Option<Vec<View>>> {
        let mut terms = Vec::new();
        for &term in list {
            self.require_defined(term)?;
            let sum = self.linear_of(term)?;
            let (parts, offset) = self.working.tidy(sum.clone())?;
            let (least, most) = self.working.variables.range(&parts);
            if [least, most, offset].iter().any(|value| value.abs() > MAX_SHIFTED) {
                return Ok(None);
            }
            terms.push(match parts[..] {
                [Scaled { var, coefficient: 1 }] => View::shifted(var, offset as i64),
                _ => self.working.var_of(sum)?.into(),
            });
        }
        Ok(Some(terms))
    }
}
