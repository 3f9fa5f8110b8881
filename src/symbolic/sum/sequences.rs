//! Questions about sequences as users put them: recurrences as equations, and for which parameters a series converges.

use super::recurrence::{Recurrence, Start};
use super::{Summation, reducible};
use crate::expr::Symbol;
use crate::symbolic::Context;
use crate::symbolic::functions::{ABS, EXP, LN};
use crate::symbolic::limit::convergence::{Tail, of_series};
use crate::symbolic::limit::one_sided;
use crate::symbolic::simplify::{logarithms, simplify};
use crate::symbolic::solve::linear::solve_linear;
use crate::symbolic::term::{Call, Condition, Domain, Kind, Relation, Term};
use crate::symbolic::transform::z;

const HIGHEST_ORDER: i64 = 50;
/// At so many indices the solution of a system is put back into it.
const CHECKED_TERMS: i64 = 4;

/// The unknown sequences, as calls in one variable.
pub struct System {
    variable: Term,
    calls: Vec<Call>,
}

/// The sum of `weights[i][j]` times unknown `i` at `n+j` is `right`.
struct Linear {
    weights: Vec<Vec<Term>>,
    right: Term,
    /// By how much the index of the typed equation was moved.
    shift: i64,
}

/// The weight of each unknown in a term that is linear in them, and then the negative of the rest.
fn row(term: &Term, unknowns: &[Term]) -> Option<Vec<Term>> {
    let (mut rest, mut row) = (term.clone(), Vec::new());
    for unknown in unknowns {
        let [weight, others] = rest.linear_in(unknown)?;
        row.push(Some(weight).filter(|weight| !unknowns.iter().any(|other| weight.has(other)))?);
        rest = others;
    }
    row.push(-rest);
    Some(row)
}

/// `C1`, `C2` and so on, but for those that are in use.
fn constants(used: &[Term]) -> impl Iterator<Item = Term> {
    (1..)
        .map(|count| Term::from(Symbol::new(&format!("C{count}"))))
        .filter(|name| !used.iter().any(|term| term.has(name)))
}

impl System {
    pub fn new(unknowns: &[Term]) -> Option<Self> {
        let variable = unknowns
            .first()?
            .children()
            .pop()
            .filter(Term::is_variable)?;
        let call = |unknown: &Term| match unknown.kind() {
            Kind::Unknown(call) if call.arguments == [variable.clone()] => Some(call.clone()),
            _ => None,
        };
        Some(Self {
            calls: unknowns.iter().map(call).collect::<Option<_>>()?,
            variable,
        })
    }

    /// Which unknown a part is, and its index.
    fn member(&self, part: &Term) -> Option<(usize, Term)> {
        let Kind::Unknown(Call {
            name, arguments, ..
        }) = part.kind()
        else {
            return None;
        };
        Some((
            self.calls
                .iter()
                .position(|call| call.name == *name && arguments.len() == 1)?,
            arguments[0].clone(),
        ))
    }

    fn linear(&self, equation: &Term, n: &Term) -> Option<Linear> {
        let members = equation.parts(&|part| self.member(part).is_some());
        let place = |part: &Term| {
            self.member(part).and_then(|(at, index)| {
                Some((
                    at,
                    (index - &self.variable)
                        .small()
                        .filter(|step| step.saturating_abs() < HIGHEST_ORDER)?,
                ))
            })
        };
        let places: Vec<_> = members.iter().map(place).collect::<Option<_>>()?;
        let shift = places.iter().map(|(_, step)| *step).min()?;
        let stand_ins: Vec<_> = members
            .iter()
            .map(|_| Term::dummy("a", Domain::Complex))
            .collect();
        let mut row = row(
            &equation
                .substitute_all(&members, &stand_ins)
                .substitute(&self.variable, &(n - shift)),
            &stand_ins,
        )?;
        let (right, mut weights) = (row.pop()?, vec![Vec::new(); self.calls.len()]);
        for ((at, step), weight) in places.into_iter().zip(row) {
            let (own, step) = (&mut weights[at], (step - shift) as usize);
            own.resize(own.len().max(step + 1), Term::zero());
            own[step] = weight;
        }
        Some(Linear {
            weights,
            right,
            shift,
        })
    }

    fn put_in(&self, term: &Term, solutions: &[Term], n: &Term) -> Term {
        term.replace(&|part| {
            self.member(part)
                .map(|(at, index)| solutions[at].substitute(n, &index))
        })
    }

