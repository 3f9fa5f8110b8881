//! A part of a formula, with what its neighbours need to know of it.

use std::rc::Rc;

use super::layout::Tex;

/// How tightly a piece holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Implication,
    Or,
    And,
    Not,
    Relation,
    Sum,
    Negative,
    /// An integral or the like, which runs on to the right.
    Operator,
    Product,
    Function,
    Fraction,
    Power,
    Atom,
}

/// What stands at one end of a piece.
#[derive(Clone, Copy, PartialEq)]
pub enum Edge {
    Minus,
    Digit,
    Fraction,
    Word,
    /// An argument without brackets, as in `\sin x`, which would take in a next factor.
    OpenArgument,
    Other,
}

#[derive(Clone)]
pub struct Piece {
    pub tex: Tex,
    pub level: Level,
    pub first: Edge,
    pub last: Edge,
    /// For a piece that is a minus sign and something else: that something.
    pub magnitude: Option<Box<Piece>>,
    /// A product of a number, letters and their powers, which may follow `\sin` without brackets.
    pub is_monomial: bool,
    /// It holds a function of several variables, so its derivative is a partial one.
    pub is_multivariate: bool,
    /// The arguments of a call or a list, without their own, for a notation that reaches into them.
    pub inner: Rc<[Piece]>,
}

impl Piece {
    pub fn new(tex: Tex, level: Level) -> Self {
        let (first, last) = (Edge::Other, Edge::Other);
        Self {
            tex,
            level,
            first,
            last,
            magnitude: None,
            is_monomial: false,
            is_multivariate: false,
            inner: Rc::default(),
        }
    }

    pub fn atom(tex: Tex, edge: Edge) -> Self {
        Self {
            first: edge,
            last: edge,
            is_monomial: true,
            ..Self::new(tex, Level::Atom)
        }
    }

    /// The items in a row, with the edges of two pieces at its ends.
    pub fn spanning(first: &Self, items: impl Into<Vec<Tex>>, last: &Self, level: Level) -> Self {
        Self {
            first: first.first,
            last: last.last,
            ..Self::new(Tex::row(items), level)
        }
    }
}
