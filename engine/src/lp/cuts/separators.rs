//! Runs the families of cuts. One that adds nothing to a round sits out the next ones, ever more of them.

use super::implications::Implications;
use super::round::Round;
use super::structure::Structure;
use super::{capacities, cliques, covers, flow_covers, gomory, mir, paths, subtours, zero_half};
use crate::lp::active_rows::ActiveRows;
use crate::lp::program::{Program, Row};
use crate::propagate::{Engine, Halt};
use crate::state::Logged;
use crate::tuning::Tuning;

const WORK_PER_TICK: usize = 5;
/// What a family may do in a round, for each term of the model.
const WORK_PER_TERM: usize = 200;
/// The terms that cuts may have however small the model is.
const SPARE_TERMS: usize = 1000;
const LONG_CUT: usize = 50;
/// A family sits out at most two to the power of this many rounds.
const MAX_FAILURES: u32 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Family {
    /// Subtours and capacities.
    Routes,
    Paths,
    Covers,
    FlowCovers,
    Mir,
    Cliques,
    ImpliedBounds,
    Objective,
    ZeroHalf,
    Gomory,
}

const FAMILIES: [Family; 10] = {
    use Family::*;
    [Routes, Paths, Covers, FlowCovers, Mir, Cliques, ImpliedBounds, Objective, ZeroHalf, Gomory]
};

#[derive(Clone, Copy, Default)]
struct Record {
    failures: u32,
    rest: u32,
}

#[derive(Default)]
pub struct Separators {
    /// Made for the first round.
    knowledge: Option<(Structure, Implications)>,
    records: [Record; FAMILIES.len()],
    rounds: u64,
    /// What the root has proved of the program's cost.
    pub least_cost: Option<i128>,
}

impl Separators {
    /// Cuts that the optimum of `active` violates.
    pub fn separate(
        &mut self,
        program: &Program,
        active: &mut ActiveRows,
        engine: &mut Engine<Logged>,
    ) -> Result<Vec<Row>, Halt> {
        let network = std::sync::Arc::clone(engine.network());
        let (tuning, point) = (&network.tuning, active.point.clone());
        let mut round = Round::new(program, &point);
        let (model_rows, cuts) = program.rows.split_at(program.first_cut);
        let model_terms: usize = model_rows.iter().map(|row| row.terms.len()).sum();
        let long_terms: usize = cuts.iter().map(|cut| cut.terms.len()).filter(|&length| length > LONG_CUT).sum();
        let room = tuning.long_cut_share * (model_terms + 4 * SPARE_TERMS) as f64;
        let is_crowded = program.graphs.is_empty() && long_terms as f64 > room;
        let work = (WORK_PER_TICK * tuning.cut_round_ticks as usize).min(WORK_PER_TERM * (model_terms + SPARE_TERMS));
        let mut have_run = [false; FAMILIES.len()];
        for (number, family) in FAMILIES.into_iter().enumerate() {
            // These make long cuts, which slow every pivot. They wait while the structure of the model still gives some.
            let is_general = matches!(family, Family::Objective | Family::ZeroHalf | Family::Gomory);
            let has_route_cuts = round.cuts.first().is_some_and(|cut| FAMILIES[cut.family] == Family::Routes);
            let waits = has_route_cuts || (is_general && (is_crowded || 4 * round.cuts.len() > tuning.cuts_per_round));
            let rest = &mut self.records[number].rest;
            have_run[number] = !waits && (*rest == 0 || (round.cuts.is_empty() && engine.level() == 0));
            *rest = rest.saturating_sub(1);
            if have_run[number] {
                (round.family, round.work_limit) = (number, round.work + work);
                self.run(family, &mut round, active, engine, tuning)?;
                engine.heed_watchdog()?;
            }
        }
        let cuts = round.select(tuning.cuts_per_round, model_terms / 4 + SPARE_TERMS);
        for (number, record) in self.records.iter_mut().enumerate().filter(|(number, _)| have_run[*number]) {
            let has_helped = cuts.iter().any(|cut| cut.family == number) || FAMILIES[number] == Family::Routes;
            record.failures = if has_helped { 0 } else { MAX_FAILURES.min(record.failures + 1) };
            record.rest = (1 << record.failures) - 1;
        }
        engine.state_mut().ticks += (round.work / WORK_PER_TICK) as u64;
        Ok(cuts.into_iter().map(|cut| cut.row).collect())
    }

    fn run(
        &mut self,
        family: Family,
        round: &mut Round,
        active: &mut ActiveRows,
        engine: &mut Engine<Logged>,
        tuning: &Tuning,
    ) -> Result<(), Halt> {
        let program = round.program;
        let (structure, implications) = self.knowledge.get_or_insert_with(|| {
            round.work += 30 * program.term_count();
            (Structure::new(program), Implications::new(program))
        });
        // In another order each time, since the work may run out.
        let mut rows: Vec<u32> =
            active.rows.iter().copied().filter(|&row| (row as usize) < program.first_cut).collect();
        self.rounds += 1;
        fastrand::Rng::with_seed(self.rounds).shuffle(&mut rows);
        round.work += 5 * active.rows.len();
        match family {
            Family::Routes => {
                for graph in &program.graphs {
                    graph.capacities.iter().for_each(|capacity| capacities::separate(round, graph, capacity));
                    subtours::separate(round, graph);
                }
            }
            Family::Paths => paths::separate(round, structure, &rows),
            Family::Covers => covers::separate(round, &rows),
            Family::FlowCovers => flow_covers::separate(round, structure, &rows),
            Family::Mir => mir::separate(round, structure, &rows),
            Family::Cliques => cliques::separate(round, implications, engine)?,
            Family::ImpliedBounds => implications.separate(round, engine)?,
            Family::Objective if program.cost.len() > tuning.longest_gomory_cut => {}
            Family::Objective => self.least_cost.into_iter().for_each(|least| mir::separate_objective(round, least)),
            Family::ZeroHalf => zero_half::separate(round, &active.rows, tuning.cuts_per_round / 2 + 1),
            Family::Gomory => {
                gomory::separate(
                    round,
                    &mut active.simplex,
                    &active.rows,
                    tuning.cuts_per_round,
                    tuning.longest_gomory_cut,
                );
            }
        }
        Ok(())
    }
}
