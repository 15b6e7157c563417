//! The memory of one engine: flat arrays side by side in an arena, which one reset frees for the next problem.
//!
//! All the `unsafe` code of the state is in this folder. An array owns its block alone, and keeps the arena alive.

mod columns;
mod flat;
mod lists;
mod pool;
#[cfg(test)]
mod tests;

pub use columns::Columns;
pub use flat::Flat;
pub use lists::Lists;
pub use pool::Arena;
