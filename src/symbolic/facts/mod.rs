//! The judge. Whether a term is zero, positive, real or whole is asked here, and nowhere else.
//!
//! An answer speaks of all values that the assumptions allow, where the term has a value. It may be "unknown", and no
//! caller may take that for one of the other two.

mod algebraic;
mod constant;
mod linear;
mod parts;
mod range;
mod refine;
mod sample;
mod sign;
mod whole;
mod zero;

use std::rc::Rc;

pub use algebraic::{enclose_root, root_of, roots_in, to_algebraic};
pub use parts::Parts;
pub use range::Range;
pub use sample::Sample;
pub use sign::Signs;

use super::functions::{ABS, Function};
use super::term::{Condition, Relation, Term};
use range::End;
use whole::Lattice;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Verdict {
    Yes,
    No,
    Unknown,
}

impl Verdict {
    pub fn is_yes(self) -> bool {
        self == Self::Yes
    }

    pub fn is_no(self) -> bool {
        self == Self::No
    }

    pub fn known(self) -> Option<bool> {
        match self {
            Self::Yes => Some(true),
            Self::No => Some(false),
            Self::Unknown => None,
        }
    }

    fn by(is_proved: bool, is_refuted: bool) -> Self {
        match (is_proved, is_refuted) {
            (true, _) => Self::Yes,
            (_, true) => Self::No,
            _ => Self::Unknown,
        }
    }

    fn negated(self) -> Self {
        Self::by(self.is_no(), self.is_yes())
    }
}

/// The assumptions, in the forms in which they are looked up.
#[derive(Clone, Default)]
struct Known {
    conditions: Vec<Condition>,
    /// Terms without a constant part or factor, each with a range that it lies in.
    bounds: Vec<(Term, Range)>,
    lattices: Vec<(Term, Lattice)>,
}

#[derive(Clone, Default)]
pub struct Facts {
    known: Option<Rc<Known>>,
    /// A variable about which nothing is assumed counts as real, and not as complex.
    are_unknowns_real: bool,
}

/// `scale*core+offset`, where the scale and the offset are constants.
struct Affine {
    core: Term,
    scale: Term,
    offset: Term,
}

impl Affine {
    fn of(term: &Term) -> Self {
        let is_fixed = |part: &Term| part.is_constant() && !part.has_unknown_call();
        let (offset, varying) = term.partition_terms(is_fixed);
        let scale = match &varying.terms()[..] {
            [] => Term::one(),
            [only] => {
                only.partition_factors(|factor| {
                    !factor.to_term().is_plainly_positive() || !is_fixed(&factor.to_term())
                })
                .1
            }
            [first, ..] => first.coefficient().into(),
        };
        Self {
            core: varying / &scale,
            scale,
            offset,
        }
    }
}

impl Facts {
    pub fn none() -> Self {
        Self::default()
    }

    pub fn with_real_unknowns(&self) -> Self {
        Self {
            are_unknowns_real: true,
            ..self.clone()
        }
    }

    pub fn conditions(&self) -> &[Condition] {
        self.known.as_ref().map_or(&[], |known| &known.conditions)
    }

    fn bounds(&self) -> &[(Term, Range)] {
        self.known.as_ref().map_or(&[], |known| &known.bounds)
    }

    fn known_mut(&mut self) -> &mut Known {
        Rc::make_mut(self.known.get_or_insert_default())
    }

    /// The facts with one more, which must not contradict them.
    pub fn assuming(&self, condition: &Condition) -> Self {
        let mut facts = self.clone();
        facts.add(condition);
        facts.derive_signs();
        facts
    }

    fn add(&mut self, condition: &Condition) {
        let (term, relation) = match condition {
            Condition::All(parts) => return parts.iter().for_each(|part| self.add(part)),
            Condition::Any(_) => return self.known_mut().conditions.push(condition.clone()),
            Condition::Is(term, relation) => (term, *relation),
        };
        self.known_mut().conditions.push(condition.clone());
        for variable in term.variables() {
            self.known_mut().bounds.push((variable, Range::all()));
        }
        let Affine {
            core,
            scale,
            offset,
        } = Affine::of(term);
        let range = match relation {
            Relation::Positive | Relation::NonNegative => Range {
                low: End {
                    value: Term::zero(),
                    is_open: relation == Relation::Positive,
                },
                ..Range::all()
            },
            Relation::Zero => Range::point(Term::zero()),
            Relation::Whole => {
                let lattice = Lattice::of(&scale, &offset).filter(|_| core.is_variable());
                return self
                    .known_mut()
                    .lattices
                    .extend(lattice.map(|lattice| (core, lattice)));
            }
            Relation::NonZero | Relation::Real => return,
        };
        if !offset.is_finite() || !self.is_surely_real(&offset) {
            return;
        }
        let range = range
            .plus(&Range::point(-offset))
            .times(&Range::point(scale.recip()));
        self.add_bound(core, range);
    }

    /// Notes a range, and what follows for the part within an absolute value or an odd power.
    fn add_bound(&mut self, core: Term, range: Range) {
        let power = core.as_power();
        if let Some(inner) = core
            .argument_of(&ABS)
            .filter(|inner| range.high.value.is_finite() && self.is_surely_real(inner))
        {
            let relation = if range.high.is_open {
                Relation::Positive
            } else {
                Relation::NonNegative
            };
            self.add(&Condition::Is(&range.high.value - inner, relation));
            self.add(&Condition::Is(&range.high.value + inner, relation));
        } else if power
            .exponent
            .integer()
            .is_some_and(|n| !n.is_one() && !n.is_even())
            && let Some(sign) = range.signs().single().filter(|sign| *sign != 0)
        {
            self.add(&Condition::positive(power.base * sign));
        }
        self.known_mut().bounds.push((core, range));
    }

