//! The searches of one thread, taking turns at finding a solution, or ever better ones.

use super::board::Board;
use super::lineup::{Member, Team};
use super::player::Player;
use super::rambler::Rambler;
use super::shares::{self, Effort, Form, Role};
use crate::propagate::Halt;
use crate::search::{Rota, Setup, probe_count};

/// The least ticks of a turn.
pub const TURN: u64 = 50_000;

/// How a turn ended, if not with the whole run.
#[derive(PartialEq, Eq)]
pub enum Turn {
    Played,
    GaveUp,
}

pub trait Contender {
    /// `Halt::Conflict` says that nothing is left to find.
    fn take_turn(&mut self, board: &Board<'_>) -> Result<Turn, Halt>;
    fn form(&self, board: &Board<'_>) -> Form;
    fn report(&self, board: &Board<'_>);
}

struct Seat<'t> {
    member: &'t Member,
    /// Set up at its first turn, which on an easy problem never comes.
    contender: Option<Box<dyn Contender>>,
    has_given_up: bool,
}

impl Seat<'_> {
    fn form(&self, board: &Board<'_>) -> Option<Form> {
        self.contender.as_ref().map(|contender| contender.form(board))
    }

    /// Whether it has anything to do, going by whether a solution is known.
    fn has_work(&self, board: &Board<'_>) -> bool {
        match self.member.role {
            _ if self.has_given_up => false,
            Role::Wanderer => board.tally.best_cost().is_some(),
            Role::Scout => board.tally.best_cost().is_none(),
            _ => true,
        }
    }

    /// Plays a turn, and says what it took.
    fn play(&mut self, board: &Board<'_>) -> Result<Effort, Halt> {
        let before = self.form(board).unwrap_or_default().effort;
        let contender = match &mut self.contender {
            Some(contender) => contender,
            empty => empty.insert(enter(self.member, board)?),
        };
        self.has_given_up = contender.take_turn(board)? == Turn::GaveUp;
        let after = contender.form(board).effort;
        Ok(Effort { ticks: after.ticks - before.ticks, nodes: after.nodes - before.nodes })
    }
}

pub fn play(team: &Team, board: &Board<'_>) {
    let mut seats: Vec<Seat> =
        team.iter().map(|member| Seat { member, contender: None, has_given_up: false }).collect();
    let probes = probe_count(&board.problem);
    let (mut rota, mut hosts) = (Rota::new(team.len()), Effort::default());
    loop {
        let is_owed = |seat: &Seat| {
            let (role, own) = (seat.member.role, seat.form(board).unwrap_or_default());
            let allowance = shares::share(role, own, odds(&seats, board)) * hosts.ticks as f64;
            shares::has_waited(role, hosts, probes) && (own.effort.ticks as f64) < allowance
        };
        let is_ready = |seat: &Seat, as_guest| seat.member.role.is_guest() == as_guest && seat.has_work(board);
        let guest = seats.iter().position(|seat| is_ready(seat, true) && is_owed(seat));
        let Some(next) = guest.or_else(|| rota.next(|seat| is_ready(&seats[seat], false))) else { break };
        match seats[next].play(board) {
            Ok(_) if guest.is_some() => {}
            Ok(Effort { ticks, nodes }) => {
                let own = seats[next].form(board).unwrap_or_default();
                rota.charge(next, ticks, shares::share(team[next].role, own, odds(&seats, board)));
                hosts = Effort { ticks: hosts.ticks + ticks, nodes: hosts.nodes + nodes };
            }
            Err(halt) => {
                board.end(team[next].number, halt);
                break;
            }
        }
    }
    seats.iter().filter_map(|seat| seat.contender.as_ref()).for_each(|contender| contender.report(board));
}

fn odds(seats: &[Seat], board: &Board<'_>) -> f64 {
    let find = |role| seats.iter().find(|seat| seat.member.role == role)?.form(board);
    find(Role::Mac).zip(find(Role::Learner)).map_or(1.0, |(mac, learner)| shares::odds(mac, learner))
}

fn enter(Member { number, role, config }: &Member, board: &Board<'_>) -> Result<Box<dyn Contender>, Halt> {
    Ok(match Setup::new(config) {
        Setup::Plain(explorer) if *role == Role::Wanderer => {
            Box::new(Rambler::new(*number, board.context(config)?, explorer))
        }
        Setup::Plain(explorer) => Box::new(Player::new(*number, config, explorer, board)?),
        Setup::Logged(explorer) => Box::new(Player::new(*number, config, explorer, board)?),
    })
}
