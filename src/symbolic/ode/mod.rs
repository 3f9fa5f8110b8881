//! Ordinary differential equations. The unknown function and each of its derivatives is a variable of its own.

mod conditions;
mod first_order;
mod forcing;
mod guess;
mod linear;
mod lowering;
mod normal_form;
mod potentials;
mod second_order;
pub mod series;
pub mod stepping;
pub mod systems;
mod witness;

pub use conditions::{Reading, Requirement, initial_values};

use super::derivative::derivative;
use super::functions::ABS;
use super::integrate::Jumps;
use super::simplify::logarithms::{self, real_near};
use super::simplify::{simplify, weight};
use super::solve::linear::solve_linear;
use super::stretches::singular_parts;
use super::term::{Condition, Domain, Kind, Term};
use super::{Context, Outcome, integrate};
use crate::algebra::matrix::Matrix;
use crate::expr::sym;
use crate::halt::effort::{SECOND, bounded};
use conditions::{Fitter, one_vanishes, put_in};

#[derive(Clone, Debug, PartialEq)]
pub enum Branch {
    Explicit(Term),
    /// The left side, in the variable and the unknown, keeps the value of the right.
    Implicit(Term, Term),
}

impl Branch {
    fn into_formula(self) -> Option<Term> {
        match self {
            Self::Explicit(formula) => Some(formula),
            Self::Implicit(..) => None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Solver<'a> {
    x: &'a Term,
    /// The unknown and its derivatives, up to the order of the equation.
    ys: &'a [Term],
    /// As many as the order.
    constants: &'a [Term],
    cx: &'a Context<'a>,
    /// The place of the first condition, and then the state there if the conditions give it. Empty without conditions.
    start: &'a [Term],
    /// An integral that has no formula may stay in the solution.
    is_last_resort: bool,
}

/// So short a way from the start that a solution meets nothing on it.
fn nudge() -> Term {
    Term::fraction(1, 1 << 32)
}

/// Runs a method as it is, then for positive parameters if it needs their signs, and then as a last resort, which the
/// method's second argument says. The groups of parameters are taken to be positive one after another.
pub fn with_provisos<T>(
    parameters: &[Vec<Term>],
    cx: &Context,
    method: &dyn Fn(&Context, bool) -> Option<T>,
) -> Outcome<T> {
    let attempt = |provisos: &[Condition], is_last_resort: bool| {
        let within = cx.assuming(&Condition::All(provisos.to_vec()));
        within.with_question(|cx| {
            bounded(if is_last_resort { 2 } else { 3 } * SECOND, || {
                method(cx, is_last_resort)
            })
        })
    };
    let (mut provisos, mut groups) = (Vec::new(), parameters.iter());
    let (mut found, mut question) = attempt(&provisos, false);
    while found.is_none()
        && question.is_some()
        && let Some(group) = groups.next()
    {
        let open = group.iter().filter(|parameter| {
            cx.facts
                .signs(parameter)
                .is_some_and(|signs| signs.positive && signs.negative)
        });
        let new: Vec<_> = open
            .cloned()
            .map(Condition::positive)
            .filter(|new| !provisos.contains(new))
            .collect();
        if !new.is_empty() {
            provisos.extend(new);
            (found, question) = attempt(&provisos, false);
        }
    }
    if found.is_none() {
        (found, provisos) = (attempt(&[], true).0, Vec::new());
    }
    found.map_or(Outcome::GaveUp, |value| Outcome::Found { value, provisos })
}

impl<'a> Solver<'a> {
    pub fn new(
        x: &'a Term,
        ys: &'a [Term],
        constants: &'a [Term],
        cx: &'a Context<'a>,
        is_last_resort: bool,
    ) -> Self {
        Self {
            x,
            ys,
            constants,
            cx,
            start: &[],
            is_last_resort,
        }
    }

    fn y(&self) -> &Term {
        &self.ys[0]
    }

    fn partial(&self, term: &Term, variable: &Term) -> Term {
        derivative(term, variable, self.cx)
    }

    fn fitter(&self, requirements: &'a [Requirement]) -> Fitter<'a> {
        Fitter {
            x: self.x,
            constants: self.constants,
            requirements,
            cx: self.cx,
        }
    }

    fn initial_requirements(&self) -> Vec<Requirement> {
        self.start
            .iter()
            .skip(1)
            .enumerate()
            .map(|(order, value)| Requirement::plain(order, &self.start[0], value))
            .collect()
    }

    fn at_start(&self, term: &Term) -> Term {
        put_in(term, std::slice::from_ref(self.x), &self.start[..1])
    }

    /// -1 if the start lies left of a place, and otherwise 1.
    fn side_of(&self, place: &Term) -> i64 {
        if self
            .start
            .first()
            .is_some_and(|start| self.cx.facts.sign(&(start - place)) == Some(-1))
        {
            -1
        } else {
            1
        }
    }

    /// What is left of a term in the unknown and its derivatives when a function is put in.
    pub fn residue(&self, equation: &Term, solution: &Term) -> Term {
        self.residue_with(equation, solution, Term::clone)
    }

    /// The same at the places where no impulse is.
    fn smooth_residue(&self, equation: &Term, solution: &Term) -> Term {
        self.residue_with(
            &equation.without_impulses(),
            solution,
            Term::without_impulses,
        )
    }

    fn residue_with(&self, equation: &Term, solution: &Term, tidy: fn(&Term) -> Term) -> Term {
        let mut derivatives = vec![solution.clone()];
        while self.ys[derivatives.len()..].iter().any(|y| equation.has(y)) {
            derivatives.push(tidy(
                &self.partial(&derivatives[derivatives.len() - 1], self.x),
            ));
        }
        equation.substitute_all(&self.ys[..derivatives.len()], &derivatives)
    }

    /// An integral that is not worked out. It begins at the start, if there is one.
    fn unworked(&self, f: &Term, variable: &Term, from: Option<&Term>) -> Option<Term> {
        let (constant, f) = f.separate(variable);
        if self.start.is_empty() {
            let is_named = matches!(variable.kind(), Kind::Symbol(_));
            return is_named
                .then(|| constant * Term::opaque(sym::Integrate, vec![variable.clone(), f]));
        }
        let is_taken = |label: &str| {
            (&f + variable + from.unwrap_or(variable)).any(&mut |part| match part.kind() {
                Kind::Symbol(name) => *name.text == *label,
                Kind::Dummy(dummy) => *dummy.label == *label,
                _ => false,
            })
        };
        let s = Term::bound(
            ["s", "u", "v", "w", "z"]
                .into_iter()
                .find(|label| !is_taken(label))?,
            Domain::Real,
        );
        let body = f.substitute(variable, &s);
        Some(
            constant
                * Term::opaque(
                    sym::Integrate,
                    vec![s, from?.clone(), variable.clone(), body],
                ),
        )
    }

    /// An antiderivative whose logarithms are real at the start.
    fn integral(&self, f: &Term, variable: &Term) -> Option<Term> {
        let f = simplify(f, &self.cx.facts);
        // A complex formula may jump at a branch cut.
        let is_plain = |found: &Term| !found.has(&Term::i()) || f.has(&Term::i());
        let from = [self.x, self.y()]
            .iter()
            .position(|own| *own == variable)
            .and_then(|at| self.start.get(at));
        let search = || {
            // A curve in the unknown is wanted only near the start, but that may lie on a step.
            if variable != self.x && !f.has_kink() {
                return integrate::antiderivative(&f, variable, self.cx);
            }
            let found = integrate::continuous_antiderivative(&f, variable, self.cx)?;
            // A jump would spoil the constants.
            (found.jumps == Jumps::NoneFound).then_some(found.formula)
        };
        let allowance = if self.is_last_resort {
            SECOND / 4
        } else {
            SECOND
        };
        match (bounded(allowance, || search().filter(is_plain)), from) {
            (Some(found), Some(from)) => Some(real_near(
                &found,
                std::slice::from_ref(variable),
                std::slice::from_ref(from),
                self.cx,
            )),
            (None, _) if self.is_last_resort => self.unworked(&f, variable, from),
            (found, _) => found,
        }
    }

    /// `Exp` of an integral, with logarithms turned into powers.
    fn integrating_factor(&self, rate: &Term, variable: &Term) -> Option<Term> {
        Some(logarithms::exponential(&self.integral(rate, variable)?))
    }

    fn vanishes_somewhere(&self, gap: &Term) -> bool {
        gap.is_zero()
            || self
                .cx
                .facts
                .samples(std::slice::from_ref(gap))
                .any(|sample| sample.refutes_zero(gap) == Some(false))
    }

    /// Whether a formula solves the equation for some range of the variable and the constants. If it is real
    /// anywhere, it must be so in that range.
    fn holds(&self, equation: &Term, solution: &Term) -> bool {
        let gap = self.smooth_residue(equation, solution);
        if gap.is_zero() || !solution.is_finite() {
            return solution.is_finite();
        }
        let (mut holds_where_complex, mut is_ever_real) = (false, false);
        for sample in self.cx.facts.samples(&[gap.clone(), solution.clone()]) {
            let Some(is_refuted) = sample.refutes_zero(&gap) else {
                continue;
            };
            let is_real = sample
                .value(solution, 64)
                .is_none_or(|(value, _)| value.im.sign().unwrap_or(0) == 0);
            if is_real && !is_refuted {
                return true;
            }
            is_ever_real |= is_real;
            holds_where_complex |= !is_refuted;
        }
        holds_where_complex && !is_ever_real
    }

    /// Whether an equation with corners or jumps is refuted at some distance from a place, where the formula is real.
    /// A formula for one side of a corner says nothing of the other.
    fn fails_beyond_a_kink(&self, equation: &Term, formula: &Term, place: &Term) -> bool {
        let is_kink = |part: &Term| {
            matches!(part.kind(), Kind::Piecewise(_))
                || part
                    .call()
                    .is_some_and(|(function, _)| function.is_piecewise())
        };
        if !equation.any(&mut |part| is_kink(part)) {
            return false;
        }
        let residue = self.smooth_residue(equation, formula);
        [-311, -97, -29, -7, 5, 23, 61, 149, 397, 1201]
            .into_iter()
            .any(|steps| {
                let at =
                    |term: &Term| term.substitute(self.x, &(place + Term::fraction(steps, 53)));
                self.cx
                    .facts
                    .samples(&[at(&residue), at(formula)])
                    .take(2)
                    .any(|sample| {
                        sample.refutes_zero(&at(&residue)) == Some(true)
                            && sample
                                .value(&at(formula), 64)
                                .is_some_and(|(value, _)| value.is_real())
                    })
            })
    }

    /// Whether the formula, or a derivative below the highest, jumps without an impulse. A method that differentiates a
    /// step loses its jump, and the residue does not show that.
    fn is_torn(&self, equations: &[Term], formula: &Term) -> bool {
        let slopes = std::iter::successors(Some(formula.clone()), |last| {
            Some(self.partial(last, self.x).without_impulses())
        });
        equations
            .iter()
            .all(|equation| equation.without_impulses() == *equation)
            && slopes
                .take(self.ys.len() - 1)
                .any(|slope| integrate::is_seen_to_jump(&slope, self.x, self.cx))
    }

    fn fails_further_on(&self, equation: &Term, formula: &Term, place: &Term) -> bool {
        let [equations, solution] = [equation, formula].map(std::slice::from_ref);
        self.fails_beyond_a_kink(equation, formula, place)
            || self.is_torn(equations, formula)
            || witness::refutes(
                self.x,
                &[self.ys.to_vec()],
                equations,
                solution,
                place,
                self.cx,
            )
    }

    /// Where two solutions cross at the start, a root joins half of each, as `Abs(x)` does for `y*y' == x`. These are
    /// the two, or else the formula as it is.
    fn without_false_corner(&self, equation: &Term, formula: Term, place: &Term) -> Vec<Term> {
        let is_at_start = |part: &Term| {
            part.argument_of(&ABS)
                .is_some_and(|inner| inner.substitute(self.x, place).is_zero())
        };
        if let [corner] = &formula.parts(&is_at_start)[..]
            && let Some(inner) = corner.argument_of(&ABS)
            && !equation.has_kink()
            && integrate::is_seen_to_jump(&self.partial(&formula, self.x), self.x, self.cx)
        {
            return [1, -1]
                .map(|sign| formula.substitute(corner, &(inner * sign)))
                .to_vec();
        }
        vec![formula]
    }

    /// Those of the formulas that meet the conditions, and solve the equation next to the first. A branch that came from
    /// squaring has the wrong slope there. `None` if that depends on the parameters.
    fn meeting(
        &self,
        equation: &Term,
        formulas: Vec<Term>,
        requirements: &[Requirement],
    ) -> Option<Vec<Branch>> {
        let place = requirements
            .iter()
            .flat_map(|given| &given.readings)
            .map(|reading| &reading.place)
            .find(|place| place.is_finite());
        let place = place.cloned().unwrap_or_else(Term::one);
        let beside =
            |term: &Term| [1, -1].map(|side| term.substitute(self.x, &(&place + nudge() * side)));
        let mut formulas: Vec<_> = formulas
            .iter()
            .filter(|formula| formula.is_finite())
            .flat_map(|formula| {
                self.without_false_corner(equation, simplify(formula, &self.cx.facts), &place)
            })
            .collect();
        formulas.sort_by_key(weight);
        let mut found: Vec<Term> = Vec::new();
        for formula in formulas {
            let is_known = found
                .iter()
                .any(|known| one_vanishes(&beside(&(known - &formula)), self.cx) == Some(true));
            if is_known {
                continue;
            }
            let fitter = self.fitter(requirements);
            let mut residues = beside(&self.smooth_residue(equation, &formula)).to_vec();
            // Where the conditions are met only in the limit from one side, the equation must hold on that side.
            if !formula.substitute(self.x, &place).is_finite() {
                residues.remove(usize::from(fitter.side(&place) > 0));
            }
            let verdicts = [
                fitter.is_met_by(std::slice::from_ref(&formula)),
                one_vanishes(&residues, self.cx),
            ];
            if verdicts.contains(&Some(false)) {
                continue;
            }
            if verdicts.contains(&None) || self.fails_further_on(equation, &formula, &place) {
                return None;
            }
            found.push(formula);
        }
        Some(found.into_iter().map(Branch::Explicit).collect())
    }

    /// The implicit branches, and the explicit ones that solve the problem with its start. `None` if there are none.
    fn confirmed(&self, equation: &Term, branches: Vec<Branch>) -> Option<Vec<Branch>> {
        let (explicit, implicit): (Vec<_>, Vec<_>) = branches
            .into_iter()
            .partition(|branch| matches!(branch, Branch::Explicit(_)));
        let formulas = explicit.into_iter().filter_map(Branch::into_formula);
        let explicit = match self.start {
            [] => formulas
                .filter(|formula| self.holds(equation, formula))
                .map(Branch::Explicit)
                .collect(),
            _ => self.meeting(equation, formulas.collect(), &self.initial_requirements())?,
        };
        Some([explicit, implicit].concat()).filter(|found| !found.is_empty())
    }

    /// The solutions of a nonlinear equation through the start, which is whole. Without one, the general solution.
    fn through_start(&self, equation: &Term) -> Option<Vec<Branch>> {
        // A start at an equilibrium stays there, though no value of the constants may give that.
        let at_rest = || {
            self.confirmed(equation, vec![Branch::Explicit(self.start.get(1)?.clone())]).filter(|found| {
            matches!(&found[0], Branch::Explicit(value) if self.cx.facts.is_zero(&self.residue(equation, value)).is_yes())
        })
        };
        at_rest()
            .or_else(|| self.first_order(equation))
            .or_else(|| self.by_lowering(equation))
    }

    fn general(&self, equation: &Term) -> Option<Vec<Branch>> {
        match self
            .linear(equation)
            .filter(|solution| self.holds(equation, solution))
        {
            Some(formula) => Some(vec![Branch::Explicit(formula)]),
            None if self.coefficients(equation).is_some() => None,
            None => Solver {
                start: &[],
                ..*self
            }
            .through_start(equation),
        }
    }

    fn by_fitting(&self, equation: &Term, requirements: &[Requirement]) -> Option<Vec<Branch>> {
        let mut formulas = Vec::new();
        for branch in self.general(equation)? {
            formulas.extend(
                self.fitter(requirements)
                    .fitted(&[branch.into_formula()?])?
                    .concat(),
            );
        }
        // With constant coefficients and a regular forcing, the general solution is sure to be every one.
        let is_complete = || {
            self.coefficients(equation)
                .is_some_and(|(coefficients, right)| {
                    !coefficients.iter().any(|value| value.has(self.x))
                        && singular_parts(&right, self.x).is_some_and(|parts| parts.is_empty())
                })
                && requirements
                    .iter()
                    .flat_map(|given| &given.readings)
                    .all(|reading| reading.place.is_finite())
        };
        if formulas.is_empty() {
            return is_complete().then(Vec::new);
        }
        self.meeting(equation, formulas, requirements)
            .filter(|found| !found.is_empty())
    }

    /// The solutions that meet the conditions. An empty list is a proof that there are none.
    pub fn solve(&self, equation: &Term, requirements: &[Requirement]) -> Option<Vec<Branch>> {
        let Some(first) = requirements.first() else {
            return self.general(equation);
        };
        let whole = initial_values(requirements, &[self.constants.len()]);
        let place: Vec<_> = first
            .readings
            .iter()
            .take(1)
            .map(|reading| reading.place.clone())
            .filter(Term::is_finite)
            .collect();
        let by_fitting = || {
            Solver {
                start: &place,
                ..*self
            }
            .by_fitting(equation, requirements)
        };
        match &whole {
            Some(start) if self.coefficients(equation).is_none() => Solver { start, ..*self }
                .through_start(equation)
                .or_else(by_fitting),
            Some(start) => Solver { start, ..*self }
                .by_residues(equation)
                .or_else(by_fitting),
            None => by_fitting(),
        }
    }
}

/// The right sides of the equivalent system of first order, for equations that are linear in the highest derivatives.
/// `ys` has each unknown with its derivatives.
pub fn rates(equations: &[Term], ys: &[Vec<Term>], cx: &Context) -> Option<Vec<Term>> {
    if ys.iter().any(|ys| ys.len() < 2) {
        return None;
    }
    let highest: Vec<_> = ys.iter().filter_map(|ys| ys.last().cloned()).collect();
    let rows: Vec<_> = equations
        .iter()
        .map(|equation| linear_row(equation, &highest))
        .collect::<Option<_>>()?;
    let values = if let [row] = &rows[..] {
        vec![&row[1] / &row[0]]
    } else {
        let matrix = Matrix::build(rows.len(), rows.len(), |row, column| {
            rows[row][column].clone()
        });
        if cx.is_zero(&matrix.determinant(&cx.facts)?)? {
            return None;
        }
        let alone = |at: usize| {
            let row = rows.iter().find(|row| {
                (0..highest.len()).all(|other| row[other].is_zero() != (other == at))
            })?;
            Some(&row[highest.len()] / &row[at])
        };
        (0..highest.len())
            .map(alone)
            .collect::<Option<_>>()
            .or_else(|| solve_linear(rows.clone(), cx)?)?
    };
    Some(
        ys.iter()
            .zip(values)
            .flat_map(|(ys, value)| [&ys[1..ys.len() - 1], &[value]].concat())
            .collect(),
    )
}

/// The coefficient of each unknown in a linear equation, and then its right side.
fn linear_row(equation: &Term, unknowns: &[Term]) -> Option<Vec<Term>> {
    let (mut row, mut rest) = (Vec::new(), equation.clone());
    for unknown in unknowns {
        let [slope, _] = rest
            .linear_in(unknown)
            .filter(|[slope, _]| !unknowns.iter().any(|other| slope.has(other)))?;
        row.push(slope);
        rest = rest.substitute(unknown, &Term::zero());
    }
    row.push(-rest);
    row.iter().all(Term::is_finite).then_some(row)
}

#[test]
fn each_kind_of_equation_gives_a_solution_with_all_its_constants() {
    use super::term::parse;
    let (x, ys, constants, cx) = (
        parse("x"),
        ["y", "p", "q", "r"].map(parse),
        ["A", "B", "C"].map(parse),
        Context::plain(),
    );
    for (order, equation) in [
        (1, "p-(2*Cos(x)^2-Sin(x)^2+y^2)/(2*Cos(x))"),
        (1, "p+y/x-y^n"),
        (2, "q+2*p+5*y-x*Exp(-x)*Cos(2*x)"),
        (2, "(1-x^2)*q-2*x*p+(6-1/(1-x^2))*y"),
        (2, "(1-x^2)*q-2*x*p+n*(n+1)*y"),
        (2, "x*q+(b-x)*p-a*y"),
        (2, "q-2*x*p+2*n*y"),
        (2, "q+Tan(x)*p+Cos(x)^2*y"),
        (2, "q+Exp(2*x)*y"),
        (2, "x*y*q+x*p^2-y*p"),
        (3, "x*r-q-x*p+y"),
    ] {
        let solver = Solver::new(&x, &ys[..=order], &constants[..order], &cx, false);
        let found = solver
            .solve(&parse(equation), &[])
            .and_then(|mut found| found.pop()?.into_formula())
            .expect(equation);
        assert!(
            constants[..order]
                .iter()
                .all(|constant| found.has(constant)),
            "{equation}"
        );
        let residue = solver
            .residue(&parse(equation), &found)
            .substitute(&x, &Term::fraction(2, 7));
        let sample = cx
            .facts
            .samples(std::slice::from_ref(&residue))
            .next()
            .unwrap();
        assert_eq!(sample.refutes_zero(&residue), Some(false), "{equation}");
    }
}