    /// The function's value, by the laws that these facts allow.
    pub fn apply(&self, function: &'static Function, arguments: Vec<Term>) -> Term {
        let known = if self.known.is_some() || self.are_unknowns_real {
            function.value(&arguments, self)
        } else {
            None
        };
        known.unwrap_or_else(|| Term::apply(function, arguments))
    }

    /// Yes if the condition holds for all values, and no if it holds for none.
    pub fn holds(&self, condition: &Condition) -> Verdict {
        if self.conditions().contains(condition) {
            return Verdict::Yes;
        }
        let verdicts = |parts: &[Condition]| {
            parts
                .iter()
                .map(|part| self.holds(part))
                .collect::<Vec<_>>()
        };
        match condition {
            Condition::All(parts) => {
                let verdicts = verdicts(parts);
                Verdict::by(
                    verdicts.iter().all(|verdict| verdict.is_yes()),
                    verdicts.contains(&Verdict::No),
                )
            }
            Condition::Any(parts) => {
                let verdicts = verdicts(parts);
                Verdict::by(
                    verdicts.contains(&Verdict::Yes),
                    verdicts.iter().all(|verdict| verdict.is_no()),
                )
            }
            Condition::Is(term, Relation::Real) => self.is_real(term),
            Condition::Is(term, Relation::Whole) => self.is_whole(term),
            Condition::Is(term, Relation::Zero) => self.is_nowhere_zero(term).negated(),
            Condition::Is(term, Relation::NonZero) => self.is_nowhere_zero(term),
            Condition::Is(term, relation) => match self.signs(term) {
                None => Verdict::Unknown,
                Some(signs) if *relation == Relation::Positive => {
                    Verdict::by(signs.single() == Some(1), !signs.positive)
                }
                Some(signs) => Verdict::by(!signs.negative, signs.single() == Some(-1)),
            },
        }
    }

    /// Yes if it is real for all values, and no if it is real for none.
    pub fn is_real(&self, term: &Term) -> Verdict {
        if self.is_surely_real(term) {
            return Verdict::Yes;
        }
        if let Some(value) = constant::enclose(term, 128)
            .filter(|value| value.im.sign().is_some_and(|sign| sign != 0))
        {
            return Verdict::by(false, value.is_finite());
        }
        let may_be_complex = !self.are_unknowns_real
            && term
                .variables()
                .iter()
                .any(|variable| !self.is_surely_real(variable));
        match self.parts(term) {
            Some(Parts { im, .. }) if !may_be_complex => self.is_nowhere_zero(&im).negated(),
            _ => Verdict::Unknown,
        }
    }

    pub fn is_surely_real(&self, term: &Term) -> bool {
        (term.is_plainly_real() && (self.are_unknowns_real || term.is_constant()))
            || self.range(term).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::{Reader, parse};

    fn condition(text: &str) -> Condition {
        Reader::default()
            .condition(&crate::syntax::formula(text))
            .unwrap()
    }

    #[test]
    fn conditions_are_judged() {
        use Verdict::*;
        for (assumed, asked, verdict) in [
            ("True", "x^2+x+1>0", Yes),
            ("True", "x^2>0", Unknown),
            ("True", "a^2+a*b+b^2>=0", Yes),
            ("True", "Sqrt(x^2+1)+x>0", Yes),
            ("x>0", "x+1/x>=2", Yes),
            ("x>0", "x^2-2000*x+999999>0", Unknown),
            ("a>b And b>c", "c>=a", No),
            ("a>b And b>0", "Ln(a+1)*b>0", Yes),
            ("0<t And t<Pi", "Sin(t)>0", Yes),
            ("0<t And t<4", "Sin(t)>0", Unknown),
            ("Abs(q)<1", "1-q>0", Yes),
            ("IsInteger(n)", "IsEven(n^2+n)", Yes),
            ("IsOdd(n)", "IsInteger(n/2)", No),
            ("IsInteger(n) And n>0", "n>=1", Yes),
            ("True", "IsReal(Sqrt(x))", Unknown),
            ("True", "IsReal(x+I)", No),
        ] {
            let facts = Facts::none()
                .with_real_unknowns()
                .assuming(&condition(assumed));
            assert_eq!(
                facts.holds(&condition(asked)),
                verdict,
                "{asked}, if {assumed}"
            );
        }
    }

    #[test]
    fn hidden_zeros_are_proved_and_small_values_are_not_zero() {
        use Verdict::*;
        for (text, verdict) in [
            ("Sin(1)^2+Cos(1)^2-1", Yes),
            ("Sqrt(5+2*Sqrt(6))-Sqrt(2)-Sqrt(3)", Yes),
            ("4*ArcTan(1/5)-ArcTan(1/239)-Pi/4", Yes),
            ("Cos(Pi/7)-Cos(2*Pi/7)+Cos(3*Pi/7)-1/2", Yes),
            ("Sin(2*x)-2*Tan(x)*Cos(x)^2", Yes),
            ("f((x+1)^2)-f(x^2+2*x+1)", Yes),
            ("Abs(x)^3-x^2*Sqrt(x^2)", Yes),
            ("Abs(x-8)+x-8", No),
            ("Abs(x-10^9)+x-10^9", Unknown),
            ("1-Erf(40)", No),
            ("1-Tanh(10^7)", Unknown),
        ] {
            assert_eq!(Facts::none().is_zero(&parse(text)), verdict, "{text}");
        }
    }
}