    /// Where each condition gives one value.
    fn starts(&self, conditions: &[Term]) -> Option<Vec<Start>> {
        let start = |condition: &Term| {
            let [member] = &condition.parts(&|part| self.member(part).is_some())[..] else {
                return None;
            };
            let value = Term::dummy("a", Domain::Complex);
            let [weight, rest] = condition.substitute(member, &value).linear_in(&value)?;
            Some(Start {
                index: self
                    .member(member)?
                    .1
                    .small()
                    .filter(|index| index.saturating_abs() < 1 << 20)?,
                value: -rest / weight,
            })
        };
        conditions.iter().map(start).collect()
    }

    /// With constant weights, by the Z-transform. The first values of each unknown are the constants.
    fn by_transform(
        equations: &[Linear],
        n: &Term,
        free: &mut dyn FnMut() -> Term,
        cx: &Context,
    ) -> Option<Vec<Term>> {
        let (z, count) = (Term::dummy("z", Domain::Complex), equations.len());
        let order = |at: usize| {
            equations
                .iter()
                .map(|equation| equation.weights[at].len().max(1) - 1)
                .max()
                .unwrap_or(0)
        };
        let firsts: Vec<Vec<Term>> = (0..count)
            .map(|at| (0..order(at)).map(|_| free()).collect())
            .collect();
        let transformed = |equation: &Linear| {
            let mut row = vec![Term::zero(); count];
            let mut right = z::transform(&equation.right, n, &z, cx)?;
            for (at, weights) in equation.weights.iter().enumerate() {
                for (step, weight) in (0..).zip(weights) {
                    row[at] =
                        &row[at] + Some(weight).filter(|weight| !weight.has(n))? * z.pow(step);
                    right = right
                        + (0..step)
                            .map(|index| weight * &firsts[at][index as usize] * z.pow(step - index))
                            .sum::<Term>();
                }
            }
            Some([row, vec![right]].concat())
        };
        let images = solve_linear(
            equations.iter().map(transformed).collect::<Option<_>>()?,
            cx,
        )??;
        images
            .iter()
            .map(|image| z::inverse(image, &z, n, cx))
            .collect()
    }

    /// For indices such as `n` and `n/2`. With `n = 2^m` they differ by whole steps.
    fn by_logarithm(&self, equation: &Term, conditions: &[Term], cx: &Context) -> Option<Term> {
        let members = equation.parts(&|part| self.member(part).is_some());
        let ratio =
            |part: &Term| Some(self.member(part)?.1 / &self.variable).filter(Term::is_number);
        let ratios: Vec<_> = members.iter().map(ratio).collect::<Option<_>>()?;
        let above_one = |ratio: &Term| {
            cx.facts
                .compare(ratio, &Term::one())
                .is_some_and(|order| order.is_gt())
        };
        let bases = ratios
            .iter()
            .flat_map(|ratio| [ratio.clone(), ratio.recip()])
            .filter(above_one);
        let (base, m) = (
            bases.min_by_key(|base| base.number().cloned())?,
            &self.variable,
        );
        let in_m = |term: &Term| {
            let moved = term.substitute(m, &base.pow(m)).replace(&|part| {
                let (_, index) = self.member(part)?;
                let logarithm =
                    logarithms::expand(&index.then(&LN)) / logarithms::expand(&base.then(&LN));
                Some(part.map(|_| logarithm.normal().expand()))
            });
            cx.facts.refine(&logarithms::split(&moved, &cx.facts))
        };
        let conditions: Vec<_> = conditions.iter().map(in_m).collect();
        let solution = self
            .solve_linear(&[in_m(equation)], &conditions, cx)?
            .pop()?;
        Some(reducible::in_power(&solution, m, &base, m, cx))
    }

    /// For one step that does not depend on the index.
    fn by_iteration(&self, equation: &Term, conditions: &[Term], cx: &Context) -> Option<Term> {
        let mut members = equation.parts(&|part| self.member(part).is_some());
        members.sort_by_key(|part| {
            self.member(part)
                .map(|(_, index)| (index - &self.variable).small())
        });
        let [before, after] = <[Term; 2]>::try_from(members).ok()?;
        let step = self.member(&after)?.1 - self.member(&before)?.1;
        let [a, b] = ["a", "b"].map(|label| Term::dummy(label, Domain::Complex));
        let plain = equation.substitute_all(&[before, after], &[a.clone(), b.clone()]);
        let [weight, rest] = plain
            .linear_in(&b)
            .filter(|_| step.is_one() && !plain.has(&self.variable))?;
        let Start { index, value } = match <[Start; 1]>::try_from(self.starts(conditions)?) {
            Ok([start]) => start,
            Err(_) => Start {
                index: 0,
                value: constants(std::slice::from_ref(equation))
                    .next()
                    .filter(|_| conditions.is_empty())?,
            },
        };
        let n = Term::dummy("n", Domain::Whole);
        Some(
            reducible::iterated(&(-rest / weight), &a, &value, &n, cx)?
                .substitute(&n, &(&self.variable - index)),
        )
    }

