//! Declaring the variables that occur. An array stays an array where XCSP3 allows, with holes for the other cells.

use rustc_hash::{FxHashMap, FxHashSet};

use super::element::Element;
use super::names::{Names, quote};
use crate::model::{Declaration, Domain, Model, Run, ValueKind, VarId};

pub(super) fn runs_text(runs: &[Run]) -> String {
    let run = |run: &Run| if run.min == run.max { run.min.to_string() } else { format!("{}..{}", run.min, run.max) };
    runs.iter().map(run).collect::<Vec<_>>().join(" ")
}

/// XCSP3 has no empty domain. The caller adds a false constraint for it.
fn domain_text(domain: Domain<'_>) -> String {
    if domain.0.is_empty() { "0".to_owned() } else { runs_text(domain.0) }
}

/// The name of each variable that occurs, and the content of `<variables>`.
pub(super) fn declare(model: &Model, names: &mut Names) -> (Vec<String>, String) {
    let (occurs, wishes) = (model.occurrences(), model.var_names());
    let (mut var_names, mut elements) = (vec![String::new(); model.var_count()], Vec::new());
    // Valid names go first, so that none is lost to the repair of another.
    for declaration in model.declarations() {
        let is_new = |&(_, var): &(usize, VarId)| occurs[var.index()] && var_names[var.index()].is_empty();
        let cells =
            declaration.cells.iter().enumerate().filter_map(|(position, cell)| Some((position, cell.as_var()?)));
        let mut seen = FxHashSet::default();
        let cells: Vec<_> = cells.filter(is_new).filter(|&(_, var)| seen.insert(var)).collect();
        if !cells.is_empty() && declaration.dimensions.iter().all(|run| run.min == 0) && names.claim(declaration.name) {
            cells.iter().for_each(|&(position, var)| var_names[var.index()] = declaration.cell_name(position));
            let vars: Vec<VarId> = cells.into_iter().map(|(_, var)| var).collect();
            elements.push(declaration_element(model, declaration, &vars, &var_names));
        }
    }
    for var in model.vars().filter(|var| occurs[var.index()]) {
        let (name, wish) = (&mut var_names[var.index()], &wishes[var.index()]);
        if name.is_empty() {
            *name = names.fresh(wish);
            let element = Element::leaf("var", domain_text(model.domain(var))).with(true, "id", &name);
            elements.push(element.with(name != wish, "note", quote(wish)));
        }
    }
    (var_names, elements.iter().map(|element| format!("    {element}\n")).collect())
}

fn declaration_element(model: &Model, declaration: Declaration<'_>, vars: &[VarId], var_names: &[String]) -> Element {
    let mut groups: Vec<(Domain<'_>, Vec<&str>)> = Vec::new();
    let mut group_of = FxHashMap::default();
    for &var in vars {
        let group = *group_of.entry(model.domain(var)).or_insert_with(|| {
            groups.push((model.domain(var), Vec::new()));
            groups.len() - 1
        });
        groups[group].1.push(&var_names[var.index()]);
    }
    let size: String = declaration.dimensions.iter().map(|run| format!("[{}]", run.max + 1)).collect();
    let tag = if size.is_empty() { "var" } else { "array" };
    let element = match &groups[..] {
        [(domain, _)] if vars.len() == declaration.cells.len() => Element::leaf(tag, domain_text(*domain)),
        _ => {
            let child = |(domain, cells): &(Domain<'_>, Vec<&str>)| {
                Element::leaf("domain", domain_text(*domain)).with(true, "for", cells.join(" "))
            };
            Element::parent(tag, groups.iter().map(child))
        }
    };
    let legend = legend(model, declaration, groups.iter().map(|group| group.0));
    let element = element.with(true, "id", declaration.name).with(!size.is_empty(), "size", size);
    element.with(!legend.is_empty(), "note", quote(&legend))
}

/// What the integers of a symbolic declaration stand for.
fn legend<'m>(model: &Model, declaration: Declaration<'_>, domains: impl Iterator<Item = Domain<'m>>) -> String {
    if declaration.kind != ValueKind::Symbolic {
        return String::new();
    }
    let mut runs: Vec<Run> = domains.flat_map(|domain| domain.0).copied().collect();
    Run::normalise(&mut runs);
    let entries = Domain(&runs).values().map_while(|value| Some(format!("{value} is {}", model.symbol(value)?)));
    entries.collect::<Vec<_>>().join(", ")
}
