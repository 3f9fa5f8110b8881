//! Global maxima: of polynomials, of functions of one unknown, of concave problems, and of what comes down to those.

mod concave;
mod line;
pub mod local;
mod reductions;

pub use crate::algebra::optimum::Optimum;

use super::facts::Facts;
use super::simplify::simplify;
use super::solve::polynomial::{real_roots, roots_of};
use super::term::{Condition, Domain, Kernels, Kind, Relation, Term};
use super::{Context, Outcome};
use crate::algebra::algebraic::Algebraic;
use crate::algebra::optimum::{self, Constraint, Requirement};
use crate::algebra::poly::Poly;
use crate::halt::{effort, stack};

/// The work that each method for several unknowns may take, other than that for polynomials.
const ALLOWANCE: u64 = 4 * effort::SECOND;

fn conjuncts(condition: &Condition) -> Vec<Condition> {
    match condition {
        Condition::All(parts) => parts.iter().flat_map(conjuncts).collect(),
        single => vec![single.clone()],
    }
}

fn has_root(term: &Term) -> bool {
    term.any(&mut |part| matches!(part.kind(), Kind::Root(_)))
}

/// In radicals if its polynomial is quadratic or has two terms.
fn to_term(number: Algebraic) -> Option<Term> {
    let (minimal, x) = (
        number.minimal_polynomial(),
        Term::dummy("x", Domain::Complex),
    );
    let mut roots = match number.degree() {
        1 => return number.rational().map(Term::from),
        2 => roots_of(
            &(0..3)
                .map(|power| x.pow(power as i64).scaled(&minimal.get(power)))
                .sum(),
            &x,
            &Context::plain(),
        )?,
        _ => real_roots(&minimal)?,
    };
    if roots.len() == 2 && roots[1].looks_negative() && roots[0] == -&roots[1] {
        roots.reverse();
    }
    roots.into_iter().nth(number.index())
}

/// The problem in polynomials with rational coefficients, if it is one.
fn as_polynomials(
    objective: &Term,
    conditions: &[Condition],
    unknowns: &[Term],
) -> Option<(Poly, Vec<Constraint>)> {
    let mut kernels = Kernels::new(unknowns, &[]);
    let mut read = |term: &Term| {
        Some(
            kernels
                .read(term)
                .filter(|fraction| fraction.denom.is_constant())?
                .numer,
        )
    };
    let mut constraints = Vec::new();
    for condition in conditions {
        let Condition::Is(term, relation) = condition else {
            return None;
        };
        let requirement = match relation {
            Relation::Zero => Requirement::Zero,
            Relation::NonNegative => Requirement::NotNegative,
            Relation::Positive => Requirement::Positive,
            Relation::Whole => Requirement::Whole,
            Relation::NonZero | Relation::Real => return None,
        };
        constraints.push(Constraint {
            poly: read(term)?,
            requirement,
        });
    }
    let objective = read(objective)?;
    (kernels.terms().len() == unknowns.len()).then_some((objective, constraints))
}

/// To make the objective as great as the conditions allow.
struct Problem<'a> {
    objective: Term,
    /// All must hold.
    conditions: Vec<Condition>,
    /// At least one. They are real.
    unknowns: &'a [Term],
}

impl<'a> Problem<'a> {
    fn new(objective: Term, condition: &Condition, unknowns: &'a [Term]) -> Self {
        let is_trivial = |given: &Condition| {
            given.terms().iter().all(Term::is_constant) && Facts::none().holds(given).is_yes()
        };
        let mut conditions = conjuncts(condition);
        conditions.retain(|given| !is_trivial(given));
        Self {
            objective,
            conditions,
            unknowns,
        }
    }

    fn terms(&self) -> Vec<Term> {
        let sides = self.conditions.iter().flat_map(Condition::terms);
        sides.chain([self.objective.clone()]).collect()
    }

    fn unknowns_in(&self, term: &Term) -> Vec<&Term> {
        self.unknowns.iter().filter(|x| term.has(x)).collect()
    }

    fn is_linear(&self, term: &Term) -> bool {
        let has_fixed_slope = |x: &Term| {
            term.linear_in(x)
                .is_some_and(|[slope, _]| self.unknowns_in(&slope).is_empty())
        };
        self.unknowns.iter().all(has_fixed_slope)
    }

    fn attained_at(&self, place: Vec<Term>, cx: &Context) -> Optimum<Term> {
        let value = cx
            .facts
            .refine(&self.objective.substitute_all(self.unknowns, &place));
        Optimum::Attained {
            value: simplify(&value, &cx.facts),
            place,
        }
    }

    fn as_polynomial(&self, cx: &Context) -> Option<Optimum<Term>> {
        let (poly, constraints) = as_polynomials(&self.objective, &self.conditions, self.unknowns)?;
        let is_bound = |value: &Algebraic| match value.rational() {
            Some(value) => cx
                .facts
                .is_nonnegative(&(Term::from(value) - &self.objective)),
            None => false,
        };
        let mut found = optimum::maximize(&poly, &constraints, self.unknowns.len(), &is_bound)?
            .try_map(to_term)?;
        // The value may be a `RootOf` though the place is in radicals.
        if let Optimum::Attained { value, place } = &mut found
            && has_root(value)
            && !place.iter().any(has_root)
        {
            *value = self.objective.substitute_all(self.unknowns, place).expand();
        }
        Some(found)
    }

