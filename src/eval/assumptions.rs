//! What the user has assumed, what is known of the variables that are bound at present, and provisos.

use super::{Evaluator, Result};
use crate::expr::{Expr, Symbol, sym};
use crate::symbolic::facts::{Facts, Verdict};
use crate::symbolic::term::{Condition, Reader, Relation, Term};
use crate::tidy::write::Writer;

#[derive(Clone)]
struct Assumption {
    written: Expr,
    condition: Condition,
}

/// The values that a bound variable runs through.
#[derive(Clone)]
pub enum Reach {
    /// All between the ends of an integral.
    Between(Expr, Expr),
    /// The whole numbers from one end of a sum to the other.
    Counting(Expr, Expr),
    /// Those near a point: above it for the side 1, below for -1, and on both sides for 0.
    Near(Expr, i64),
    /// Any at all, as in a plot.
    Anywhere,
}

#[derive(Clone)]
pub struct Binding {
    pub name: Symbol,
    pub reach: Reach,
}

#[derive(Clone, Default)]
pub struct Assumptions {
    stated: Vec<Assumption>,
    facts: Facts,
    bindings: Vec<Binding>,
    /// Where provisos go while they are not to become notes.
    collected: Option<Vec<Condition>>,
    /// The unknowns of the equation that is being read, which need not be real.
    pub unknowns: Vec<Symbol>,
    /// The call for which only the user's rules are being tried.
    pub probe: Option<Expr>,
}

/// A limit does not depend on what happens further from its point than this.
const NEARNESS: i64 = 1 << 40;

impl Binding {
    fn conditions(&self, facts: &Facts) -> Vec<Condition> {
        let x = Term::from(self.name);
        let within = |low: Term, high: Term, relation| {
            [&x - low, high - &x]
                .into_iter()
                .filter(Term::is_finite)
                .map(|gap| Condition::Is(gap, relation))
                .collect::<Vec<_>>()
        };
        match &self.reach {
            Reach::Between(from, to) => match facts
                .with_real_unknowns()
                .compare(&from.into(), &to.into())
            {
                Some(order) if order.is_lt() => within(from.into(), to.into(), Relation::Positive),
                Some(order) if order.is_gt() => within(to.into(), from.into(), Relation::Positive),
                _ => Vec::new(),
            },
            Reach::Counting(from, to) => [
                within(from.into(), to.into(), Relation::NonNegative),
                vec![Condition::Is(x.clone(), Relation::Whole)],
            ]
            .concat(),
            Reach::Near(point, side) => {
                let (point, step) = (Term::from(point), Term::fraction(1, NEARNESS));
                match point.infinity_sign() {
                    Some(sign) => vec![Condition::positive(&x * sign - NEARNESS)],
                    None => within(
                        &point - &step * i64::from(*side <= 0),
                        point + step * i64::from(*side >= 0),
                        Relation::Positive,
                    ),
                }
            }
            Reach::Anywhere => Vec::new(),
        }
    }
}

fn facts_of<'a>(assumptions: impl Iterator<Item = &'a Assumption>) -> Facts {
    let conditions: Vec<_> = assumptions
        .map(|assumption| assumption.condition.clone())
        .collect();
    if conditions.is_empty() {
        Facts::none()
    } else {
        Facts::none().assuming(&Condition::All(conditions))
    }
}

impl Assumptions {
    /// Those that the user has stated.
    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// The same, with the ranges of the bound variables.
    pub(super) fn facts_in_force(&self) -> Facts {
        self.bindings
            .iter()
            .fold(self.facts.clone(), |facts, binding| {
                facts.assuming(&Condition::All(binding.conditions(&facts)))
            })
    }

    pub fn written(&self) -> Vec<Expr> {
        self.stated
            .iter()
            .map(|assumption| assumption.written.deep_copy())
            .collect()
    }

    /// Takes all the conditions as true, or else changes nothing and gives one that cannot hold with the others.
    pub fn assume(&mut self, conditions: Vec<(Expr, Condition)>) -> std::result::Result<(), Expr> {
        let mut stated = self.stated.clone();
        for (written, condition) in conditions {
            let is_settled = condition.terms().iter().all(Term::is_constant)
                && Facts::none().holds(&condition).is_yes();
            if is_settled || stated.iter().any(|known| known.condition == condition) {
                continue;
            }
            stated.push(Assumption {
                written: written.clone(),
                condition,
            });
            let is_refuted = |at: usize| {
                let others = facts_of(stated[..at].iter().chain(&stated[at + 1..]));
                others
                    .with_real_unknowns()
                    .holds(&stated[at].condition)
                    .is_no()
            };
            if (0..stated.len()).rev().any(is_refuted) {
                return Err(written);
            }
        }
        self.facts = facts_of(stated.iter());
        self.stated = stated;
        Ok(())
    }