    /// The solutions, from equations and conditions that are each a term that is zero.
    pub fn solve(
        &self,
        equations: &[Term],
        conditions: &[Term],
        cx: &Context,
    ) -> Option<Vec<Term>> {
        self.solve_linear(equations, conditions, cx).or_else(|| {
            let ([equation], [_]) = (equations, &self.calls[..]) else {
                return None;
            };
            let solution = self
                .by_logarithm(equation, conditions, cx)
                .or_else(|| self.by_iteration(equation, conditions, cx));
            Some(vec![solution?])
        })
    }

    fn solve_linear(
        &self,
        equations: &[Term],
        conditions: &[Term],
        cx: &Context,
    ) -> Option<Vec<Term>> {
        let n = Term::dummy("n", Domain::Whole);
        let linear: Vec<_> = equations
            .iter()
            .map(|equation| self.linear(equation, &n))
            .collect::<Option<_>>()?;
        let (used, mut unknowns) = ([equations, conditions].concat(), Vec::new());
        let mut names = constants(&used);
        let mut free = || {
            unknowns.extend(names.next());
            unknowns[unknowns.len() - 1].clone()
        };
        let general = match (&linear[..], self.calls.len()) {
            ([only], 1) => {
                let recurrence = Recurrence {
                    n: &n,
                    weights: &only.weights[0],
                    right: &only.right,
                    cx,
                };
                let starts = self.starts(conditions).filter(|starts| !starts.is_empty());
                if let Some(starts) = starts
                    .as_ref()
                    .filter(|starts| starts.len() + 1 == only.weights[0].len())
                {
                    return Some(vec![
                        recurrence
                            .particular(starts)?
                            .substitute(&n, &self.variable),
                    ]);
                }
                let (first, general) =
                    (0..3).find_map(|first| Some((first, recurrence.general(first)?)))?;
                let solution = general
                    .basis
                    .iter()
                    .map(|solution| free() * solution)
                    .sum::<Term>()
                    + general.forced;
                vec![Some(solution).filter(|solution| recurrence.holds_for(solution, first))?]
            }
            (_, count) if count == linear.len() => {
                let solutions = Self::by_transform(&linear, &n, &mut free, cx)?;
                let holds = |(equation, linear): (&Term, &Linear)| {
                    (0..CHECKED_TERMS).all(|index| {
                        cx.facts
                            .is_zero(
                                &self.put_in(
                                    &equation
                                        .substitute(&self.variable, &(index - linear.shift).into()),
                                    &solutions,
                                    &n,
                                ),
                            )
                            .is_yes()
                    })
                };
                equations
                    .iter()
                    .zip(&linear)
                    .all(holds)
                    .then_some(solutions)?
            }
            _ => return None,
        };
        let solutions = Self::fit(
            general,
            &conditions.iter().collect::<Vec<_>>(),
            &unknowns,
            &|condition, solutions| self.put_in(condition, solutions, &n),
            cx,
        )?;
        Some(
            solutions
                .iter()
                .map(|solution| simplify(solution, &cx.facts).substitute(&n, &self.variable))
                .collect(),
        )
    }

    /// Each condition fixes one constant, unless it holds already.
    fn fit(
        mut solutions: Vec<Term>,
        conditions: &[&Term],
        constants: &[Term],
        put_in: &dyn Fn(&Term, &[Term]) -> Term,
        cx: &Context,
    ) -> Option<Vec<Term>> {
        for condition in conditions {
            let gap = Some(put_in(condition, &solutions).expand()).filter(Term::is_finite)?;
            let fixed = constants.iter().rev().find_map(|constant| {
                let [weight, rest] = gap
                    .linear_in(constant)
                    .filter(|[weight, _]| cx.is_zero(weight) == Some(false))?;
                Some((constant, (-rest / weight).normal()))
            });
            match fixed {
                Some((constant, value)) => {
                    solutions = solutions
                        .iter()
                        .map(|solution| solution.substitute(constant, &value))
                        .collect()
                }
                None if cx.facts.is_zero(&gap).is_yes() => {}
                None => return None,
            }
        }
        Some(solutions)
    }
}

