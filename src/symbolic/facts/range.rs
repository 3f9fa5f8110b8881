//! Interval arithmetic, with exact constants as the ends.

use std::cmp::Ordering;

use super::constant::{self, compare};
use super::{Affine, Facts, Signs};
use crate::halt::effort;
use crate::number::Integer;
use crate::symbolic::functions::{ABS, CONJUGATE, EXP, Function, LN, MAX, MIN, Smoothness, Trend};
use crate::symbolic::term::{Domain, Factor, Kind, Term, formula};

/// An end that is a larger formula than this is given up, so that the ends stay cheap to compare.
const LARGEST_END: usize = 40;

#[derive(Clone, Debug)]
pub struct End {
    pub value: Term,
    pub is_open: bool,
}

impl End {
    fn open(value: Term) -> Self {
        Self {
            value,
            is_open: true,
        }
    }

    fn closed(value: Term) -> Self {
        Self {
            is_open: !value.is_finite(),
            value,
        }
    }

    fn map(&self, change: impl Fn(&Term) -> Term) -> Self {
        Self {
            value: change(&self.value),
            is_open: self.is_open,
        }
    }

    fn times(&self, other: &Self) -> Self {
        let is_reached_zero = |end: &Self| end.value.is_zero() && !end.is_open;
        let is_open =
            (self.is_open || other.is_open) && !is_reached_zero(self) && !is_reached_zero(other);
        let value = match (
            self.value.is_finite() && other.value.is_finite(),
            constant::sign(&self.value),
            constant::sign(&other.value),
        ) {
            (true, ..) => &self.value * &other.value,
            (false, Some(a), Some(b)) if a * b == 0 => Term::zero(),
            (false, Some(a), Some(b)) => Term::infinity() * (a * b),
            _ => Term::undefined(),
        };
        Self { value, is_open }
    }

    /// The end that lies further to this side. `None` if that is not known.
    fn outer(self, other: Self, side: Ordering) -> Option<Self> {
        Some(match compare(&self.value, &other.value)? {
            Ordering::Equal => Self {
                is_open: self.is_open && other.is_open,
                ..self
            },
            order if order == side => self,
            _ => other,
        })
    }

    /// The tighter of two bounds on this side.
    fn inner(self, other: Self, side: Ordering) -> Self {
        match compare(&self.value, &other.value) {
            Some(Ordering::Equal) => Self {
                is_open: self.is_open || other.is_open,
                ..self
            },
            Some(order) if order == side => other,
            _ => self,
        }
    }
}

/// An interval of real numbers that holds all values of a term.
#[derive(Clone, Debug)]
pub struct Range {
    pub low: End,
    pub high: End,
}

impl Range {
    pub fn all() -> Self {
        Self {
            low: End::open(-Term::infinity()),
            high: End::open(Term::infinity()),
        }
    }

    pub fn point(value: Term) -> Self {
        Self {
            low: End::closed(value.clone()),
            high: End::closed(value),
        }
    }

    /// An end that is missing, undefined or unwieldy becomes infinite.
    fn between(low: Option<End>, high: Option<End>) -> Self {
        let usable = |end: Option<End>| {
            end.filter(|end| end.value.is_finite() && end.value.size() <= LARGEST_END)
        };
        let all = Self::all();
        Self {
            low: usable(low).unwrap_or(all.low),
            high: usable(high).unwrap_or(all.high),
        }
    }

    pub(super) fn of_signs(signs: Signs) -> Self {
        let zero = End {
            value: Term::zero(),
            is_open: !signs.zero,
        };
        Self::between(
            (!signs.negative).then(|| zero.clone()),
            (!signs.positive).then_some(zero),
        )
    }

    pub fn is_bounded(&self) -> bool {
        self.low.value.is_finite() && self.high.value.is_finite()
    }

    pub fn signs(&self) -> Signs {
        let (low, high) = (
            constant::sign(&self.low.value),
            constant::sign(&self.high.value),
        );
        let is_above = low == Some(1) || (low == Some(0) && self.low.is_open);
        let is_below = high == Some(-1) || (high == Some(0) && self.high.is_open);
        Signs {
            negative: low.is_none_or(|sign| sign < 0),
            zero: !is_above && !is_below,
            positive: high.is_none_or(|sign| sign > 0),
        }
    }

    /// Whether it keeps a distance from zero.
    pub fn avoids_zero(&self) -> bool {
        constant::sign(&self.low.value) == Some(1) || constant::sign(&self.high.value) == Some(-1)
    }

    pub fn plus(&self, other: &Self) -> Self {
        let sum = |a: &End, b: &End| End {
            value: &a.value + &b.value,
            is_open: a.is_open || b.is_open,
        };
        Self::between(
            Some(sum(&self.low, &other.low)),
            Some(sum(&self.high, &other.high)),
        )
    }

