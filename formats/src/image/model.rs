//! A model as sections: its header, then each pool. Their order is frozen.
//!
//! Format 1 ends with the text. Format 2 goes on with pools that a model of format 1 leaves empty.

use bytemuck::cast_slice;

use super::container::{Sections, damaged};
use crate::input::Limits;
use crate::model::{Guidance, Model, Remarks};
use crate::{Error, ErrorKind};

pub(super) fn sections(model: &Model) -> Vec<&[u8]> {
    vec![
        bytemuck::bytes_of(&model.header),
        cast_slice(&model.vars),
        cast_slice(&model.runs),
        cast_slice(&model.cells),
        cast_slice(&model.large),
        cast_slice(&model.tables),
        cast_slice(&model.constraints),
        cast_slice(&model.declarations),
        cast_slice(&model.stages),
        cast_slice(&model.symbols),
        &model.text,
        cast_slice(&model.guidance.warm_start),
        cast_slice(&model.guidance.restarts),
        cast_slice(&model.guidance.reconstructions),
        cast_slice(&model.guidance.priorities),
        cast_slice(&model.guidance.branches),
        cast_slice(&model.guidance.defined_vars),
        cast_slice(&model.scales),
        cast_slice(&model.remarks.var_lines),
        cast_slice(&model.remarks.objective_line),
        cast_slice(&model.remarks.warnings),
    ]
}

pub(super) fn read(mut sections: Sections, limits: &Limits<'_>) -> Result<Model, Error> {
    let model = Model {
        header: *sections.take()?.first().ok_or_else(|| damaged("the model has no header"))?,
        vars: sections.take()?,
        runs: sections.take()?,
        cells: sections.take()?,
        large: sections.take()?,
        tables: sections.take()?,
        constraints: sections.take()?,
        declarations: sections.take()?,
        stages: sections.take()?,
        symbols: sections.take()?,
        text: sections.take()?,
        guidance: Guidance {
            warm_start: sections.take_since(2)?,
            restarts: sections.take_since(2)?,
            reconstructions: sections.take_since(2)?,
            priorities: sections.take_since(2)?,
            branches: sections.take_since(2)?,
            defined_vars: sections.take_since(2)?,
        },
        scales: sections.take_since(2)?,
        remarks: Remarks {
            var_lines: sections.take_since(2)?,
            objective_line: sections.take_since(2)?,
            warnings: sections.take_since(2)?,
        },
    };
    match model.validate_within(limits) {
        Err(error) if error.kind() == ErrorKind::Malformed => Err(damaged(error)),
        result => result.map(|()| model),
    }
}
