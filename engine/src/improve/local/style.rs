//! The ways in which local search can go about it. No one suits all models, so it tries them in turn.

#[derive(Clone, Copy)]
pub struct Style {
    /// Whether it takes the best move even if that is uphill. Otherwise only the weights lead out of a local minimum.
    pub climbs: bool,
    /// Whether a cost that is too high goes before the violated rows, rather than being one of them.
    pub puts_cost_first: bool,
    /// How fast the weight of the cost grows, against that of a row.
    pub cost_pressure: f64,
    /// The moves from which chains are tried when none leads downhill, and the most further moves in one.
    pub chains: usize,
    pub chain_length: usize,
    /// The most steps for which a variable that has moved stays where it is.
    pub tenure: u64,
    /// The part by which older weights fade at each local minimum.
    pub fading: f64,
}

const PLAIN: Style = Style {
    climbs: true,
    puts_cost_first: false,
    cost_pressure: 0.2,
    chains: 0,
    chain_length: 0,
    tenure: 3,
    fading: 0.0,
};

pub const STYLES: [Style; 6] = [
    Style { puts_cost_first: true, cost_pressure: 1.0, ..PLAIN },
    Style { climbs: false, chains: 4, chain_length: 2, fading: 0.001, ..PLAIN },
    Style { tenure: 10, ..PLAIN },
    Style { climbs: false, cost_pressure: 0.5, ..PLAIN },
    Style { puts_cost_first: true, cost_pressure: 0.1, chains: 8, chain_length: 1, tenure: 6, ..PLAIN },
    Style { climbs: false, tenure: 1, fading: 0.003, ..PLAIN },
];