    pub fn times(&self, other: &Self) -> Self {
        let corners = [&self.low, &self.high]
            .map(|own| [own.times(&other.low), own.times(&other.high)])
            .concat();
        if corners.iter().any(|corner| corner.value.is_undefined()) {
            return Self::all();
        }
        let extreme = |side| {
            corners[1..]
                .iter()
                .try_fold(corners[0].clone(), |best, next| {
                    best.outer(next.clone(), side)
                })
        };
        Self::between(extreme(Ordering::Less), extreme(Ordering::Greater))
    }

    fn hull(self, other: Self) -> Self {
        Self::between(
            self.low.outer(other.low, Ordering::Less),
            self.high.outer(other.high, Ordering::Greater),
        )
    }

    fn meet(self, other: Self) -> Self {
        Self {
            low: self.low.inner(other.low, Ordering::Less),
            high: self.high.inner(other.high, Ordering::Greater),
        }
    }

    fn is_empty(&self) -> bool {
        match compare(&self.low.value, &self.high.value) {
            Some(Ordering::Equal) => self.low.is_open || self.high.is_open,
            order => order == Some(Ordering::Greater),
        }
    }

    /// The image under a function that is strictly monotonic on it. A pole at an end gives an infinite end.
    fn image(&self, is_rising: bool, function: impl Fn(&Term) -> Term) -> Self {
        let (low, high) = (
            Some(self.low.map(&function)),
            Some(self.high.map(&function)),
        );
        if is_rising {
            Self::between(low, high)
        } else {
            Self::between(high, low)
        }
    }

    fn whole_power(&self, exponent: &Integer) -> Self {
        let power = |value: &Term| value.pow(exponent.clone());
        let (signs, is_growing) = (self.signs(), exponent.sign() > 0);
        if exponent.bits() > 10 {
            return if exponent.is_even() {
                Self::of_signs(Signs {
                    negative: false,
                    positive: true,
                    ..signs
                })
            } else {
                Self::of_signs(signs)
            };
        }
        if exponent.is_even() {
            return self
                .through(&ABS, &[Term::zero()])
                .unwrap_or_else(Self::all)
                .image(is_growing, power);
        }
        if !is_growing && signs.negative && signs.positive {
            Self::all()
        } else {
            self.image(is_growing, power)
        }
    }

    /// The values of a function as its `z` runs through the range. `None` if they need not be real.
    fn through(&self, function: &'static Function, arguments: &[Term]) -> Option<Self> {
        let stretches = function.stretches_for(arguments);
        if compare(&self.low.value, &formula(stretches.first()?.from))?.is_lt()
            || compare(&self.high.value, &formula(stretches.last()?.to))?.is_gt()
        {
            return None;
        }
        let [least, most] = function.bounds.map(|bound| End::closed(formula(bound)));
        let bounds = if function.is_positive_on_reals {
            Self {
                low: End::open(Term::zero()),
                high: most,
            }
        } else {
            Self {
                low: least,
                high: most,
            }
        };
        let value = |z: &Term| Term::apply(function, function.with_main(arguments, z.clone()));
        let mut image: Option<Self> = None;
        for stretch in stretches {
            let part = self.clone().meet(Self {
                low: End::closed(formula(stretch.from)),
                high: End::closed(formula(stretch.to)),
            });
            if part.is_empty() {
                continue;
            }
            // A function such as Gamma is costly at a large exact argument.
            let is_far = |end: &End| {
                function.machine.is_none()
                    && end.value.number().is_some_and(|number| number.bits() > 12)
            };
            if stretch.trend == Trend::Any || is_far(&part.low) || is_far(&part.high) {
                return Some(bounds);
            }
            let own = part.image(stretch.trend == Trend::Rising, value);
            image = Some(image.map_or(own.clone(), |image| image.hull(own)));
        }
        Some(image.map_or(bounds.clone(), |image| image.meet(bounds)))
    }

    fn of_whole_numbers(self) -> Self {
        let inward = |end: End, side: i64| match constant::floor(&(&end.value * side))
            .filter(|_| end.value.is_finite())
        {
            Some(floor) if end.is_open && end.value.is_integer() => {
                End::closed(Term::from(floor - 1) * side)
            }
            Some(floor) => End::closed(Term::from(floor) * side),
            None => end,
        };
        Self {
            low: inward(self.low, -1),
            high: inward(self.high, 1),
        }
    }
}

impl Facts {
    /// `None` if it may have values that are not real.
    pub fn range(&self, term: &Term) -> Option<Range> {
        effort::spend(10);
        if !term.is_finite() {
            return None;
        }
        if term.is_constant() && !term.has_unknown_call() {
            return constant::as_real(term).map(Range::point);
        }
        let range = match (
            term.descend(|| self.range_by_form(term)),
            self.stated_range(term),
        ) {
            (Some(by_form), Some(stated)) => by_form.meet(stated),
            (by_form, stated) => by_form.or(stated)?,
        };
        Some(if term.is_variable() && self.lattice(term).is_some() {
            range.of_whole_numbers()
        } else {
            range
        })
    }

