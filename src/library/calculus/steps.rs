//! Worked solutions. The school method runs first. Its result is then compared with that of the call itself, and
//! takes that one's spelling.

use super::equations::{sides, unknowns};
use crate::eval::Desk;
use crate::halt::effort::bounded;
use crate::library::prelude::*;
use crate::number::context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::solve::periodic::common_period;
use crate::symbolic::steps::equations::Case;
use crate::symbolic::steps::limits::Approach;
use crate::symbolic::steps::{BY_MACHINE, Step, Teacher};
use crate::symbolic::term::{Condition, Relation, Term};
use crate::syntax::Printer;
use crate::tidy::forms;
use crate::tidy::functions::rationalize;

const KINDS: [&str; 7] = [
    "D",
    "Deriv",
    "Integrate",
    "Limit",
    "Solve",
    "RowReduce",
    "Apart",
];

/// The steps after the problem itself, and the reason that leads from the last of them to the call's own value.
struct Working {
    steps: Vec<Step<Expr>>,
    closing: &'static str,
}

/// One problem at a desk.
struct Lesson<'a, 'ev> {
    desk: &'a Desk<'ev>,
    teacher: Teacher<'a>,
    /// What the call itself gives, unless it stays unevaluated.
    value: Option<&'a Expr>,
}

fn equation(left: Expr, right: Expr) -> Expr {
    Expr::call(sym::Equation, [left, right])
}

impl Lesson<'_, '_> {
    fn read(&self, expr: &Expr) -> Option<Term> {
        forms::is_formula(expr).then(|| self.desk.read(expr))
    }

    fn write(&self, term: &Term) -> Expr {
        self.desk.write_terms(term)
    }

    fn is_equal(&self, a: &Term, b: &Term) -> bool {
        a == b || self.teacher.cx.facts.is_zero(&(a - b)).is_yes()
    }

    /// Whether a term is zero at samples where the formula is real, as a difference on another branch need not be.
    fn vanishes_where_real(&self, gap: &Term, formula: &Term) -> bool {
        let samples = self
            .teacher
            .cx
            .facts
            .samples(&[gap.clone(), formula.clone()]);
        let real = samples.filter(|sample| {
            sample
                .value(formula, 64)
                .is_some_and(|(value, _)| value.is_real())
        });
        let verdicts: Vec<_> = real.filter_map(|sample| sample.refutes_zero(gap)).collect();
        !verdicts.contains(&true) && (!verdicts.is_empty() || self.is_equal(gap, &Term::zero()))
    }

    /// For a result that is one formula, which must be the call's.
    fn of_formula(&self, steps: Vec<Step>) -> Option<Working> {
        let found = &steps.last()?.form;
        let agrees = self.is_equal(found, &self.desk.read(self.value?));
        agrees.then(|| self.written(steps, "Simplify"))
    }

    fn written(&self, steps: Vec<Step>, closing: &'static str) -> Working {
        Working {
            steps: steps
                .into_iter()
                .map(|step| step.map(|form| self.write(&form)))
                .collect(),
            closing,
        }
    }

    fn antiderivative(&self, f: &Term) -> Option<Working> {
        let steps = self.teacher.integral(f)?;
        let found = &steps.last()?.form;
        let is_right =
            self.vanishes_where_real(&(derivative(found, self.teacher.x, self.teacher.cx) - f), f);
        let is_same = self
            .value
            .is_none_or(|value| self.is_equal(found, &self.desk.read(value)));
        is_right.then(|| {
            self.written(
                steps,
                if is_same {
                    "Simplify"
                } else {
                    "Simplify, up to a constant"
                },
            )
        })
    }

    fn write_case(&self, case: &Case) -> Expr {
        let condition = |condition: &Condition| {
            match condition {
                Condition::Is(term, Relation::Positive) => Some((sym::Greater, term)),
                Condition::Is(term, Relation::NonNegative) => Some((sym::GreaterOrEqual, term)),
                Condition::Is(term, Relation::NonZero) => Some((sym::Inequation, term)),
                _ => None,
            }
            .map(|(head, term)| Expr::call(head, [self.write(term), Expr::ZERO]))
        };
        let own = equation(self.write(&case.left), self.write(&case.right));
        case.conditions
            .iter()
            .filter_map(condition)
            .fold(own, |all, next| Expr::call(sym::And, [all, next]))
    }

