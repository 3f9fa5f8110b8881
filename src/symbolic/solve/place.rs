//! A term at a place that is known only as a narrow ball, and that may be one of its singular points.

use crate::halt::effort::bounded;
use crate::number::{Ball, ComplexBall};
use crate::symbolic::term::{Factor, Kind, Term, Valuation};

const MOST_HIDDEN_BITS: u64 = 1 << 14;

/// How many bits the constants in a term may hide, by their size or their length.
pub fn bits_of_constants(term: &Term) -> u64 {
    let mut valuation = Valuation::new(64, &[]);
    for part in term.parts(&|part| !part.is_constant()) {
        for piece in [part.terms(), part.children()].concat() {
            let is_constant =
                |factor: &Factor| factor.base.is_constant() && factor.exponent.is_constant();
            valuation.value(&piece.partition_factors(is_constant).0);
            valuation.value(&piece.coefficient().into());
        }
    }
    valuation.scale.min(MOST_HIDDEN_BITS)
}

/// Balls that overlap stand for one place.
pub fn rising_and_distinct(mut places: Vec<Ball>) -> Vec<Ball> {
    places.sort_by_cached_key(Ball::midpoint_as_rational);
    places.dedup_by(|next, last| {
        let is_same = (&*next - &*last).lower().is_zero();
        if is_same && next.radius() < last.radius() {
            std::mem::swap(next, last);
        }
        is_same
    });
    places
}

/// `None` if it has no finite value, or one too large to hold. Where terms may have cancelled, more bits are taken.
pub fn value_at(term: &Term, x: &Term, place: &Ball, bits: u64) -> Option<ComplexBall> {
    let with_bits = |bits: u64| {
        let given = [(x.clone(), place.with_bits(bits).into())];
        let mut valuation = Valuation::new(bits, &given);
        let value = bounded(u64::MAX, || valuation.value(term))?;
        Some((value, valuation.scale))
    };
    let (mut value, scale) = with_bits(bits)?;
    if !value.excludes_zero() && scale > bits / 4 {
        (value, _) = with_bits(bits + 2 * scale.min(MOST_HIDDEN_BITS))?;
    }
    Some(value).filter(ComplexBall::is_finite)
}

/// The place, as one at which a part that cannot be told from a whole number is that number. So `Sqrt(x^2-2)` has the
/// exact value 0 at the root of 2, and `Ln(x^2-2)` has none.
struct Exact<'a> {
    x: &'a Term,
    place: &'a Ball,
}

impl Exact<'_> {
    fn ball(&self, term: &Term) -> Option<ComplexBall> {
        value_at(term, self.x, self.place, self.place.bits())
    }

    fn whole_value(&self, term: &Term) -> Option<Term> {
        let value = self.ball(term)?;
        let is_narrow =
            value.radius().is_zero() || value.radius().exponent() < -(self.place.bits() as i64) / 8;
        let whole = is_narrow.then(|| value.re.nearest_integer())?;
        let rest = value - ComplexBall::from(Ball::integer(whole.clone(), self.place.bits()));
        (!rest.excludes_zero()).then(|| whole.into())
    }

    /// Whether it is a call at a pole of its function.
    fn is_at_pole(&self, term: &Term) -> bool {
        term.call().is_some_and(|(function, arguments)| {
            function.poles.is_some()
                && arguments
                    .iter()
                    .all(|argument| self.ball(argument).is_some())
                && self.ball(term).is_none()
        })
    }

    fn power(&self, factor: &Factor) -> Term {
        if factor.is_below() && self.is_at_pole(&factor.base) {
            return Term::zero();
        }
        let (base, exponent) = (self.value(&factor.base), self.value(&factor.exponent));
        if base.is_zero() {
            let is_positive = self
                .ball(&exponent)
                .is_some_and(|value| value.re.is_positive());
            return if is_positive { base } else { Term::undefined() };
        }
        base.pow(exponent)
    }

    /// The term with those numbers put in, or `Undefined`.
    fn value(&self, term: &Term) -> Term {
        if !term.has(self.x) {
            return term.clone();
        }
        let value = match term.kind() {
            _ if self.is_at_pole(term) => Term::undefined(),
            Kind::Product(coefficient, factors) => {
                let powers = factors.iter().map(|factor| self.power(factor));
                powers.product::<Term>().scaled(coefficient)
            }
            _ => term.map(|part| self.value(part)),
        };
        if !value.is_finite() {
            return Term::undefined();
        }
        self.whole_value(&value).unwrap_or(value)
    }
}

/// `None` if that cannot be told.
pub fn has_value_at(term: &Term, x: &Term, place: &Ball) -> Option<bool> {
    let exact = Exact { x, place };
    let value = exact.value(term);
    if value.is_undefined() {
        return Some(false);
    }
    exact.ball(&value).map(|_| true)
}

/// `None` if that cannot be told.
pub fn is_zero_at(term: &Term, x: &Term, place: &Ball) -> Option<bool> {
    let exact = Exact { x, place };
    let value = exact.value(term);
    if value.is_undefined() || value.is_zero() {
        return Some(value.is_zero());
    }
    exact.ball(&value)?.excludes_zero().then_some(false)
}

#[test]
fn a_limit_is_no_value() {
    use crate::symbolic::term::parse;
    let (x, root) = (parse("x"), Ball::integer(2i64, 512).sqrt());
    let is_zero = |text: &str| is_zero_at(&parse(text), &x, &root);
    for text in ["(x^2-2)^(1/9)", "Sign(x^2-2)", "1/Gamma(2-x^2)"] {
        assert_eq!(is_zero(text), Some(true), "{text}");
    }
    for text in [
        "(x^2-2)*Sin(1/(x^2-2))",
        "(x^2-2)*Ln(x^2-2)",
        "Floor(x^2)-1",
    ] {
        assert_eq!(is_zero(text), Some(false), "{text}");
    }
}
