//! Integrals from 0 to infinity, as values of Mellin transforms.
//!
//! The transform of each term is continued analytically in `s`, a power of `Ln(x)` is a derivative in `s`, and poles
//! of different terms may cancel. That gives the integral only where it converges, which the caller makes sure of.

use super::convolution::{IN_GAMMA_FUNCTIONS, along_barnes_path};
use super::exponential::exponent_of;
use crate::algebra::poly::partial::{Partial, partial_fractions};
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{EXP, GAMMA, LN, ZETA, polylog};
use crate::symbolic::simplify::{logarithms, trigonometric};
use crate::symbolic::sum::continued_series;
use crate::symbolic::term::{Domain, Factor, Kernels, Term, common_measure, formula};
use crate::symbolic::{Context, limit};

/// Functions of `z` and perhaps an order `n`, each with its transform.
const TRANSFORMS: &[(&str, &str)] = &[
    ("Sin(z)", "Gamma(s)*Sin(Pi*s/2)"),
    ("Cos(z)", "Gamma(s)*Cos(Pi*s/2)"),
    ("ArcTan(z)", "-Pi/(2*s*Cos(Pi*s/2))"),
    ("Erf(z)", "-Gamma((s+1)/2)/(Sqrt(Pi)*s)"),
    ("Erfc(z)", "Gamma((s+1)/2)/(Sqrt(Pi)*s)"),
    ("Si(z)", "-Gamma(s)*Sin(Pi*s/2)/s"),
    ("Ci(z)", "-Gamma(s)*Cos(Pi*s/2)/s"),
    ("Ei(-z)", "-Gamma(s)/s"),
    ("AiryAi(z)", "Gamma(s)/(3^((s+2)/3)*Gamma((s+2)/3))"),
    ("BesselJ(n,z)", "2^(s-1)*Gamma((n+s)/2)/Gamma((n-s)/2+1)"),
    (
        "BesselY(n,z)",
        "-2^(s-1)*Cos(Pi*(s-n)/2)*Gamma((s+n)/2)*Gamma((s-n)/2)/Pi",
    ),
    ("BesselK(n,z)", "2^(s-2)*Gamma((s+n)/2)*Gamma((s-n)/2)"),
    (
        "BesselJ(n,z)^2",
        "2^(s-1)*Gamma(1-s)*Gamma(n+s/2)/(Gamma(1-s/2)^2*Gamma(n-s/2+1))",
    ),
    (
        "BesselK(n,z)^2",
        "2^(s-3)*Gamma(s/2+n)*Gamma(s/2)^2*Gamma(s/2-n)/Gamma(s)",
    ),
    ("ExpIntegralE(n,z)", "Gamma(s)/(s+n-1)"),
    ("Gamma(n,z)", "Gamma(s+n)/s"),
    ("Ln(1-Exp(-z))", "-Gamma(s)*Zeta(s+1)"),
    ("Ln(1+Exp(-z))", "(1-2^(-s))*Gamma(s)*Zeta(s+1)"),
];

/// Functions of `z` and perhaps an order `n`, each with term `k` of its power series.
const POWER_SERIES: &[(&str, &str)] = &[
    ("Sin(z)", "(-1)^k*z^(2*k+1)/(2*k+1)!"),
    ("Cos(z)", "(-1)^k*z^(2*k)/(2*k)!"),
    ("Erf(z)", "2*(-1)^k*z^(2*k+1)/(Sqrt(Pi)*(k!)*(2*k+1))"),
    ("Si(z)", "(-1)^k*z^(2*k+1)/((2*k+1)*(2*k+1)!)"),
    (
        "BesselJ(n,z)",
        "(-1)^k*z^(2*k+n)/(2^(2*k+n)*(k!)*Gamma(k+n+1))",
    ),
    ("BesselI(n,z)", "z^(2*k+n)/(2^(2*k+n)*(k!)*Gamma(k+n+1))"),
];