    /// Whether the linear conditions alone leave no point.
    fn is_plainly_infeasible(&self, cx: &Context) -> bool {
        let mut linear = self.conditions.clone();
        linear.retain(|given| given.terms().iter().all(|term| self.is_linear(term)));
        let relaxed = Problem::new(Term::zero(), &Condition::All(linear), self.unknowns);
        relaxed.as_polynomial(cx) == Some(Optimum::Infeasible)
    }

    /// `None` if it cannot be shown.
    fn maximize(&self, cx: &Context) -> Option<Optimum<Term>> {
        effort::spend(1000);
        let is_false = |given: &Condition| {
            given.terms().iter().all(Term::is_constant) && cx.facts.holds(given).is_no()
        };
        if self.conditions.iter().any(is_false) {
            return Some(Optimum::Infeasible);
        }
        if let Some(found) = self.as_polynomial(cx) {
            return Some(found);
        }
        let attempt = |method: &dyn Fn() -> Option<Optimum<Term>>| {
            stack::deeper(|| effort::bounded(ALLOWANCE, method))
        };
        let direct = match self.unknowns {
            [x] => line::maximize(
                &self.objective,
                &Condition::All(self.conditions.clone()),
                x,
                cx,
            ),
            _ => stack::deeper(|| self.by_elimination(cx)),
        };
        direct
            .or_else(|| {
                attempt(&|| {
                    self.is_plainly_infeasible(cx)
                        .then_some(Optimum::Infeasible)
                })
            })
            .or_else(|| attempt(&|| Self::best_of(&self.cases()?, cx)))
            .or_else(|| attempt(&|| self.by_inner_function(cx)))
            .or_else(|| attempt(&|| self.by_logarithm(cx)))
            .or_else(|| attempt(&|| Some(self.attained_at(concave::best_place(self, cx)?, cx))))
    }
}

/// The global maximum over at least one real unknown. If it depends on the signs of parameters, it is that for positive ones.
pub fn maximize(
    objective: &Term,
    condition: &Condition,
    unknowns: &[Term],
    cx: &Context,
) -> Outcome<Optimum<Term>> {
    let problem = Problem::new(objective.clone(), condition, unknowns);
    let (mut provisos, mut positive) = (Vec::new(), cx.clone());
    if let Some(value) = problem.maximize(cx) {
        return Outcome::Found { value, provisos };
    }
    for parameter in problem.terms().iter().flat_map(Term::variables) {
        let condition = Condition::positive(parameter.clone());
        if !unknowns.contains(&parameter) && positive.facts.holds(&condition).known().is_none() {
            positive = positive.assuming(&condition);
            provisos.push(condition);
        }
    }
    if provisos.is_empty() {
        return Outcome::GaveUp;
    }
    match problem.maximize(&positive) {
        Some(value @ Optimum::Attained { .. }) => Outcome::Found { value, provisos },
        _ => Outcome::GaveUp,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::{Reader, parse};

    /// The maximum over `x` and `y`.
    fn found(objective: &str, condition: &str) -> Option<Optimum<Term>> {
        let names = ["x", "y"].map(parse);
        let unknowns = ["x", "y"].map(|name| Term::dummy(name, Domain::Real));
        let mut renamed = |term: &Term| term.substitute_all(&names, &unknowns);
        let condition = Reader::default()
            .condition(&crate::syntax::formula(condition))
            .unwrap();
        Problem::new(
            renamed(&parse(objective)),
            &condition.map(&mut renamed),
            &unknowns,
        )
        .maximize(&Context::plain())
    }

    #[test]
    fn each_method_finds_the_place() {
        for (objective, condition, wanted) in [
            ("Ln(x)+Ln(y)", "x+2*y <= 10", ["5", "5/2"]),
            ("x^(1/3)*y^(2/3)", "2*x+y <= 30", ["5", "20"]),
            ("-x*y-1/x-1/y", "x > 0 And y > 0", ["1", "1"]),
            ("Pi*x+y", "x+y <= 1 And x >= 0 And y >= 0", ["1", "0"]),
            ("Min(x,2*y)", "x+y <= 9", ["6", "3"]),
            ("Exp(x+y)", "x^2+y^2 == 8", ["2", "2"]),
            ("-x^2-y^2", "x >= 3 Or y <= -2", ["0", "-2"]),
        ] {
            let Some(Optimum::Attained { place, .. }) = found(objective, condition) else {
                panic!("no maximum of {objective}");
            };
            assert_eq!(place, wanted.map(parse), "{objective}");
        }
    }

    #[test]
    fn a_stationary_point_without_a_proof_is_not_given() {
        for (objective, condition) in [
            ("Pi*(x^2-y^2)", "True"),
            ("Pi*x*y", "x+y <= 2"),
            ("Cos(x)+Cos(y)+x^2/9", "True"),
            ("Sqrt(x)+y^2", "x+y <= 1"),
        ] {
            assert!(
                !matches!(found(objective, condition), Some(Optimum::Attained { .. })),
                "{objective}"
            );
        }
    }

    #[test]
    fn a_bound_passes_through_an_outer_function() {
        assert_eq!(
            found("-Exp(x+y)", "True"),
            Some(Optimum::Approached(Term::zero()))
        );
        assert_eq!(found("-Ln(x+y)", "True"), Some(Optimum::Unbounded));
    }
}
