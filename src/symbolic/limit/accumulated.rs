//! Limits at infinity of terms with a sum or an integral that has no closed form.

use super::convergence::oscillations;
use super::one_sided;
use crate::expr::{Symbol, sym};
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::integrate::definite::{definite, smooth_ends};
use crate::symbolic::simplify::simplify;
use crate::symbolic::term::{Domain, Kind, Term};

/// A sum or an integral.
struct Accumulation<'a> {
    head: Symbol,
    index: &'a Term,
    from: &'a Term,
    to: &'a Term,
    body: &'a Term,
}

impl<'a> Accumulation<'a> {
    fn of(term: &'a Term) -> Option<Self> {
        let Kind::Unknown(call) = term.kind() else {
            return None;
        };
        match (call.name.symbol, &call.arguments[..]) {
            (head @ (sym::Sum | sym::Integrate), [index, from, to, body]) => Some(Self {
                head,
                index,
                from,
                to,
                body,
            }),
            _ => None,
        }
    }
}

/// The limit as the positive `x` grows.
struct Growth<'a> {
    x: &'a Term,
    cx: &'a Context<'a>,
}

impl Growth<'_> {
    fn limit(&self, term: &Term) -> Option<Term> {
        one_sided(term, self.x, &Term::infinity(), 1, self.cx).filter(|end| !end.is_undefined())
    }

    /// Whether `f` is analytic within the range, and has a value at its finite ends.
    fn is_continuous(&self, f: &Term, t: &Term, [from, to]: [&Term; 2]) -> bool {
        let has_value = |end: &Term| !end.is_finite() || f.substitute(t, end).is_finite();
        has_value(from)
            && has_value(to)
            && smooth_ends(f, t, from, to, self.cx).is_some_and(|ends| ends.len() == 2)
    }

    /// For a term that is `h(x)*g(k/x)`, the sum is `h(x)*x` times what tends to the integral of `g`.
    fn by_riemann(&self, sum: &Accumulation, weight: &Term) -> Option<Term> {
        let slope = |end: &Term| {
            let [slope, offset] = end.linear_in(self.x)?;
            (slope.is_integer() && offset.is_integer()).then_some(slope)
        };
        let (from, to) = (slope(sum.from)?, slope(sum.to)?);
        let t = Term::dummy("t", Domain::Real);
        let scaled = sum.body.substitute(sum.index, &(&t * self.x));
        let scaled = scaled.transform(&|part| part.is_sum().then(|| part.factored()));
        let (height, g) = scaled.separate(&t);
        if g.has(self.x)
            || self.cx.compare(&from, &to)?.is_ge()
            || !self.is_continuous(&g, &t, [&from, &to])
        {
            return None;
        }
        // A term beyond the range may lie where `g` has no value.
        let is_within = |gap: Term| self.cx.facts.is_nonnegative(&gap.expand());
        if !is_within(sum.from - &from * self.x) || !is_within(&to * self.x - sum.to) {
            return None;
        }
        let area = definite(&g, &t, &from, &to, self.cx).filter(Term::is_finite)?;
        match self.limit(&(weight * height * self.x))? {
            scale if scale.is_finite() => Some(scale * area),
            scale => Some(scale * self.cx.sign(&area).filter(|sign| *sign != 0)?),
        }
    }

    /// The rules of l'Hôpital and of Stolz and Cesàro, for a divisor that grows steadily and without end.
    fn by_increments(&self, whole: &Accumulation, weight: &Term) -> Option<Term> {
        let (x, divisor) = (self.x, weight.recip());
        let f = Some(whole.body)
            .filter(|body| !body.has(x))?
            .substitute(whole.index, x);
        let is_steady = |term: &Term| {
            !term.has_kink()
                && oscillations(term, x, self.cx).is_some_and(|(_, waves)| waves.is_empty())
        };
        let t = Term::dummy("t", Domain::Real);
        if whole.to != x
            || whole.from.has(x)
            || !whole.from.is_finite()
            || !self.is_continuous(&f.substitute(x, &t), &t, [whole.from, &Term::infinity()])
            || !is_steady(&divisor)
            || !self.cx.facts.is_surely_real(&divisor)
            || self.limit(&divisor)?.is_finite()
        {
            return None;
        }
        let increment = match whole.head {
            sym::Sum => &divisor - divisor.substitute(x, &(x - 1)),
            _ => derivative(&divisor, x, self.cx),
        };
        self.limit(&(f / increment))
    }
}

/// For a term that is linear in its one sum or integral.
pub(super) fn limit(term: &Term, variable: &Term, cx: &Context) -> Option<Term> {
    let [x, stand_in] = [Domain::Positive, Domain::Real].map(|domain| Term::dummy("x", domain));
    let term = term.substitute(variable, &x);
    let call = term
        .parts(&|part| part.has(&x) && Accumulation::of(part).is_some())
        .pop()?;
    let [weight, rest] = term.substitute(&call, &stand_in).linear_in(&stand_in)?;
    if weight.hides(&x) || rest.hides(&x) {
        return None;
    }
    let (growth, whole) = (Growth { x: &x, cx }, Accumulation::of(&call)?);
    let by_riemann = || {
        growth.by_riemann(
            Some(&whole).filter(|whole| whole.head == sym::Sum)?,
            &weight,
        )
    };
    let main = by_riemann().or_else(|| growth.by_increments(&whole, &weight))?;
    Some(simplify(&(main + growth.limit(&rest)?), &cx.facts)).filter(|end| !end.is_undefined())
}

#[test]
fn sums_and_integrals_are_compared_with_what_has_a_limit() {
    use crate::symbolic::term::parse;
    let found = |text: &str| limit(&parse(text), &parse("n"), &Context::plain());
    assert_eq!(found("Sum(k,1,n,Sqrt(n^2-k^2))/n^2"), Some(parse("Pi/4")));
    assert_eq!(found("Sum(k,1,n,ArcTan(k))/n"), Some(parse("Pi/2")));
    assert_eq!(
        found("(Integrate(t,2,n) t/Ln(t^2+1))*Ln(n)/n^2"),
        Some(parse("1/4"))
    );
    // The integrand has a pole on the way, and the next limit lies in what the sum gains over the integral.
    assert_eq!(found("(Integrate(t,0,n) ArcTan(t)*t/(t-1))/n"), None);
    assert_eq!(found("Sum(k,1,n,Sqrt(n^2-k^2))/n-Pi*n/4"), None);
}
