//! Integration by substitution. The working goes on in the new variable, and each step is shown in the old one.

use super::integrals::Search;
use super::table::Square;
use super::{Step, Teacher, pending_body};
use crate::expr::sym;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{ARC_SIN, ARC_TAN, COS, EXP, LN, SIN, TAN};
use crate::symbolic::simplify::trigonometric::{self, CIRCULAR};
use crate::symbolic::simplify::{lighter, simplify};
use crate::symbolic::term::{Domain, Factor, Term};

const NAMES: [&str; 6] = ["u", "v", "w", "t", "s", "z"];

/// A new variable, and the integrand in it.
struct Change<'a> {
    u: &'a Term,
    /// What it stands for.
    inner: &'a Term,
    integrand: Term,
    /// Such as `u = x^2`.
    statement: String,
    /// Writes a term in the old variable.
    back: &'a dyn Fn(&Term) -> Term,
}

/// Writes each whole power of a shape, which is a power or an exponential itself, as that power of a value.
fn with_powers(term: &Term, shape: &Term, value: &Term) -> Term {
    let as_power = |term: &Term| match term.argument_of(&EXP) {
        Some(exponent) => (None, exponent.clone()),
        None => (Some(term.as_power().base), term.as_power().exponent),
    };
    let (base, unit) = as_power(shape);
    term.replace(&|part| {
        let (own, exponent) = as_power(part);
        let count = (own == base).then(|| (exponent / &unit).normal())?;
        count.is_integer().then(|| value.pow(count))
    })
}