    fn stated_range(&self, term: &Term) -> Option<Range> {
        if self.bounds().is_empty() {
            return None;
        }
        let Affine {
            core,
            scale,
            offset,
        } = Affine::of(term);
        let stated = self
            .bounds()
            .iter()
            .filter(|(known, _)| *known == core)
            .map(|(_, range)| range.clone())
            .reduce(Range::meet)?;
        Some(
            stated
                .times(&Range::point(scale))
                .plus(&self.range(&offset)?),
        )
    }

    /// The range, narrowed by all that can be found out about the sign.
    fn narrow_range(&self, term: &Term) -> Option<Range> {
        let range = self.range(term)?;
        if range.signs().single().is_some() || !term.is_sum() {
            return Some(range);
        }
        Some(range.meet(Range::of_signs(self.signs(term)?)))
    }

    fn range_by_form(&self, term: &Term) -> Option<Range> {
        match term.kind() {
            Kind::Symbol(_) if self.are_unknowns_real => Some(Range::all()),
            Kind::Dummy(dummy) => match dummy.domain {
                Domain::Complex => None,
                Domain::Positive => Some(Range {
                    low: End::open(Term::zero()),
                    ..Range::all()
                }),
                Domain::Real | Domain::Whole => Some(Range::all()),
            },
            Kind::Sum(..) => term
                .terms()
                .iter()
                .try_fold(Range::point(Term::zero()), |sum, part| {
                    Some(sum.plus(&self.range(part)?))
                }),
            Kind::Product(..) if !term.as_power().exponent.is_one() => {
                self.range_of_power(&term.as_power())
            }
            Kind::Product(coefficient, _) => {
                let start = Range::point(coefficient.clone().into());
                term.children().iter().try_fold(start, |product, factor| {
                    Some(product.times(&self.range(factor)?))
                })
            }
            Kind::Apply(function, arguments) => self.range_of_call(function, arguments),
            Kind::Piecewise(pieces) => {
                let ranges: Option<Vec<_>> = pieces
                    .iter()
                    .map(|piece| self.assuming(&piece.condition).range(&piece.value))
                    .collect();
                ranges?.into_iter().reduce(Range::hull)
            }
            _ => None,
        }
    }

    fn range_of_power(&self, Factor { base, exponent }: &Factor) -> Option<Range> {
        if let Some(count) = exponent.integer() {
            return Some(self.range(base)?.whole_power(count));
        }
        let (range, exponents) = (self.narrow_range(base)?, self.range(exponent)?);
        let signs = range.signs();
        if signs.negative {
            let is_unit = base.small() == Some(-1);
            let size = if is_unit {
                Range::between(
                    Some(End::closed(base.clone())),
                    Some(End::closed(Term::one())),
                )
            } else {
                Range::all()
            };
            return self.is_whole(exponent).is_yes().then_some(size);
        }
        if let Some(number) = exponent.number() {
            return Some(range.image(number.sign() > 0, |value| value.pow(exponent)));
        }
        if signs.zero {
            return Some(Range::of_signs(Signs {
                positive: true,
                ..signs
            }));
        }
        range
            .through(&LN, &[Term::zero()])?
            .times(&exponents)
            .through(&EXP, &[Term::zero()])
    }

    fn range_of_call(&self, function: &'static Function, arguments: &[Term]) -> Option<Range> {
        if *function == MIN || *function == MAX {
            let (a, b) = (self.range(&arguments[0])?, self.range(&arguments[1])?);
            let (hull, meet) = (a.clone().hull(b.clone()), a.meet(b));
            return Some(if *function == MAX {
                Range {
                    low: meet.low,
                    ..hull
                }
            } else {
                Range {
                    high: meet.high,
                    ..hull
                }
            });
        }
        let z = &arguments[function.main()];
        let is_always_real = *function == ABS
            || (function.smoothness == Smoothness::Nowhere && *function != CONJUGATE);
        if !arguments
            .iter()
            .all(|argument| argument == z || self.is_surely_real(argument))
        {
            return None;
        }
        let range = if function.is_real_everywhere() {
            self.range(z)
        } else {
            self.narrow_range(z)
        };
        let Some(range) = range else {
            return if is_always_real {
                Range::all().through(function, arguments)
            } else {
                None
            };
        };
        range.through(function, arguments).or_else(|| {
            // Intervals do not see that x/Sqrt(x^2+1) stays below 1, but the signs of the differences may.
            let stretches = function.stretches_for(arguments);
            let [from, to] = [stretches.first()?.from, stretches.last()?.to].map(formula);
            let is_within = |gap: Term| !gap.is_finite() || self.is_nonnegative(&gap);
            let domain = Range {
                low: End::closed(from.clone()),
                high: End::closed(to.clone()),
            };
            if !z.is_variable() && is_within(z - from) && is_within(to - z) {
                range.meet(domain).through(function, arguments)
            } else {
                None
            }
        })
    }
}