    fn one_equation(&self, written: &Expr) -> Option<Working> {
        let [left, right] = written
            .arguments(sym::Equation)
            .unwrap_or([written.clone(), Expr::ZERO]);
        let (left, right) = (self.read(&left)?, self.read(&right)?);
        let mut steps = self.teacher.equation(&left, &right)?;
        let Step {
            reason,
            form: found,
        } = steps.pop()?;
        let root =
            |solution: &Expr| Some(self.desk.read(&solution.arguments::<2>(sym::Equation)?[1]));
        let wanted: Vec<_> = self
            .value?
            .items_of(sym::List)?
            .iter()
            .map(root)
            .collect::<Option<_>>()?;
        let period = common_period(&(left - right), self.teacher.x);
        let is_shifted = |a: &Term, b: &Term| {
            let turns = period
                .as_ref()
                .and_then(|period| ((a - b) / period).to_f64());
            turns.is_some_and(|turns| (turns - turns.round()).abs() < 1e-12)
        };
        let all_match = |matches: &dyn Fn(&Term, &Term) -> bool| {
            found
                .iter()
                .all(|own| wanted.iter().any(|root| matches(&own.right, root)))
                && wanted
                    .iter()
                    .all(|root| found.iter().any(|own| matches(&own.right, root)))
        };
        let closing = if all_match(&|a, b| self.is_equal(a, b)) {
            "Put the roots in order, and simplify"
        } else {
            all_match(&is_shifted).then_some("Shift the roots by whole periods")?
        };
        let either = |cases: Vec<Case>| {
            cases
                .iter()
                .map(|case| self.write_case(case))
                .reduce(|a, b| Expr::call(sym::Or, [a, b]))
                .unwrap_or(Expr::list([]))
        };
        let mut steps: Vec<_> = steps.into_iter().map(|step| step.map(either)).collect();
        let is_listing = steps
            .last()
            .is_some_and(|last| last.form == either(found.clone()))
            && closing.starts_with("Put");
        let roots = if is_listing {
            self.value?.clone()
        } else {
            Expr::list(found.iter().map(|case| self.write_case(case)))
        };
        steps.push(Step::new(reason, roots));
        Some(Working { steps, closing })
    }

    /// By elimination.
    fn linear_system(&self, equations: &Expr, names: &Expr) -> Option<Working> {
        let unknowns: Vec<_> = unknowns(names)
            .ok()?
            .iter()
            .map(|name| self.desk.read(name))
            .collect();
        let zeros = vec![Term::zero(); unknowns.len()];
        let row = |side: &Expr| {
            let side = self.read(side)?.expand();
            let weight = |unknown: &Term| {
                Some(side.linear_in(unknown)?[0].clone())
                    .filter(|weight| !unknowns.iter().any(|other| weight.has(other)))
            };
            unknowns
                .iter()
                .map(weight)
                .chain([Some(-side.substitute_all(&unknowns, &zeros))])
                .collect::<Option<Vec<_>>>()
        };
        let rows: Vec<_> = sides(equations)
            .ok()??
            .iter()
            .map(row)
            .collect::<Option<_>>()?;
        let mut steps = vec![Step::new("Bring the unknowns to the left", rows.clone())];
        steps.extend(self.teacher.row_reduction(rows, "equation")?);
        let left = |row: &[Term], values: &[Term]| {
            row.iter()
                .zip(values)
                .map(|(weight, value)| weight * value)
                .sum::<Term>()
        };
        let is_false = |row: &Vec<Term>| {
            row[..unknowns.len()].iter().all(Term::is_zero) && !row[unknowns.len()].is_zero()
        };
        let (agrees, closing) = match &self.value?.items_of(sym::List)?[..] {
            [] => {
                let last = steps
                    .iter()
                    .position(|step| step.form.iter().any(is_false))?;
                steps.truncate(last + 1);
                (
                    true,
                    "One equation is false for all values, so there is no solution",
                )
            }
            [solution] => {
                let value =
                    |stated: &Expr| Some(self.desk.read(&stated.arguments::<2>(sym::Equation)?[1]));
                let values: Vec<_> = solution
                    .items_of(sym::List)?
                    .iter()
                    .map(value)
                    .collect::<Option<_>>()?;
                let holds =
                    |row: &Vec<Term>| self.is_equal(&left(row, &values), &row[values.len()]);
                (
                    steps.last()?.form.iter().all(holds),
                    "Read off the solution",
                )
            }
            _ => return None,
        };
        let write = |rows: Vec<Vec<Term>>| {
            Expr::list(rows.iter().map(|row| {
                equation(
                    self.write(&left(row, &unknowns)),
                    self.write(&row[unknowns.len()]),
                )
            }))
        };
        agrees.then(|| Working {
            steps: steps.into_iter().map(|step| step.map(write)).collect(),
            closing,
        })
    }