impl Search<'_> {
    fn new_variable(&self, f: &Term) -> Option<Term> {
        self.teacher.new_name(
            NAMES.get(
                3usize
                    .checked_sub(self.substitutions)
                    .filter(|_| self.substitutions > 0)?..,
            )?,
            f,
        )
    }

    fn carried_out(&self, change: Change) -> Option<Vec<Step>> {
        let (
            outer,
            Change {
                u,
                inner,
                integrand,
                statement,
                back,
            },
        ) = (self.teacher, change);
        if integrand.has(outer.x) || !integrand.is_finite() {
            return None;
        }
        let search = Search {
            teacher: Teacher { x: u, ..outer },
            waiting: &[],
            substitutions: self.substitutions - 1,
        };
        let slope = derivative(inner, outer.x, outer.cx);
        let shown = |form: &Term| {
            let open = form.parts(&|part| pending_body(part, sym::Integrate).is_some());
            let holes: Vec<_> = open
                .iter()
                .map(|_| Term::dummy("integral", Domain::Complex))
                .collect();
            let integrals: Vec<_> = open
                .iter()
                .filter_map(|open| pending_body(open, sym::Integrate))
                .map(|body| self.integral_of(&(back(body) * &slope)))
                .collect();
            back(&form.substitute_all(&open, &holes)).substitute_all(&holes, &integrals)
        };
        let (mut steps, (constant, varying)) = (Vec::new(), integrand.separate(u));
        for Step { reason, form } in search.work_within(&varying, self.waiting.len() + 1)? {
            let reason = if steps.is_empty() {
                format!(
                    "Substitute {statement}, which gives the integral of {}. {reason}",
                    outer.show(&integrand)
                )
            } else if reason.starts_with("In ") {
                reason
            } else {
                format!("In {}: {reason}", outer.show(u))
            };
            steps.push(Step::new(reason, shown(&form.distribute(&constant))));
        }
        Some(steps)
    }

    /// With `u = inner`. `express` writes a term in `u`, and gives up on an integrand that is not worth it.
    fn substituting(
        &self,
        f: &Term,
        inner: &Term,
        express: &dyn Fn(&Term, &Term) -> Option<Term>,
    ) -> Option<Vec<Step>> {
        let (teacher, u) = (self.teacher, &self.new_variable(f)?);
        let quotient = f / derivative(inner, teacher.x, teacher.cx);
        let forms = [quotient.clone(), quotient.normal(), quotient.factored()];
        let integrand = forms
            .iter()
            .filter_map(|form| express(form, u))
            .find(|form| !form.has(teacher.x))?;
        let back = |term: &Term| {
            let term = match inner.argument_of(&TAN) {
                Some(angle) => term.substitute(&u.then(&ARC_TAN), angle),
                None => term.clone(),
            };
            teacher.cx.facts.refine(&term.substitute(u, inner))
        };
        let statement = format!("{} = {}", teacher.show(u), teacher.show(inner));
        self.carried_out(Change {
            u,
            inner,
            integrand: lighter(integrand.clone(), integrand.normal()),
            statement,
            back: &back,
        })
    }

    /// The parts of an integrand that might be the new variable, the largest first.
    fn inner_parts(&self, f: &Term) -> Vec<Term> {
        let x = self.teacher.x;
        let mut inners = f.parts(&|part| part.has(x) && part != x && part != f);
        let arguments: Vec<_> = f
            .parts(&|part| part.call().is_some() || part.as_power().exponent.has(x))
            .iter()
            .flat_map(Term::children)
            .collect();
        let is_mere_power = |inner: &Term| {
            !inner.as_power().exponent.is_one()
                && !inner.as_power().exponent.has(x)
                && !arguments.contains(inner)
        };
        inners.retain(|inner| !is_mere_power(inner) || !inner.as_power().is_below());
        inners.sort_by_key(|inner| (is_mere_power(inner), std::cmp::Reverse(inner.size())));
        // A power of the variable whose derivative stands outside, as `x^2` does in `x/(1+x^4)`.
        let outside = f.factors().into_iter().find(|factor| {
            factor.base == *x && factor.exponent.small().is_some_and(|power| power > 0)
        });
        inners.extend(outside.map(|factor| x.pow(factor.exponent + 1)));
        inners
    }

    /// Where the integrand is a function of some part of it, times that part's derivative.
    pub fn by_plain_substitution(&self, f: &Term) -> Option<Vec<Step>> {
        let x = self.teacher.x;
        let inners = self
            .inner_parts(f)
            .into_iter()
            .filter(|inner| inner.linear_in(x).is_none());
        inners.into_iter().find_map(|inner| {
            self.substituting(f, &inner, &|term, u| {
                let outer = with_powers(&term.substitute(&inner, u), &inner, u);
                (outer.size() < f.size() + 2 && outer.substitute(u, x) != *f).then_some(outer)
            })
        })
    }

    /// Writes the rest of the old variable by solving `u = inner` for its one part that varies.
    fn inverted(&self, term: &Term, inner: &Term, u: &Term) -> Option<Term> {
        let x = self.teacher.x;
        let Factor { base, exponent } = inner.as_power();
        let (term, base, value) = match (inner.argument_of(&LN), exponent.recip().small()) {
            (Some(argument), _) => (term.substitute(inner, u), argument.clone(), u.then(&EXP)),
            (_, Some(degree @ 2..)) => (with_powers(term, inner, u), base, u.pow(degree)),
            _ => (term.substitute(inner, u), inner.clone(), u.clone()),
        };
        let (varying, offset) = base.partition_terms(|term| term.has(x));
        let (weight, shape) = varying.separate(x);
        Some(with_powers(&term, &shape, &((value - offset) / weight)))
    }

    /// For a root, a logarithm, an exponential, or what stands under a power or in a function.
    pub fn by_inverted_substitution(&self, f: &Term) -> Option<Vec<Step>> {
        let x = self.teacher.x;
        let mut inners = Vec::new();
        for part in f.parts(&|part| part.has(x)) {
            let Factor { base, exponent } = part.as_power();
            if let Some(number) = exponent.number().filter(|number| !number.is_integer()) {
                let degrees = f
                    .parts(&|other| other.as_power().base == base)
                    .into_iter()
                    .filter_map(|other| Some(other.as_power().exponent.number()?.denom().clone()));
                let degree =
                    degrees.fold(number.denom().clone(), |common, degree| common.lcm(&degree));
                inners.extend(
                    [base.clone(), base.pow(Term::from(degree).recip())]
                        .into_iter()
                        .filter(|inner| inner != x),
                );
            } else if let Some(exponent) = part.argument_of(&EXP) {
                let plain = if exponent.looks_negative() {
                    -exponent
                } else {
                    exponent.clone()
                };
                inners.extend([
                    plain.then(&EXP),
                    plain.separate(x).1.then(&EXP),
                    exponent.clone(),
                ]);
            } else if part.is_call_of(&LN) {
                inners.push(part);
            } else if let Some((_, [argument])) = part.call() {
                inners.push(argument.clone());
            } else if base.is_sum() && !exponent.is_one() {
                inners.push(base);
            }
        }
        // A linear change helps only where it shifts the variable.
        inners.retain(|inner| {
            inner
                .linear_in(x)
                .is_none_or(|[_, offset]| !offset.is_zero())
        });
        inners.dedup();
        inners.iter().find_map(|inner| {
            self.substituting(f, inner, &|term, u| {
                self.inverted(term, inner, u)
                    .filter(|outer| outer.substitute(u, x) != *f)
            })
        })
    }

    /// The one angle of the circular functions in an integrand, if it is linear.
    fn only_angle(&self, f: &Term) -> Option<Term> {
        let x = self.teacher.x;
        let mut angles: Vec<_> = f
            .parts(&|part| part.has(x))
            .iter()
            .filter_map(|part| CIRCULAR.angle(part).cloned())
            .collect();
        angles.dedup();
        Some(angles.pop()?).filter(|angle| angles.is_empty() && angle.linear_in(x).is_some())
    }

    /// An odd power of the cosine gives its derivative to the sine, and the other way round. Otherwise the tangent may do.
    pub fn by_odd_power(&self, f: &Term) -> Option<Vec<Step>> {
        let (angle, f) = (self.only_angle(f)?, &trigonometric::without_tangents(f));
        let (sine, cosine) = (angle.then(&SIN), angle.then(&COS));
        let power_of = |wave: &Term| {
            f.factors()
                .iter()
                .find(|factor| factor.base == *wave)
                .and_then(|factor| factor.exponent.small())
                .unwrap_or(0)
        };
        let mut pairs = [[&sine, &cosine], [&cosine, &sine]];
        pairs.sort_by_key(|[_, other]| (power_of(other) < 0, power_of(other).saturating_abs()));
        let by_wave = |[inner, other]: [&Term; 2]| {
            self.substituting(f, inner, &|term, u| {
                Some(with_powers(
                    &term.substitute(inner, u),
                    &other.square(),
                    &(Term::one() - u.square()),
                ))
            })
        };
        let by_tangent = || {
            self.substituting(f, &angle.then(&TAN), &|term, u| {
                let term = trigonometric::without_tangents(term)
                    .substitute(&sine, &(u * &cosine))
                    .normal();
                Some(with_powers(&term, &cosine.square(), &(u.square() + 1).recip()).normal())
            })
        };
        pairs
            .into_iter()
            .find_map(by_wave)
            .or_else(|| f.as_quotient().1.has(self.teacher.x).then(by_tangent)?)
    }

    /// For any quotient of polynomials in a sine and a cosine.
    pub fn by_half_angle(&self, f: &Term) -> Option<Vec<Step>> {
        let (angle, teacher, u) = (self.only_angle(f)?, self.teacher, &self.new_variable(f)?);
        let (half, square) = (&angle / 2, u.square() + 1);
        let rational = trigonometric::without_tangents(f).substitute_all(
            &[angle.then(&SIN), angle.then(&COS)],
            &[u * 2 / &square, (Term::one() - u.square()) / &square],
        );
        let (inner, integrand) = (
            &half.then(&TAN),
            (rational * 2 / (square * &angle.linear_in(teacher.x)?[0])).normal(),
        );
        let back = |term: &Term| {
            term.substitute(&u.then(&ARC_TAN), &half)
                .substitute(u, inner)
        };
        let statement = format!("{} = {}", teacher.show(u), teacher.show(inner));
        self.carried_out(Change {
            u,
            inner,
            integrand,
            statement,
            back: &back,
        })
    }

    /// For the root of a quadratic, which becomes a cosine, a secant or a tangent.
    pub fn by_trigonometric_substitution(&self, f: &Term) -> Option<Vec<Step>> {
        let (teacher, x, facts) = (self.teacher, self.teacher.x, &self.teacher.cx.facts);
        let is_root = |factor: &Factor| {
            (&factor.exponent * 2).is_integer()
                && !factor.exponent.is_integer()
                && teacher.degree(&factor.base) == Some(2)
        };
        let root = f
            .parts(&|part| is_root(&part.as_power()))
            .pop()?
            .as_power()
            .base
            .sqrt();
        let Square {
            scale,
            shifted,
            level,
        } = teacher.completed_square(&root.square())?;
        let signs = [teacher.cx.sign(&scale)?, teacher.cx.sign(&level)?];
        let (radius, t) = (
            facts.refine(&(&level * signs[1]).sqrt()),
            &teacher
                .new_name(&["t", "theta"], f)
                .filter(|_| self.substitutions > 0)?,
        );
        let height = facts.refine(&(&scale * signs[0]).sqrt()) * &radius;
        let (sine, cosine) = (t.then(&SIN), t.then(&COS));
        // The shifted variable over the radius, and the root over the height: in the old variable, and in the angle.
        let (run, rise) = (&shifted / &radius, &root / &height);
        let (in_angle, inner, waves) = match signs {
            [-1, -1] => (
                [sine.clone(), cosine.clone()],
                run.then(&ARC_SIN),
                [run, rise],
            ),
            [1, 1] => (
                [&sine / &cosine, cosine.recip()],
                run.then(&ARC_TAN),
                [run / &rise, rise.recip()],
            ),
            [1, -1] => (
                [cosine.recip(), &sine / &cosine],
                rise.then(&ARC_TAN),
                [rise / &run, run.recip()],
            ),
            _ => return None,
        };
        let old = &radius * &in_angle[0] - (shifted - x);
        let stretch = simplify(&derivative(&old, t, teacher.cx), facts);
        let integrand = with_powers(f, &root, &(height * &in_angle[1])).substitute(x, &old)
            * trigonometric::without_tangents(&stretch);
        let back = |term: &Term| {
            let in_whole_angle = |part: &Term| match CIRCULAR.angle(part)? {
                angle if *angle == t / 2 && part.is_call_of(&TAN) => Some(&sine / (&cosine + 1)),
                _ => Some(trigonometric::expand_within(part, &1.into())),
            };
            let term = term.replace(&in_whole_angle);
            term.substitute_all(&[sine.clone(), cosine.clone()], &waves)
                .substitute(t, &inner)
        };
        let statement = format!(
            "{} = {}",
            teacher.show(x),
            teacher.show(&lighter(old.clone(), trigonometric::with_tangents(&old)))
        );
        self.carried_out(Change {
            u: t,
            inner: &inner,
            integrand,
            statement,
            back: &back,
        })
    }
}
