//! Conditions on terms, and piecewise terms.

use super::{Kind, Term};
use crate::symbolic::facts::{Facts, Verdict};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Relation {
    Positive,
    NonNegative,
    Zero,
    NonZero,
    Real,
    Whole,
}

impl Relation {
    /// Whether it holds for a real value of this sign, if the sign tells.
    pub fn holds_for_sign(self, sign: i64) -> Option<bool> {
        match self {
            Self::Positive => Some(sign > 0),
            Self::NonNegative => Some(sign >= 0),
            Self::Zero => Some(sign == 0),
            Self::NonZero => Some(sign != 0),
            Self::Real => Some(true),
            Self::Whole => None,
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Condition {
    Is(Term, Relation),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    pub const TRUE: Self = Self::All(Vec::new());
    pub const FALSE: Self = Self::Any(Vec::new());

    pub fn positive(term: Term) -> Self {
        Self::Is(term, Relation::Positive)
    }

    /// That the first is the greater, if just one of them is infinite.
    pub(super) fn against_infinity(greater: &Term, lesser: &Term) -> Option<Self> {
        let (finite, sign) = match (greater.infinity_sign(), lesser.infinity_sign()) {
            (Some(sign), None) => (lesser, sign),
            (None, Some(sign)) => (greater, -sign),
            _ => return None,
        };
        Some(match finite.kind() {
            _ if sign < 0 => Self::FALSE,
            Kind::Symbol(_) => Self::TRUE,
            _ => Self::Is(finite.clone(), Relation::Real),
        })
    }

    pub fn terms(&self) -> Vec<Term> {
        match self {
            Self::Is(term, _) => vec![term.clone()],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::terms).collect(),
        }
    }

    pub fn map(&self, change: &mut dyn FnMut(&Term) -> Term) -> Self {
        match self {
            Self::Is(term, relation) => Self::Is(change(term), *relation),
            Self::All(parts) => Self::All(parts.iter().map(|part| part.map(change)).collect()),
            Self::Any(parts) => Self::Any(parts.iter().map(|part| part.map(change)).collect()),
        }
    }

    /// The opposite, for real values. `None` if no relation states it.
    pub fn negated(&self) -> Option<Self> {
        let negate_all =
            |parts: &[Self]| parts.iter().map(Self::negated).collect::<Option<Vec<_>>>();
        Some(match self {
            Self::Is(term, Relation::Positive) => Self::Is(-term, Relation::NonNegative),
            Self::Is(term, Relation::NonNegative) => Self::Is(-term, Relation::Positive),
            Self::Is(term, Relation::Zero) => Self::Is(term.clone(), Relation::NonZero),
            Self::Is(term, Relation::NonZero) => Self::Is(term.clone(), Relation::Zero),
            Self::Is(_, Relation::Real | Relation::Whole) => return None,
            Self::All(parts) => Self::Any(negate_all(parts)?),
            Self::Any(parts) => Self::All(negate_all(parts)?),
        })
    }
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Piece {
    pub value: Term,
    pub condition: Condition,
}

impl Term {
    /// The first value whose condition holds, or else `Undefined`. Conditions that the facts decide drop out.
    pub fn piecewise(pieces: impl IntoIterator<Item = Piece>, facts: &Facts) -> Self {
        let mut open = Vec::new();
        for piece in pieces {
            match facts.holds(&piece.condition) {
                Verdict::No => {}
                Verdict::Unknown => open.push(piece),
                Verdict::Yes if open.iter().all(|earlier| earlier.value == piece.value) => {
                    return piece.value;
                }
                Verdict::Yes => {
                    open.push(Piece {
                        condition: Condition::TRUE,
                        ..piece
                    });
                    break;
                }
            }
        }
        if open.is_empty() {
            Self::undefined()
        } else {
            Self::new(Kind::Piecewise(open))
        }
    }
}
