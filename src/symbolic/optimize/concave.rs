//! Maxima that Lagrange's function proves to be global.
//!
//! Let `L = f + sum(m*g)` over the constraints `g`, where each multiplier `m` of an inequality is at least 0, and is 0
//! unless the inequality is tight at the point `p`. Then `f <= L` on the feasible set, and `f = L` at `p`. So if `L` is
//! concave on a convex region whose closure holds the feasible set, and stationary at `p`, then `f` is greatest at `p`.

use crate::algebra::combinatorics::subsets_of_size;
use crate::halt::effort;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{EXP, LN};
use crate::symbolic::simplify::simplify;
use crate::symbolic::solve::system::solve_system;
use crate::symbolic::stretches::singular_parts;
use crate::symbolic::term::{Condition, Domain, Factor, Kind, Relation, Term};
use crate::symbolic::{Context, Outcome};

use super::Problem;

/// An open convex set on which the problem's terms are real and analytic.
struct Region<'a> {
    /// Its facts describe the region.
    cx: Context<'a>,
    /// What is positive on it because a root or a logarithm needs that.
    radicands: Vec<Term>,
    /// Each of its sides bounds a single unknown.
    is_box: bool,
}

/// What stands under a root or in a logarithm.
fn radicand(part: &Term) -> Option<Term> {
    if let Some(inner) = part.argument_of(&LN) {
        return Some(inner.clone());
    }
    let power = part.as_power();
    (!power.exponent.is_integer()).then_some(power.base)
}

impl<'a> Region<'a> {
    /// The unknowns' own bounds, and the half-spaces outside which some part is not real.
    fn of(problem: &Problem, cx: &Context<'a>) -> Option<Self> {
        let mut region = Self {
            cx: cx.clone(),
            radicands: Vec::new(),
            is_box: true,
        };
        for condition in &problem.conditions {
            if let Condition::Is(bound, Relation::Positive | Relation::NonNegative) = condition
                && problem.is_linear(bound)
                && problem.unknowns_in(bound).len() == 1
            {
                region.cut(bound, problem)?;
            }
        }
        for term in problem.terms() {
            for inner in term
                .parts(&|part| radicand(part).is_some())
                .iter()
                .filter_map(radicand)
            {
                if problem.unknowns_in(&inner).is_empty() {
                    continue;
                }
                if problem.is_linear(&inner) {
                    region.cut(&inner, problem)?;
                }
                region.radicands.push(inner);
            }
        }
        let is_smooth = problem
            .terms()
            .iter()
            .all(|term| region.is_smooth(term, problem.unknowns));
        is_smooth.then_some(region)
    }

    /// Keeps the side on which a linear term is positive. `None` if nothing would be left.
    fn cut(&mut self, side: &Term, problem: &Problem) -> Option<()> {
        let condition = Condition::positive(side.clone());
        match self.cx.facts.holds(&condition).known() {
            Some(true) => {}
            Some(false) => return None,
            None => {
                self.is_box &= problem.unknowns_in(side).len() == 1;
                self.cx = self.cx.assuming(&condition);
            }
        }
        Some(())
    }

    fn is_smooth(&self, term: &Term, unknowns: &[Term]) -> bool {
        let avoids_zero = |part: &Term| matches!(self.cx.facts.sign(part), Some(1 | -1));
        let is_smooth_in =
            |x: &Term| singular_parts(term, x).is_some_and(|parts| parts.iter().all(avoids_zero));
        self.cx.facts.is_surely_real(term) && unknowns.iter().all(is_smooth_in)
    }

    fn is_positive(&self, term: &Term) -> bool {
        self.cx.facts.sign(term) == Some(1)
    }

    /// `monomial - constant` or its negative, as a difference of logarithms that has the same sign.
    /// That is concave more often than the monomial itself.
    fn in_logarithms(&self, constraint: &Term, problem: &Problem) -> Option<Term> {
        let (varying, constant) =
            constraint.partition_terms(|term| !problem.unknowns_in(term).is_empty());
        if varying.is_sum() || problem.is_linear(&varying) {
            return None;
        }
        for side in [1, -1] {
            let (varying, constant) = (&varying * side, &constant * -side);
            let has_positive_bases = varying
                .factors()
                .iter()
                .all(|factor| self.is_positive(&factor.base));
            if has_positive_bases && self.is_positive(&varying) && self.is_positive(&constant) {
                return Some((logarithm(&varying) - constant.then(&LN)) * side);
            }
        }
        None
    }
}

