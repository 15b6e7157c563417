//! What a constraint problem is and how it is written. This crate knows nothing of search.
//!
//! **It is internal to the crate `impasse`, which pins its exact version: depend on that instead.** Any item here may
//! change in any release. Only the format of [`image`]s is kept from one to the next.

mod atomic_file;
mod document;
mod error;
pub mod flatzinc;
mod fractions;
pub mod image;
pub mod input;
mod linear;
mod load;
pub mod model;
pub mod solution;
pub mod stacks;
pub mod writer;
mod xcsp2;
mod xcsp3;
mod xml;

pub use atomic_file::write_atomically;
pub use document::Document;
pub use error::{Error, ErrorKind, Place};
pub use input::Limits;
pub use load::{load, load_bytes};