/// `scale*x^degree`.
struct Monomial {
    scale: Term,
    degree: Term,
}

/// A formula of a table whose function is the one in question.
struct Match {
    /// With the order put in.
    formula: Term,
    argument: Monomial,
}

struct Mellin<'a> {
    /// A positive dummy.
    x: &'a Term,
    cx: &'a Context<'a>,
}

impl Mellin<'_> {
    fn monomial(&self, term: &Term) -> Option<Monomial> {
        let (scale, shape) = term.factored().separate(self.x);
        let degree = shape.factors().into_iter().map(|factor| {
            (factor.base == *self.x && !factor.exponent.has(self.x)).then_some(factor.exponent)
        });
        Some(Monomial {
            scale,
            degree: degree
                .sum::<Option<Term>>()
                .filter(|degree| !degree.is_zero())?,
        })
    }

    /// The transform of `g(scale*x^degree)`, from that of `g`.
    fn scaled(
        &self,
        Monomial { scale, degree }: &Monomial,
        s: &Term,
        transform: impl FnOnce(&Term) -> Option<Term>,
    ) -> Option<Term> {
        let own = s / degree;
        if self.cx.sign(scale)? <= 0 {
            return None;
        }
        Some(transform(&own)? * scale.pow(-own) / (degree * self.cx.sign(degree)?))
    }

    fn look_up(&self, table: &[(&'static str, &'static str)], g: &Term) -> Option<Match> {
        let call = g.as_power().base;
        let (function, arguments) = call.call()?;
        let (z, n) = (formula("z"), formula("n"));
        let inner = call
            .parts(&|part| part.is_call_of(&EXP))
            .first()
            .and_then(|exponential| exponential.argument_of(&EXP).cloned());
        let inner = inner.unwrap_or_else(|| arguments[function.main()].clone());
        let order = arguments
            .first()
            .filter(|first| !first.has(self.x))
            .cloned()
            .unwrap_or_else(Term::zero);
        [1, -1].into_iter().find_map(|sign| {
            let at = |text: &'static str| {
                formula(text)
                    .substitute_all(&[z.clone(), n.clone()], &[&inner * sign, order.clone()])
            };
            let (text, value) = table.iter().find(|(text, _)| at(text) == *g)?;
            let argument = self.monomial(&(&inner * sign))?;
            // A function with a parity is read with a positive scale.
            let side = if text.ends_with("z)") && function.parity.is_some() {
                self.cx.sign(&argument.scale)?
            } else {
                1
            };
            let turn = if function.parity == Some(crate::symbolic::functions::Parity::Odd) {
                side
            } else {
                1
            };
            Some(Match {
                formula: formula(value).substitute(&n, &order) * turn,
                argument: Monomial {
                    scale: argument.scale * side,
                    ..argument
                },
            })
        })
    }

    /// `(a+b*x^n)^p` and `Ln(a+b*x^n)`.
    fn of_binomial(&self, g: &Term, s: &Term) -> Option<Term> {
        let Factor { base, exponent } = g.as_power();
        let sum = g.argument_of(&LN).unwrap_or(&base);
        let (varying, constant) = sum.expand().partition_terms(|term| term.has(self.x));
        let argument = self
            .monomial(&(varying / &constant))
            .filter(|_| !constant.is_zero() && !exponent.has(self.x))?;
        if !exponent.is_integer() || g.is_call_of(&LN) {
            Some(()).filter(|()| self.cx.sign(&constant) == Some(1))?;
        }
        self.scaled(&argument, s, |s| {
            Some(match exponent.small() {
                _ if g.is_call_of(&LN) => formula("Pi/(s*Sin(Pi*s))").substitute(&formula("s"), s),
                Some(count @ ..0) => {
                    let falling: Term = (1..-count)
                        .map(|step| (Term::from(step) - s) / step)
                        .product();
                    constant.pow(count)
                        * falling
                        * formula("Pi/Sin(Pi*s)").substitute(&formula("s"), s)
                }
                _ => {
                    constant.pow(&exponent) * s.then(&GAMMA) * (-&exponent - s).then(&GAMMA)
                        / (-&exponent).then(&GAMMA)
                }
            })
        })
    }

    /// The Dirichlet series of a partial fraction in `t = Exp(x)`.
    fn dirichlet_series(partial: &Partial, kernels: &Kernels, s: &Term) -> Option<Term> {
        let (base, order) = (partial.base.dense(0), i64::from(partial.exponent));
        let weight = |power: usize| {
            Some(kernels.write(&(partial.numer.get(power) / base.leading().pow(order)?)))
        };
        let at = |text: &'static str| formula(text).substitute(&formula("s"), s);
        let root = -kernels.write(&(base.get(0) / base.leading()));
        if base.degree() == 2 && order == 1 && base.get(1).is_zero() && root.small() == Some(-1) {
            return Some(
                weight(1)? * at("DirichletBeta(s)") + weight(0)? * at("2^(-s)*(1-2^(1-s))*Zeta(s)"),
            );
        }
        if base.degree() != 1 {
            return None;
        }
        if root.is_zero() {
            return Some(weight(0)? * Term::from(order).pow(-s));
        }
        // 1/(t-r)^m is the sum of Bin(k-1,m-1)*r^(k-m)/t^k.
        let k = Term::dummy("k", Domain::Whole);
        let count: Term = (1..order).map(|step| (&k - step) / step).product();
        let polylog = |s: Term| match root.small() {
            Some(1) => s.then(&ZETA),
            _ => polylog(s, root.clone()),
        };
        let sum: Term = (0..)
            .zip(count.coefficients_in(&k)?)
            .map(|(power, value): (i64, _)| value * polylog(s - power))
            .sum();
        Some(weight(0)? * sum / root.pow(order))
    }

    /// A rational function of one exponential.
    fn of_exponentials(&self, g: &Term, s: &Term) -> Option<Term> {
        let g = trigonometric::hyperbolic_as_exponential(g);
        let exponents = g.parts(&|part| {
            exponent_of(&part.as_power(), self.x).is_some_and(|exponent| exponent.has(self.x))
        });
        let unit = exponent_of(&exponents.first()?.as_power(), self.x)?;
        let ratio = |part: &Term| {
            (exponent_of(&part.as_power(), self.x)? / &unit)
                .normal()
                .number()
                .cloned()
        };
        let measure = exponents.iter().try_fold(0.into(), |measure, part| {
            Some(common_measure(&measure, &ratio(part)?))
        })?;
        let argument = self.monomial(&unit.scaled(&measure))?;
        let (side, t) = (
            self.cx.sign(&argument.scale)?,
            Term::dummy("t", Domain::Positive),
        );
        let in_t = g.replace(&|part| {
            exponents
                .contains(part)
                .then(|| ratio(part))
                .flatten()
                .map(|ratio| t.pow(ratio / &measure * side))
        });
        let (kernels, fraction) = Kernels::rational_in(&t, &in_t).filter(|_| !in_t.has(self.x))?;
        let (whole, partials) = partial_fractions(&fraction, 0);
        self.scaled(
            &Monomial {
                scale: argument.scale * side,
                ..argument
            },
            s,
            |s| {
                let sum: Option<Term> = partials
                    .iter()
                    .map(|partial| Self::dirichlet_series(partial, &kernels, s))
                    .sum();
                (whole.degree() == 0).then_some(sum? * s.then(&GAMMA))
            },
        )
    }

    /// `Exp(-a*x^n-b/x^n)`, which gives Bessel's `K`.
    fn of_two_sided_decay(&self, g: &Term, s: &Term) -> Option<Term> {
        let [first, second] = <[Term; 2]>::try_from((-g.argument_of(&EXP)?).expand().terms())
            .ok()?
            .map(|term| self.monomial(&term));
        let (first, second) = first
            .zip(second)
            .filter(|(first, second)| first.degree == -&second.degree)?;
        let product =
            Some(&first.scale * second.scale).filter(|product| self.cx.sign(product) == Some(1))?;
        self.scaled(&first, s, |s| {
            Some(
                formula("2*b^(s/2)*BesselK(s,2*Sqrt(b))")
                    .substitute_all(&[formula("s"), formula("b")], &[s.clone(), product]),
            )
        })
    }

    /// A decaying exponential times an entire function, whose series is integrated term by term.
    fn of_damped(&self, g: &Term, s: &Term) -> Option<Term> {
        let (damping, other) = g.partition_factors(|factor| factor.base.is_call_of(&EXP));
        let decay = self.monomial(&(damping.argument_of(&EXP)? * -1))?;
        let Match {
            formula: term,
            argument,
        } = self.look_up(POWER_SERIES, &other)?;
        // The exponential must decay at the end where the terms of the series grow.
        Some(()).filter(|()| self.cx.sign(&(&argument.degree * &decay.degree)) == Some(1))?;
        if let Some(function) = [
            &crate::symbolic::functions::SIN,
            &crate::symbolic::functions::COS,
        ]
        .into_iter()
        .find(|function| other.is_call_of(function))
            && argument.degree == decay.degree
        {
            let slope = self.monomial(other.argument_of(function)?)?.scale / &decay.scale;
            let angle = slope.then(&crate::symbolic::functions::ARC_TAN);
            return self.scaled(&decay, s, |s| {
                Some(s.then(&GAMMA) * (s * angle).then(function) * (slope.square() + 1).pow(-s / 2))
            });
        }
        let k = Term::dummy("k", Domain::Whole);
        let (power, coefficient) = term
            .substitute(&formula("k"), &k)
            .partition_factors(|factor| factor.base == formula("z"));
        let exponent = power.as_power().exponent;
        let moment = self.scaled(&decay, &(s + &exponent * &argument.degree), |s| {
            Some(s.expand().then(&GAMMA))
        })?;
        continued_series(
            &(coefficient * argument.scale.pow(exponent) * moment),
            &k,
            self.cx,
        )
    }

    fn transform(&self, g: &Term, s: &Term) -> Option<Term> {
        if g.is_one() {
            return Some(Term::zero());
        }
        if let Some(Match {
            formula: known,
            argument,
        }) = self.look_up(TRANSFORMS, g)
        {
            return self.scaled(&argument, s, |s| Some(known.substitute(&formula("s"), s)));
        }
        (self.of_binomial(g, s))
            .or_else(|| self.of_exponentials(g, s))
            .or_else(|| self.of_two_sided_decay(g, s))
            .or_else(|| self.of_damped(g, s))
            .or_else(|| self.of_product(g, s))
    }

    /// The transform as a quotient of Gamma functions.
    fn in_gamma_functions(&self, g: &Term, s: &Term) -> Option<Term> {
        if let Some(Match {
            formula: known,
            argument,
        }) = self.look_up(IN_GAMMA_FUNCTIONS, g)
        {
            return self.scaled(&argument, s, |s| Some(known.substitute(&formula("s"), s)));
        }
        let Factor { base, exponent } = g.as_power();
        let (varying, constant) = base.expand().partition_terms(|term| term.has(self.x));
        let argument = self
            .monomial(&(varying / &constant))
            .filter(|_| !exponent.has(self.x) && self.cx.sign(&constant) == Some(1))?;
        let beta =
            |s: &Term| s.then(&GAMMA) * (-&exponent - s).then(&GAMMA) / (-&exponent).then(&GAMMA);
        self.scaled(&argument, s, |s| Some(constant.pow(&exponent) * beta(s)))
    }

    fn of_product(&self, g: &Term, s: &Term) -> Option<Term> {
        let [first, second] = <[Factor; 2]>::try_from(g.factors())
            .ok()?
            .map(|factor| factor.to_term());
        let u = Term::dummy("u", Domain::Real);
        let integrand =
            self.in_gamma_functions(&first, &u)? * self.in_gamma_functions(&second, &(s - &u))?;
        along_barnes_path(&integrand, &u, self.cx)
    }

    /// The integral of the term times `x^shift`.
    fn of_term(&self, term: &Term, shift: &Term) -> Option<Term> {
        let (mut constant, varying) = term.separate(self.x);
        let (power, rest) = varying
            .partition_factors(|factor| factor.base == *self.x && !factor.exponent.has(self.x));
        let logarithm = self.x.then(&LN);
        let (logarithms, mut g) = rest.partition_factors(|factor| factor.base == logarithm);
        if let Some(exponent) = g.factors().iter().find_map(|factor| {
            factor
                .base
                .argument_of(&EXP)
                .filter(|_| factor.exponent.is_one())
                .cloned()
        }) {
            let (_, offset) = exponent.expand().partition_terms(|term| term.has(self.x));
            (constant, g) = (
                constant * offset.then(&EXP),
                g * (exponent.expand() - offset - exponent).then(&EXP),
            );
        }
        let exponent = |product: Term| {
            if product.is_one() {
                Term::zero()
            } else {
                product.as_power().exponent
            }
        };
        let mut value = self.transform(&g, &(exponent(power) + 1 + shift))?;
        for _ in 0..exponent(logarithms)
            .small()
            .filter(|count| (0..8).contains(count))?
        {
            value = derivative(&value, shift, self.cx);
        }
        Some(constant * value)
    }

    fn of_sum(&self, f: &Term, shift: &Term) -> Option<Term> {
        if let Some(value) = self.of_term(f, shift) {
            return Some(value);
        }
        let flat = trigonometric::combine_where(&logarithms::split(f, &self.cx.facts), &|wave| {
            wave.has(self.x)
        });
        let in_fractions = |term: &Term| {
            let (rational, rest) = term.partition_factors(|factor| {
                factor.base.is_sum() && factor.is_below() && factor.exponent.is_integer()
            });
            let parts = Some(crate::symbolic::simplify::apart(&rational, self.x)?.terms())
                .filter(|parts| parts.len() > 1)?;
            parts
                .iter()
                .map(|part| self.of_term(&(part * &rest), shift))
                .sum()
        };
        flat.terms()
            .iter()
            .map(|term| self.of_term(term, shift).or_else(|| in_fractions(term)))
            .sum()
    }
}

