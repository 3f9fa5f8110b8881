//! Euler's Beta integral over a finite range, its derivatives, which bring in logarithms, and its hypergeometric kin.

use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{COS, EXP, GAMMA, LN, SIN, hypergeometric};
use crate::symbolic::simplify::{logarithms, trigonometric};
use crate::symbolic::term::{Condition, Domain, Factor, Term, formula};
use crate::symbolic::{Context, limit};

/// The integral from 0 to 1 of a sum of products of powers of `u`, `1-u` and their logarithms.
fn over_unit_range(f: &Term, u: &Term, rest: &Term, cx: &Context) -> Option<Term> {
    let bases = [u.clone(), rest.clone()];
    let shifts = ["p", "q"].map(|label| Term::dummy(label, Domain::Real));
    let of_term = |term: &Term| {
        let (mut exponents, mut logarithms, mut constant) = (
            shifts.clone().map(|shift| shift + 1),
            [0, 0],
            Term::from(term.coefficient()),
        );
        for factor in term.factors() {
            let place = |base: &Term| bases.iter().position(|known| known == base);
            match (
                place(&factor.base),
                factor.base.argument_of(&LN).and_then(place),
            ) {
                _ if !bases.iter().any(|base| factor.has(base)) => {
                    constant = constant * factor.to_term()
                }
                (Some(at), _) if !bases.iter().any(|base| factor.exponent.has(base)) => {
                    exponents[at] = &exponents[at] + factor.exponent
                }
                (_, Some(at)) => {
                    logarithms[at] = factor
                        .exponent
                        .small()
                        .filter(|count| (1..5).contains(count))?
                }
                _ => return None,
            }
        }
        let [p, q] = exponents;
        let mut value = beta(&p, &q);
        for (shift, count) in shifts.iter().zip(logarithms) {
            value = (0..count).fold(value, |value, _| derivative(&value, shift, cx));
        }
        Some(constant * value)
    };
    let sum: Option<Term> = logarithms::split(&cx.facts.refine(f), &cx.facts)
        .expand()
        .terms()
        .iter()
        .map(of_term)
        .sum();
    shifts.iter().try_fold(sum?, |value, shift| {
        let plain = Some(value.substitute(shift, &Term::zero()))
            .filter(|_| !value.any(&mut |part| !part.substitute(shift, &Term::zero()).is_finite()));
        plain
            .or_else(|| limit::one_sided(&value, shift, &Term::zero(), 1, cx))
            .filter(Term::is_finite)
    })
}

/// The integral over a finite range, which must converge.
pub(super) fn by_beta(f: &Term, x: &Term, from: &Term, to: &Term, cx: &Context) -> Option<Term> {
    let [u, rest] = ["u", "v"].map(|label| Term::dummy(label, Domain::Positive));
    if from.is_zero() && *to == Term::pi() / 2 {
        let in_squares = trigonometric::expand_within(f, &1.into())
            .substitute_all(&[x.then(&SIN), x.then(&COS)], &[u.sqrt(), rest.sqrt()]);
        if !in_squares.has(x) {
            return over_unit_range(&(in_squares / (&u * &rest).sqrt() / 2), &u, &rest, cx);
        }
    }
    let (length, t) = (to - from, Term::dummy("t", Domain::Positive));
    let scaled = f.substitute(x, &(from + &length * &t)) * &length;
    let cx = cx.assuming(&Condition::positive(length));
    let shown = scaled.transform(&|part| part.is_sum().then(|| part.expand().factored()));
    [&scaled, &shown]
        .into_iter()
        .find_map(|g| up_to_one(g, &t, &cx))
}

/// The `c`, the `s` and the `n` in `c*(1+s*t^n)`, where `s` is 1 or -1.
fn as_binomial(part: &Term, t: &Term, cx: &Context) -> Option<(Term, i64, Term)> {
    let (varying, constant) = Some(part)
        .filter(|part| part.is_sum())?
        .expand()
        .partition_terms(|term| term.has(t));
    let (scale, power) = varying.factored().separate(t);
    let degree = Some(power.as_power())
        .filter(|power| power.base == *t && !power.exponent.has(t))?
        .exponent;
    let sign = [-1, 1]
        .into_iter()
        .find(|sign| cx.facts.is_zero(&(&scale - &constant * *sign)).is_yes())?;
    Some((constant, sign, degree))
}

/// From 0 to 1, with `u = t^n`. The sums that vanish at the upper end must be multiples of `1-u`, or stand in a numerator.
fn up_to_one(g: &Term, t: &Term, cx: &Context) -> Option<Term> {
    let [u, rest] = ["u", "v"].map(|label| Term::dummy(label, Domain::Positive));
    // A divisor `1+t^n` is `1-t^(2*n)` over `1-t^n`.
    let g = g.replace(&|part| {
        let power = Some(part.as_power())
            .filter(|power| power.exponent.small().is_some_and(|count| count < 0))?;
        let (constant, _, n) = as_binomial(&power.base, t, cx).filter(|(_, sign, _)| *sign == 1)?;
        Some(
            (constant * (Term::one() - t.pow(&n * 2)) / (Term::one() - t.pow(n)))
                .pow(power.exponent),
        )
    });
    let complement = |part: &Term| as_binomial(part, t, cx).filter(|(_, sign, _)| *sign == -1);
    let with_degree = |degree: Term| {
        let with_rest = g.replace(&|part| {
            let (constant, ..) = complement(part).filter(|(.., own)| *own == degree)?;
            Some(constant * &rest)
        });
        let with_rest = with_rest.transform(&|part| part.is_sum().then(|| part.factored()));
        let in_u = (with_rest * t / &degree / &u).substitute(t, &u.pow(degree.recip()));
        over_unit_range(&in_u, &u, &rest, cx)
    };
    let mut degrees: Vec<_> = g
        .parts(&Term::is_sum)
        .iter()
        .filter_map(complement)
        .map(|(.., degree)| degree)
        .collect();
    degrees.sort_by_key(|degree| !degree.is_constant());
    degrees
        .into_iter()
        .filter(|degree| cx.sign(degree) == Some(1))
        .find_map(with_degree)
}

