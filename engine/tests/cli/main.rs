//! The `impasse` command, run as its users run it. No test depends on how fast the machine is.

mod batch;
mod check;
mod explain;
mod flatzinc;
mod limits;
mod linear;
mod manual;
mod presolve;
mod report;
mod resume;
mod solve;
mod stacks;
mod support;
