//! The link from a part of the network back to the user's constraints.

/// The user's constraints behind one part of the network, as `Network::constraints` lists them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origins(pub(super) u32);