/// The logarithm of a product of powers of positive bases, as a sum.
fn logarithm(product: &Term) -> Term {
    let mut sum = Term::from(product.coefficient()).then(&LN);
    for factor in product.factors() {
        sum = sum + logarithm_of_power(&factor);
    }
    sum
}

/// The base is positive.
pub fn logarithm_of_power(power: &Factor) -> Term {
    let of_base = match power.base.argument_of(&EXP) {
        Some(exponent) => exponent.clone(),
        None => power.base.then(&LN),
    };
    of_base.distribute(&power.exponent)
}

/// Whether a symmetric matrix of analytic terms is positive semidefinite, by Gauss's elimination.
fn is_semidefinite(mut rows: Vec<Vec<Term>>, cx: &Context) -> bool {
    let is_zero = |entry: &Term| cx.facts.is_zero(entry).is_yes();
    while let Some(mut last) = rows.pop() {
        let pivot = last.pop().expect("the matrix is square");
        if is_zero(&pivot) {
            if !last.iter().all(is_zero) {
                return false;
            }
            rows.iter_mut().for_each(|row| row.truncate(last.len()));
            continue;
        }
        // The pivot is analytic and not zero, so it is positive on a dense set. The rest follows by continuity.
        if !cx.facts.is_nonnegative(&pivot) && !cx.facts.is_nonnegative(&pivot.factored()) {
            return false;
        }
        for (row, weight) in rows.iter_mut().zip(&last) {
            let reduced = |(entry, other): (&Term, &Term)| entry - weight * other / &pivot;
            *row = row.iter().zip(&last).map(reduced).collect();
        }
    }
    true
}

/// Whether it is concave along the derivatives that `slope` takes: as a whole, or in each of its terms.
fn is_concave(
    term: &Term,
    unknowns: &[Term],
    slope: &dyn Fn(&Term, &Term) -> Term,
    cx: &Context,
) -> bool {
    let bends_down = |part: &Term| {
        let own: Vec<_> = unknowns.iter().filter(|x| part.has(x)).collect();
        let row = |x: &&Term| {
            let first = slope(&-part, x);
            own.iter().map(|y| slope(&first, y)).collect()
        };
        is_semidefinite(own.iter().map(row).collect(), cx)
    };
    term.terms().iter().all(bends_down) || bends_down(term)
}

struct Constraint {
    term: Term,
    relation: Relation,
}

struct Search<'a> {
    unknowns: &'a [Term],
    objective: Term,
    constraints: Vec<Constraint>,
    region: Region<'a>,
    /// Without the facts of the region.
    cx: &'a Context<'a>,
}

