//! `extension`, `regular` and `mdd`.

use impasse_formats::model::{TableId, Term};

use crate::presolve::lower::Lowering;
use crate::presolve::model::{Coded, Global, Rows, Supported};

impl Lowering<'_> {
    pub(super) fn post_extension(&mut self, list: &[Term], table: TableId, supports: bool) -> Supported {
        let columns = self.all_coded(list)?;
        self.working.table(&columns, Rows::Given(table), supports);
        Ok(())
    }

    pub(super) fn post_regular(
        &mut self,
        list: &[Term],
        transitions: TableId,
        start: Term,
        finals: &[Term],
    ) -> Supported {
        let (letters, start, finals) = (self.all_coded(list)?, self.constants(&[start])[0], self.constants(finals));
        self.working.global(Global::Automaton { letters, transitions, start, finals });
        Ok(())
    }

    fn all_coded(&mut self, list: &[Term]) -> Supported<Vec<Coded>> {
        list.iter().map(|&term| self.coded(term)).collect()
    }
}