/// A power series in a real `z` converges within its radius, and at each end as the series of numbers there does.
fn of_power_series(term: &Term, k: &Term, cx: &Context) -> Option<Condition> {
    let (powers, rest) = term.partition_factors(|factor| {
        factor
            .to_term()
            .variables()
            .iter()
            .any(|variable| variable != k)
    });
    let (z, _) = Summation { k, cx }
        .geometric_split(&powers)
        .filter(|(z, left)| !z.is_constant() && !left.has(k) && cx.facts.is_surely_real(z))?;
    let (index, size) = (
        Term::dummy("k", Domain::Positive),
        cx.facts.refine(&rest.then(&ABS)),
    );
    let growth = one_sided(
        &(size.then(&LN) / k).substitute(k, &index),
        &index,
        &Term::infinity(),
        1,
        cx,
    )
    .filter(|growth| !growth.is_undefined())?;
    match growth.infinity_sign() {
        Some(-1) => return Some(Condition::TRUE),
        Some(_) => return Some(Condition::Is(z, Relation::Zero)),
        None => {}
    }
    let radius = simplify(&(-growth).then(&EXP), &cx.facts);
    let within = |side: i64| {
        let converges = of_series(&(&rest * (&radius * side).pow(k)), k, cx)? == Tail::Converges;
        Some(Condition::Is(
            (&radius - &z * side).expand(),
            if converges {
                Relation::NonNegative
            } else {
                Relation::Positive
            },
        ))
    };
    let mut bounds = vec![within(-1)?, within(1)?];
    bounds.retain(|bound| !cx.facts.holds(bound).is_yes());
    Some(Condition::All(bounds))
}

/// Tries each sign of what the tests ask about.
fn by_cases(term: &Term, k: &Term, depth: usize, cx: &Context) -> Option<Condition> {
    let question = match cx.with_question(|cx| of_series(term, k, cx)) {
        (Some(tail), _) => {
            return Some(if tail == Tail::Converges {
                Condition::TRUE
            } else {
                Condition::FALSE
            });
        }
        (None, question) => question.filter(|_| depth < 3)?,
    };
    let parameter = question.variables().pop()?;
    let [slope, offset] = question
        .linear_in(&parameter)
        .filter(|[slope, _]| slope.is_constant())?;
    let mut cases = vec![(
        Condition::Is(question.clone(), Relation::Zero),
        by_cases(
            &term.substitute(&parameter, &(-offset / slope)),
            k,
            depth + 1,
            cx,
        )?,
    )];
    for side in [1, -1] {
        let condition = Condition::positive(&question * side);
        cases.push((
            condition.clone(),
            by_cases(term, k, depth + 1, &cx.assuming(&condition))?,
        ));
    }
    if cases.iter().all(|(_, verdict)| *verdict == cases[0].1) {
        return Some(cases.remove(0).1);
    }
    let joined = |(case, verdict): (Condition, Condition)| {
        if verdict == Condition::TRUE {
            case
        } else {
            Condition::All(vec![case, verdict])
        }
    };
    Some(Condition::Any(
        cases
            .into_iter()
            .filter(|(_, verdict)| *verdict != Condition::FALSE)
            .map(joined)
            .collect(),
    ))
}

/// The condition under which the series of these terms converges.
pub fn convergence(term: &Term, variable: &Term, cx: &Context) -> Option<Condition> {
    let k = Term::dummy("k", Domain::Whole);
    let cx = &cx.assuming(&Condition::positive(k.clone()));
    let term = cx.facts.refine(&term.substitute(variable, &k));
    if term.hides(&k) || !term.is_finite() {
        return None;
    }
    of_power_series(&term, &k, cx).or_else(|| by_cases(&term, &k, 0, cx))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    #[test]
    fn recurrences_are_solved() {
        let cx = Context::plain();
        for (unknowns, equations, conditions, first) in [
            (
                &["a(n)"][..],
                &["a(n+2)-5*a(n+1)+6*a(n)"][..],
                &["a(0)", "a(1)-1"][..],
                "3^n-2^n",
            ),
            (&["a(n)"], &["a(n)-n*a(n-1)"], &["a(0)-1"], "n!"),
            (
                &["a(n)", "b(n)"],
                &["a(n+1)-4*a(n)-b(n)", "b(n+1)-2*a(n)-3*b(n)"],
                &["a(0)-2", "b(0)+1"],
                "5^n+2^n",
            ),
        ] {
            let [unknowns, equations, conditions] = [unknowns, equations, conditions]
                .map(|texts| texts.iter().map(|text| parse(text)).collect::<Vec<_>>());
            let found = System::new(&unknowns)
                .unwrap()
                .solve(&equations, &conditions, &cx)
                .expect(first);
            assert_eq!(found[0], parse(first));
        }
    }
}
