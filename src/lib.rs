//! A Jupyter kernel and console for the Yacas computer-algebra language.
//!
//! The program `yacas-rs` is the product. This library only lets another program contain it.

mod algebra;
mod command_line;
mod console;
mod eval;
mod expr;
#[cfg(fuzzing)]
pub mod fuzz;
mod halt;
mod interpreter;
mod kernel;
mod library;
mod number;
mod numeric;
mod render;
mod symbolic;
mod syntax;
mod table;
#[cfg(test)]
mod testing;
mod tidy;

pub use command_line::run;
pub use halt::allocator::Allocator;
