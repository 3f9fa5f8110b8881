mod halt;
mod number;
mod expr;
mod syntax;
mod maths;
mod eval;
