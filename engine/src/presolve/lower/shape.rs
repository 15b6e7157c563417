//! What the form of a term says of it.

use impasse_formats::model::{Model, Op, Term};

pub fn is_predicate(op: Op) -> bool {
    use Op::*;
    matches!(op, Lt | Le | Ge | Gt | Eq | Ne | In | NotIn | Not | And | Or | Xor | Iff | Imp)
}

/// Whether at most one variable occurs in `term`.
pub fn has_one_var(model: &Model, term: Term) -> bool {
    let (mut first, mut is_alone) = (None, true);
    model.for_each_var(term, &mut |var| is_alone &= *first.get_or_insert(var) == var);
    is_alone
}