    fn row_reduction(&self, matrix: &Expr) -> Option<Working> {
        let read = |matrix: &Expr| {
            let row = |row: &Expr| {
                row.items_of(sym::List)?
                    .iter()
                    .map(|entry| self.read(entry))
                    .collect::<Option<Vec<_>>>()
            };
            matrix
                .items_of(sym::List)?
                .iter()
                .map(row)
                .collect::<Option<Vec<_>>>()
        };
        let (given, wanted) = (read(matrix)?, read(self.value?)?);
        let steps = self.teacher.row_reduction(given.clone(), "row")?;
        let found = steps.last().map_or(&given, |last| &last.form);
        let agrees = found
            .iter()
            .flatten()
            .zip(wanted.iter().flatten())
            .all(|(a, b)| self.is_equal(a, b));
        let write = |rows: Vec<Vec<Term>>| {
            Expr::list(
                rows.iter()
                    .map(|row| Expr::list(row.iter().map(|entry| self.write(entry)))),
            )
        };
        agrees.then(|| Working {
            steps: steps.into_iter().map(|step| step.map(write)).collect(),
            closing: "Simplify",
        })
    }

    fn working(&self, kind: &str, items: &[Expr]) -> Option<Working> {
        let teacher = self.teacher;
        match (kind, items) {
            ("D" | "Deriv", [_, f]) => self.of_formula(teacher.derivative(&self.read(f)?, 1)?),
            ("D" | "Deriv", [_, order, f]) => self.of_formula(
                teacher.derivative(&self.read(f)?, usize::try_from(order.small()?).ok()?)?,
            ),
            ("Integrate", [_, f]) => self.antiderivative(&self.read(f)?),
            ("Integrate", [_, from, to, f]) => self.of_formula(
                teacher.definite_integral(&self.read(f)?, [&self.read(from)?, &self.read(to)?])?,
            ),
            ("Limit", [_, point, side @ .., f]) => {
                let side = side
                    .first()
                    .and_then(Expr::symbol)
                    .map_or(0, |side| if &*side.name() == "Left" { -1 } else { 1 });
                self.of_formula(
                    Approach {
                        teacher,
                        point: &self.read(point)?,
                        side,
                    }
                    .limit(&self.read(f)?)?,
                )
            }
            ("Solve", [equations, names]) if names.is_list() => {
                self.linear_system(equations, names)
            }
            ("Solve", [written, _]) => self
                .one_equation(written)
                .filter(|_| !super::inequalities::is_order(written)),
            ("RowReduce", [matrix]) => self.row_reduction(matrix),
            ("Apart", [f, ..]) => {
                let f = self.read(f)?;
                self.of_formula(
                    [
                        vec![Step::new("It is a partial fraction already", f.clone())],
                        teacher.partial_fractions(&f)?,
                    ]
                    .concat(),
                )
                .map(|Working { steps, closing }| Working {
                    steps: steps[1..].to_vec(),
                    closing,
                })
            }
            _ => None,
        }
    }
}

fn school_working(
    ev: &mut Evaluator,
    kind: &str,
    items: &[Expr],
    value: Option<&Expr>,
) -> Option<Working> {
    let variable = match (kind, items) {
        ("RowReduce", _) => Symbol::new("x"),
        ("Apart", [f]) => *f.variables().first()?,
        ("Solve" | "Apart", _) => items.get(1)?.items_or_itself().first()?.symbol()?,
        _ => items.first()?.symbol()?,
    };
    let operators = ev.operators.clone();
    let show = |term: &Term| Printer::new(&operators).print(&Expr::from(term));
    ev.at_desk(|desk| {
        let teacher = Teacher {
            x: &desk.variable(variable),
            cx: &desk.context(),
            show: &show,
        };
        bounded(super::ALLOWANCE, || {
            Lesson {
                desk,
                teacher,
                value,
            }
            .working(kind, items)
        })
    })
}