fn beta(p: &Term, q: &Term) -> Term {
    p.then(&GAMMA) * q.then(&GAMMA) / (p + q).then(&GAMMA)
}

/// The integral of `t^(p-1)*(1-t)^(q-1)*Exp(z*t)` from 0 to 1. For equal exponents it is Poisson's.
fn of_exponential(p: Term, q: Term, z: &Term, cx: &Context) -> Option<Term> {
    if p != q || !cx.facts.is_surely_real(z) {
        return Some(beta(&p, &q) * hypergeometric(vec![p.clone()], vec![p + q], z.clone())?);
    }
    let size = z * cx.sign(z)?;
    let text = "Sqrt(Pi)*Gamma(p)*Exp(z/2)*r^(1/2-p)*BesselI(p-1/2,r/2)";
    Some(formula(text).substitute_all(&["p", "z", "r"].map(formula), &[p, z.clone(), size]))
}

/// Euler's integrals of the hypergeometric functions: powers that vanish at the ends of the range, times one more power
/// or an exponential. From 0 to Pi, the variable may be a cosine.
pub(super) fn by_euler(f: &Term, x: &Term, from: &Term, to: &Term, cx: &Context) -> Option<Term> {
    let [t, rest] = ["t", "v"].map(|label| Term::dummy(label, Domain::Positive));
    let root = (&t * &rest).sqrt();
    let in_cosine = f.substitute_all(
        &[x.then(&COS), x.then(&SIN)],
        &[Term::one() - &t * 2, &root * 2],
    ) / root;
    let g = match from.is_zero() && *to == Term::pi() && !in_cosine.has(x) {
        true => in_cosine,
        false => f.substitute(x, &(from + (to - from) * &t)) * (to - from),
    };
    let with_rest = |part: &Term| {
        let (constant, ..) =
            as_binomial(part, &t, cx).filter(|(_, sign, degree)| *sign == -1 && degree.is_one())?;
        Some(constant * &rest)
    };
    let g = g
        .transform(&|part| part.is_sum().then(|| part.expand().factored()))
        .replace(&with_rest);
    let (ends, others) = cx
        .facts
        .refine(&g)
        .partition_factors(|factor| [&t, &rest].contains(&&factor.base));
    let [p, q] = [&t, &rest].map(|base| {
        ends.factors()
            .iter()
            .filter(|factor| factor.base == *base)
            .map(|factor| factor.exponent.clone())
            .sum::<Term>()
            + 1
    });
    let (constant, third) = others.separate(&t);
    if others.has(&rest) || p.has(&t) || q.has(&t) || cx.sign(&p)? <= 0 || cx.sign(&q)? <= 0 {
        return None;
    }
    let value = match (third.argument_of(&EXP), third.as_power()) {
        (Some(exponent), _) => {
            let [slope, offset] = exponent.linear_in(&t)?;
            of_exponential(p, q, &slope, cx)? * offset.then(&EXP)
        }
        (None, Factor { base, exponent }) => {
            let [slope, offset] = base.linear_in(&t).filter(|_| !exponent.has(&t))?;
            Some(()).filter(|()| {
                cx.sign(&offset) == Some(1) && cx.sign(&(&slope + &offset)) == Some(1)
            })?;
            beta(&p, &q)
                * hypergeometric(
                    vec![-&exponent, p.clone()],
                    vec![p + q],
                    (-slope / &offset).normal(),
                )?
                * offset.pow(exponent)
        }
    };
    Some(constant * value)
}

#[test]
fn a_third_factor_gives_a_hypergeometric_function() {
    use crate::symbolic::term::parse;
    let found = |f: &str, to: &str| {
        by_euler(
            &parse(f),
            &parse("x"),
            &Term::zero(),
            &parse(to),
            &Context::plain(),
        )?
        .to_f64()
    };
    assert!((found("Sin(x)^2*Exp(2*Cos(x))", "Pi").unwrap() - 2.49856652853).abs() < 1e-9);
    assert!((found("x^(1/3)*(1-x)^(1/2)/(x+2)", "1").unwrap() - 0.18774366272).abs() < 1e-9);
}

#[test]
fn powers_that_vanish_at_the_ends_give_gamma_and_its_derivatives() {
    use crate::symbolic::term::parse;
    let cx = Context::plain().assuming(&Condition::positive(parse("a")));
    for (f, from, value) in [
        ("(1-x^2)^a", "-1", "Sqrt(Pi)*Gamma(a+1)/Gamma(a+3/2)"),
        ("(1-x^a)/(1-x)", "0", "Digamma(a+1)+gamma"),
        ("x^(a-1)/(1+x)", "0", "(Digamma((a+1)/2)-Digamma(a/2))/2"),
    ] {
        let found = by_beta(&parse(f), &parse("x"), &parse(from), &Term::one(), &cx).expect(f);
        assert!(cx.facts.is_zero(&(found - parse(value))).is_yes(), "{f}");
    }
}