impl Search<'_> {
    /// A point that is proved to be best, where the constraints at these places are tight.
    fn on_face(&self, tight: &[usize]) -> Option<Vec<Term>> {
        effort::spend(10_000);
        let multipliers: Vec<_> = tight
            .iter()
            .map(|_| Term::dummy("m", Domain::Real))
            .collect();
        let mut lagrangian = self.objective.clone();
        let mut equations = Vec::new();
        for (&at, multiplier) in tight.iter().zip(&multipliers) {
            lagrangian = lagrangian + self.constraints[at].term.distribute(multiplier);
            equations.push(self.constraints[at].term.clone());
        }
        equations.extend(
            self.unknowns
                .iter()
                .map(|x| derivative(&lagrangian, x, self.cx)),
        );
        let all = [&multipliers, self.unknowns].concat();
        let solutions = self
            .solutions(&equations, &all)
            .or_else(|| self.positive_solutions(&equations, &multipliers))?;
        for solution in solutions {
            let solution: Vec<_> = solution
                .iter()
                .map(|value| simplify(value, &self.cx.facts))
                .collect();
            let (weights, place) = solution.split_at(tight.len());
            let is_parameter = |name: &Term| matches!(name.kind(), Kind::Symbol(_));
            let is_definite = |value: &Term| {
                value.variables().iter().all(is_parameter) && self.cx.facts.is_surely_real(value)
            };
            let pushes_inward = |(&at, weight): (&usize, &Term)| {
                self.constraints[at].relation == Relation::Zero
                    || self.cx.facts.is_nonnegative(weight)
            };
            if solution.iter().all(is_definite)
                && tight.iter().zip(weights).all(pushes_inward)
                && self.is_feasible(place, tight)
                && self.is_concave(&lagrangian.substitute_all(&multipliers, weights), place)
            {
                return Some(place.to_vec());
            }
        }
        None
    }

    fn solutions(&self, equations: &[Term], unknowns: &[Term]) -> Option<Vec<Vec<Term>>> {
        match solve_system(equations, unknowns, self.cx) {
            Outcome::Found { value, provisos }
                if provisos
                    .iter()
                    .all(|proviso| self.cx.facts.holds(proviso).is_yes()) =>
            {
                Some(value)
            }
            Outcome::Impossible => Some(Vec::new()),
            _ => None,
        }
    }

    /// With each unknown written as an exponential, equations in its logarithm or its powers may become linear.
    fn positive_solutions(
        &self,
        equations: &[Term],
        multipliers: &[Term],
    ) -> Option<Vec<Vec<Term>>> {
        let logarithms: Vec<_> = self
            .unknowns
            .iter()
            .map(|_| Term::dummy("u", Domain::Real))
            .collect();
        let powers: Vec<_> = logarithms.iter().map(|u| u.then(&EXP)).collect();
        let rewritten = |equation: &Term| {
            self.cx
                .facts
                .refine(&equation.substitute_all(self.unknowns, &powers))
        };
        let equations: Vec<_> = equations.iter().map(rewritten).collect();
        let mut solutions = self.solutions(&equations, &[multipliers, &logarithms].concat())?;
        for solution in &mut solutions {
            for value in &mut solution[multipliers.len()..] {
                *value = value.then(&EXP);
            }
        }
        Some(solutions)
    }

    fn is_feasible(&self, place: &[Term], tight: &[usize]) -> bool {
        let holds = |term: &Term, relation| {
            let value = simplify(&term.substitute_all(self.unknowns, place), &self.cx.facts);
            self.cx
                .facts
                .holds(&Condition::Is(value, relation))
                .is_yes()
        };
        let mut loose = self
            .constraints
            .iter()
            .enumerate()
            .filter(|(at, _)| !tight.contains(at));
        self.region
            .radicands
            .iter()
            .all(|inner| holds(inner, Relation::Positive))
            && loose.all(|(_, constraint)| holds(&constraint.term, constraint.relation))
    }

    /// In the unknowns themselves, or in their logarithms, where a positive box is convex too.
    fn is_concave(&self, lagrangian: &Term, place: &[Term]) -> bool {
        let cx = &self.region.cx;
        let plain = |term: &Term, x: &Term| derivative(term, x, cx);
        let logarithmic = |term: &Term, x: &Term| derivative(term, x, cx).distribute(x);
        let is_positive_box = self.region.is_box
            && self
                .unknowns
                .iter()
                .chain(place)
                .all(|x| self.region.is_positive(x));
        is_concave(lagrangian, self.unknowns, &plain, cx)
            || (is_positive_box && is_concave(lagrangian, self.unknowns, &logarithmic, cx))
    }
}

/// A place of the global maximum, among the points where each root and logarithm is real.
pub fn best_place(problem: &Problem, cx: &Context) -> Option<Vec<Term>> {
    let region = Region::of(problem, cx)?;
    let mut constraints = Vec::new();
    for condition in &problem.conditions {
        let &Condition::Is(
            ref term,
            relation @ (Relation::Zero | Relation::NonNegative | Relation::Positive),
        ) = condition
        else {
            return None;
        };
        let term = region.cx.facts.refine(term);
        constraints.push(Constraint {
            term: region.in_logarithms(&term, problem).unwrap_or(term),
            relation,
        });
    }
    let places_of = |relation| {
        Vec::from_iter((0..constraints.len()).filter(|&at| constraints[at].relation == relation))
    };
    let (equations, inequalities) = (places_of(Relation::Zero), places_of(Relation::NonNegative));
    let search = Search {
        unknowns: problem.unknowns,
        objective: region.cx.facts.refine(&problem.objective),
        constraints,
        region,
        cx,
    };
    // Some point with multipliers has no more tight constraints than there are unknowns (Carathéodory).
    for size in 0..=problem.unknowns.len().min(inequalities.len()) {
        for chosen in subsets_of_size(inequalities.len(), size) {
            let tight: Vec<_> = chosen
                .iter()
                .map(|&at| inequalities[at])
                .chain(equations.iter().copied())
                .collect();
            if let Some(place) = effort::bounded(effort::SECOND, || search.on_face(&tight)) {
                return Some(place);
            }
            effort::spend(1);
        }
    }
    None
}
