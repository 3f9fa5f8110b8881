//! The parts of a term that are not smooth: corners, steps and impulses.

use super::{Kind, Term};
use crate::symbolic::functions::{CEIL, DIRAC_DELTA, FLOOR, HEAVISIDE};

impl Term {
    /// Whether it is a call of a function that is constant between its jumps.
    pub fn is_step(&self) -> bool {
        self.call()
            .is_some_and(|(function, _)| function.has_jumps())
    }

    /// Whether it is a call of `Floor` or `Ceil`.
    pub fn is_stair(&self) -> bool {
        self.is_call_of(&FLOOR) || self.is_call_of(&CEIL)
    }

    /// The terms at whose zeros a corner or a jump switches, if the term is one.
    pub fn switches(&self) -> Option<Vec<Self>> {
        if let Kind::Piecewise(pieces) = self.kind() {
            let conditions = pieces.iter().map(|piece| &piece.condition);
            return Some(conditions.flat_map(|condition| condition.terms()).collect());
        }
        let (function, arguments) = self.call()?;
        function.kinks(arguments).map(|switch| vec![switch])
    }

    /// Whether any part is a corner or a jump.
    pub fn has_kink(&self) -> bool {
        self.any(&mut |part| part.switches().is_some())
    }

    /// The corners and jumps among its parts that hold `x`.
    pub fn kinks_in(&self, x: &Self) -> Vec<Self> {
        self.parts(&|part| part.has(x) && part.switches().is_some())
    }

    /// The switches of those parts that may jump unseen by a derivative. Only `Heaviside` leaves an impulse there.
    pub fn unseen_jumps(&self) -> Vec<Self> {
        let is_unseen = |part: &Self| match part.kind() {
            Kind::Piecewise(_) => true,
            _ => part.is_step() && !part.is_call_of(&HEAVISIDE),
        };
        let parts = self.parts(&is_unseen);
        parts.iter().filter_map(Self::switches).flatten().collect()
    }

    pub fn has_impulse_in(&self, x: &Self) -> bool {
        self.any(&mut |part| part.is_call_of(&DIRAC_DELTA) && part.has(x))
    }

    /// Its value away from its impulses.
    pub fn without_impulses(&self) -> Self {
        self.replace(&|part| part.is_call_of(&DIRAC_DELTA).then(Self::zero))
    }
}

#[test]
fn a_derivative_shows_no_jump_but_that_of_heaviside() {
    use super::parse;
    let term = parse("Abs(x-1)+Heaviside(x-2)+Sign(x-3)");
    assert_eq!(term.unseen_jumps(), [parse("x-3")]);
    assert_eq!(
        parse("Piecewise({1,x>5},{0,True})").unseen_jumps(),
        [parse("x-5")]
    );
}
