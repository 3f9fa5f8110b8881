//! Algorithms on canonical terms, with no interpreter and no input or output.
//!
//! `term`, `functions` and `facts` are the core. Everything else stands on them.

pub mod approximate;
pub mod cases;
mod context;
pub mod derivative;
pub mod facts;
pub mod fields;
pub mod functions;
pub mod integrate;
pub mod landmarks;
pub mod limit;
pub mod logic;
pub mod matrix;
pub mod ode;
pub mod optimize;
pub mod probability;
pub mod series;
pub mod simplify;
pub mod solve;
pub mod steps;
pub mod stretches;
pub mod sum;
pub mod term;
pub mod transform;

pub use context::{Context, Outcome, Rules};