    /// Drops the assumptions whose variables pass the test.
    pub fn forget(&mut self, is_meant: impl Fn(Symbol) -> bool) {
        let count = self.stated.len();
        self.stated
            .retain(|assumption| !assumption.written.variables().into_iter().any(&is_meant));
        if self.stated.len() < count {
            self.facts = facts_of(self.stated.iter());
        }
    }

    /// Whether it holds the variable of an integral, a sum, a limit or a plot whose body is being evaluated.
    pub fn has_bound_variable(&self, expr: &Expr) -> bool {
        self.bindings
            .iter()
            .any(|binding| expr.contains(&binding.name.into()))
    }

    /// Whether it holds the index of a sum, or a variable that is assumed whole.
    pub fn has_whole_variable(&self, expr: &Expr) -> bool {
        let is_index = |name: Symbol| {
            self.bindings
                .iter()
                .any(|binding| binding.name == name && matches!(binding.reach, Reach::Counting(..)))
        };
        (!self.bindings.is_empty() || !self.stated.is_empty())
            && expr
                .variables()
                .into_iter()
                .any(|name| is_index(name) || self.facts.is_whole(&name.into()).is_yes())
    }

    /// The truth of a comparison, if the stated assumptions settle it.
    pub fn decide(&self, head: Symbol, a: &Expr, b: &Expr) -> Option<bool> {
        if self.stated.is_empty() {
            return None;
        }
        let condition = Reader::default().condition(&Expr::call(head, [a.clone(), b.clone()]))?;
        self.facts.holds(&condition).known()
    }

    pub fn judge(&self, condition: &Condition) -> Verdict {
        self.facts_in_force().with_real_unknowns().holds(condition)
    }
}

/// A comparison with spaces around its sign, as in a sentence.
fn in_words(ev: &Evaluator, condition: &Expr) -> String {
    match condition.parts() {
        Some((head, sides)) if sides.len() == 2 && !matches!(head, sym::And | sym::Or) => {
            let sign = if head == sym::Inequation {
                "!=".into()
            } else {
                head.name()
            };
            format!("{} {sign} {}", ev.print(&sides[0]), ev.print(&sides[1]))
        }
        _ => ev.print(condition),
    }
}

impl Evaluator {
    /// Runs `work` under changed assumptions, which end with it even if it fails.
    pub fn with_assumptions<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let Assumptions {
            stated,
            facts,
            bindings,
            unknowns,
            ..
        } = self.assumptions.clone();
        let result = self.guard(work);
        self.assumptions = Assumptions {
            stated,
            facts,
            bindings,
            unknowns,
            ..std::mem::take(&mut self.assumptions)
        };
        result
    }

    /// Runs `work` with a variable bound. What was assumed of its name does not concern it.
    pub fn with_binding<T>(
        &mut self,
        binding: Binding,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.with_assumptions(|ev| {
            ev.assumptions.forget(|name| name == binding.name);
            ev.assumptions
                .bindings
                .retain(|outer| outer.name != binding.name);
            ev.assumptions.bindings.push(binding);
            work(ev)
        })
    }

    /// Runs `work`, and gives its provisos in place of notes.
    pub fn collecting_provisos<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Vec<Condition>)> {
        let outer = self.assumptions.collected.replace(Vec::new());
        let result = self.guard(work);
        let provisos = std::mem::replace(&mut self.assumptions.collected, outer);
        Ok((result?, provisos.unwrap_or_default()))
    }

    /// Says that a result holds only if the conditions do.
    pub fn provide(&mut self, provisos: &[Condition]) {
        if let Some(collected) = &mut self.assumptions.collected {
            for proviso in provisos {
                if !collected.contains(proviso) {
                    collected.push(proviso.clone());
                }
            }
        } else if !provisos.is_empty() {
            let written: Vec<_> = provisos
                .iter()
                .map(|proviso| Writer::default().condition(proviso))
                .collect();
            let words: Vec<_> = written
                .iter()
                .map(|condition| in_words(self, condition))
                .collect();
            let typeset = |condition: &Expr| {
                crate::render::tex::typeset(condition, &self.operators)
                    .unwrap_or_default()
                    .trim_matches('$')
                    .to_owned()
            };
            let formulas: Vec<_> = written.iter().map(typeset).collect();
            self.note_typeset(
                format!("provided {}", words.join(" and ")),
                format!(r"\text{{provided }}{}", formulas.join(r"$ $\text{and }")),
            );
        }
    }
}