/// The arguments' exact values. The variable of a derivative, an integral or a limit does not show its own.
fn arguments(ev: &mut Evaluator, items: &[Expr], is_bodied: bool) -> Result<Vec<Expr>> {
    ev.block(|ev| {
        let has_value = |name: &Symbol| {
            is_bodied
                && ev
                    .scopes
                    .peek(*name)
                    .is_some_and(|value| value.symbol().is_none())
        };
        if let Some(name) = items.first().and_then(Expr::symbol).filter(has_value) {
            ev.scopes.declare(name, None);
        }
        items
            .iter()
            .map(|item| context::exactly(|| ev.evaluate(item)))
            .collect()
    })
}

/// From the problem to its value.
fn steps(ev: &mut Evaluator, problem: &Node) -> Result<Vec<Step<Expr>>> {
    let parts = problem
        .source()
        .parts()
        .filter(|(head, _)| KINDS.contains(&&*head.name()));
    let (head, items) = parts.ok_or_else(|| {
        wrong(
            1,
            "a call of D, Integrate, Limit, Solve, RowReduce or Apart",
        )
    })?;
    let (kind, shown) = (head.name(), ev.eval(problem)?);
    let is_bodied = !matches!(&*kind, "Solve" | "RowReduce" | "Apart");
    let items = arguments(ev, &items, is_bodied)?;
    let is_unsolved =
        |value: &Expr| head != sym::Deriv && value.any(&mut |part| part.has_head(head));
    // A result in decimals is compared before it is rounded.
    let exact = match items
        .iter()
        .any(|item| item.any(&mut |part| part.is_decimal()))
    {
        true => context::exactly(|| {
            ev.evaluate(&Expr::call(
                head,
                items.iter().map(rationalize).collect::<Vec<_>>(),
            ))
        })?,
        false => shown.clone(),
    };
    let value = Some(&exact).filter(|value| !is_unsolved(value));
    let working = school_working(ev, &kind, &items, value);
    let mut steps = vec![Step::new(
        "The problem",
        if is_bodied {
            Expr::call(head, items)
        } else {
            items[0].clone()
        },
    )];
    match (working, value) {
        (Some(working), None) => steps.extend(working.steps),
        (Some(working), Some(_)) => steps.extend(
            working
                .steps
                .into_iter()
                .chain([Step::new(working.closing, shown)]),
        ),
        (None, Some(_)) => steps.push(Step::new(BY_MACHINE, shown)),
        (None, None) => {
            return fail(format!(
                "{kind} finds no result here, so there are no steps"
            ));
        }
    }
    Ok(without_repeats(steps))
}

/// A step that changes nothing that shows gives its reason to the next.
fn without_repeats(steps: Vec<Step<Expr>>) -> Vec<Step<Expr>> {
    let (mut kept, mut reasons): (Vec<Step<Expr>>, _) = (Vec::new(), Vec::new());
    for Step { reason, form } in steps {
        reasons.push(reason);
        if kept.last().is_none_or(|last| last.form != form) {
            kept.push(Step::new(std::mem::take(&mut reasons).join(". "), form));
        }
    }
    kept
}

fn listed(steps: Vec<Step<Expr>>) -> Expr {
    Expr::list(
        steps
            .into_iter()
            .map(|step| Expr::list([Expr::text(step.reason), step.form])),
    )
}

functions! { "Worked solutions", ev;
    /// The working of a derivative, integral, limit, equation, row reduction or partial fraction, as `{"reason", expression}`.
    /// Each expression equals the one before: an integral up to a constant, an equation in its solutions, a matrix in its row space.
    /// StepList(D(x) x^3)[2] ==> {"Power rule",3*x^2}
    fn StepList(problem: Code) { listed(steps(ev, &problem)?) }

    /// Shows the working that `StepList` gives, and gives the value.
    /// [ ToString() (s := Steps(Solve(2*x+1 == 7, x))); s; ] ==> {x==3}
    fn Steps(problem: Code) {
        let steps = steps(ev, &problem)?;
        let value = steps[steps.len() - 1].form.clone();
        ev.call(Symbol::new("Grid"), &[listed(steps)])?;
        value
    }
}