/// The integral from 0 to infinity, which must converge.
pub(super) fn from_zero(f: &Term, variable: &Term, cx: &Context) -> Option<Term> {
    let (x, shift) = (
        Term::dummy("x", Domain::Positive),
        Term::dummy("s", Domain::Real),
    );
    let (mellin, f) = (
        Mellin { x: &x, cx },
        cx.facts.refine(&f.substitute(variable, &x)),
    );
    // Series with whole parameters are often known functions, and the shift would hide that.
    let (constant, varying) = f.separate(&x);
    let (power, pair) =
        varying.partition_factors(|factor| factor.base == x && !factor.exponent.has(&x));
    let s = if power.is_one() {
        Term::one()
    } else {
        power.as_power().exponent + 1
    };
    if mellin.of_damped(&pair, &s).is_none()
        && let Some(value) = mellin.of_product(&pair, &s)
    {
        return Some(constant * value);
    }
    let value = mellin.of_sum(&f, &shift)?;
    let is_regular = !value
        .any(&mut |part| part.has(&shift) && !part.substitute(&shift, &Term::zero()).is_finite());
    if is_regular {
        Some(value.substitute(&shift, &Term::zero()))
    } else {
        limit::one_sided(&value, &shift, &Term::zero(), 1, cx).filter(Term::is_finite)
    }
}
