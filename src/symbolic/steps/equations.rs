//! Equations in one unknown. The working is a list of cases, of which one must hold, and each rule takes one case a
//! step nearer to the form `x == root`.

use super::{Step, Teacher};
use crate::halt::effort;
use crate::symbolic::functions::{ABS, ARC_TAN, COS, EXP, LN, SIN, TAN};
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::trigonometric::{self, CIRCULAR};
use crate::symbolic::simplify::{lighter, logarithms, simplify};
use crate::symbolic::solve::periodic::{recognised, waves};
use crate::symbolic::stretches::holds_at;
use crate::symbolic::term::{Condition, Domain, Factor, Kernels, Relation, Term, common_measure};

const MOST_STEPS: usize = 60;

/// An equation, which counts only where its conditions hold.
#[derive(Clone, PartialEq)]
pub struct Case {
    pub left: Term,
    pub right: Term,
    pub conditions: Vec<Condition>,
}

impl Case {
    pub fn new(left: Term, right: Term) -> Self {
        Self {
            left,
            right,
            conditions: Vec::new(),
        }
    }

    fn provided(mut self, term: Term, relation: Relation) -> Self {
        self.conditions.push(Condition::Is(term, relation));
        self
    }
}

type Move = Step<Vec<Case>>;

fn to(reason: impl Into<String>, left: Term, right: Term) -> Option<Move> {
    Some(Step::new(reason, vec![Case::new(left, right)]))
}

fn to_each(
    reason: impl Into<String>,
    left: &Term,
    values: impl IntoIterator<Item = Term>,
) -> Option<Move> {
    Some(Step::new(
        reason,
        values
            .into_iter()
            .map(|value| Case::new(left.clone(), value))
            .collect(),
    ))
}

/// The rules for one equation.
struct Pupil<'a> {
    teacher: Teacher<'a>,
    /// It is no polynomial equation, so only real roots count.
    wants_real: bool,
}

impl Pupil<'_> {
    fn show(&self, term: &Term) -> String {
        self.teacher.show(term)
    }

    fn varies(&self, term: &Term) -> bool {
        term.has(self.teacher.x)
    }

    fn sign(&self, term: &Term) -> Option<i64> {
        self.teacher.cx.facts.sign(term)
    }

    fn tidy(&self, term: &Term) -> Term {
        lighter(term.expand(), simplify(term, &self.teacher.cx.facts))
    }

    /// Whether a part is known not to take a value at a real place.
    fn misses(&self, part: &Term, value: &Term) -> bool {
        let facts = &self.teacher.cx.facts;
        let is_root = part
            .as_power()
            .exponent
            .number()
            .is_some_and(|power| !power.is_integer());
        self.wants_real
            && (facts.is_real(value).is_no()
                || facts.is_nowhere_zero(&(part - value)).is_yes()
                || (is_root && self.sign(value) == Some(-1)))
    }

    /// Undoes the outermost operation of `part == value`.
    fn undo(&self, part: &Term, value: &Term) -> Option<Move> {
        let facts = &self.teacher.cx.facts;
        if self.misses(part, value) {
            return Some(Step::new(
                format!(
                    "{} never has the value {}",
                    self.show(part),
                    self.show(value)
                ),
                Vec::new(),
            ));
        }
        let logarithm = |value: &Term| logarithms::split(&value.then(&LN), facts);
        let Factor { base, exponent } = part.as_power();
        if let Some((function, [inner])) = part.call() {
            let images = || {
                function
                    .inverses
                    .iter()
                    .map(|text| recognised(function.at(text, std::slice::from_ref(value))))
            };
            return match function.name {
                "Abs" => to_each(
                    "An absolute value is its argument or the negative of that",
                    inner,
                    [-value, value.clone()],
                ),
                "Exp" => to(
                    "Take the logarithm of both sides",
                    inner.clone(),
                    value.then(&LN),
                ),
                "Ln" => to(
                    "Take the exponential of both sides",
                    inner.clone(),
                    logarithms::exponential(value),
                ),
                "Sin" | "Cos" | "Tan" => to_each(
                    format!(
                        "Take the angles of one period at which {} has this value",
                        function.name
                    ),
                    inner,
                    images(),
                ),
                _ => to_each(
                    format!("Apply the inverse of {}", function.name),
                    inner,
                    images().filter(|image| !facts.is_real(image).is_no()),
                )
                .filter(|step| !step.form.is_empty()),
            };
        }
        match (self.varies(&base), self.varies(&exponent), exponent.small()) {
            (false, true, _) => to(
                "Take the logarithm of both sides",
                exponent,
                simplify(&(logarithm(value) / logarithm(&base)), facts),
            ),
            (true, false, Some(1)) => None,
            (true, false, Some(2..)) if value.is_zero() => {
                to("A power is zero where its base is", base, Term::zero())
            }
            (true, false, Some(2)) => to_each(
                "Take the square root, with both signs",
                &base,
                [-either_root(value), either_root(value)],
            ),
            (true, false, Some(count @ 3..)) if self.wants_real => {
                let root = (value * self.sign(value)?).pow(exponent.recip()) * self.sign(value)?;
                to_each(
                    "Take the real roots",
                    &base,
                    if count % 2 == 0 {
                        vec![-&root, root]
                    } else {
                        vec![root]
                    },
                )
            }
            (true, false, None) => to(
                format!(
                    "Raise both sides to the power {}",
                    self.show(&exponent.recip())
                ),
                base,
                value.pow(exponent.recip()),
            ),
            _ => None,
        }
    }

    /// Where just one part holds the unknown, it is brought to stand alone.
    fn isolate(&self, Case { left, right, .. }: &Case) -> Option<Move> {
        let x = self.teacher.x;
        let (varying, constant) = (left - right).partition_terms(|term| self.varies(term));
        let part = varying.terms().first()?.separate(x).1;
        let weight =
            Some(varying.distribute(&part.recip())).filter(|weight| !self.varies(weight))?;
        if part.factors().len() != 1
            || part.is_sum()
            || part.as_power().is_below()
            || self.teacher.cx.is_zero(&weight)?
        {
            return None;
        }
        if !self.wants_real
            && part
                .as_power()
                .exponent
                .small()
                .is_some_and(|degree| degree > 2)
            && !constant.is_zero()
        {
            return None;
        }
        if *left == part && !self.varies(right) {
            return self.undo(&part, right);
        }
        if self.varies(right) || left.expand() != weight.distribute(&part).expand() {
            let side = if weight.looks_negative() && self.varies(right) {
                -1
            } else {
                1
            };
            return to(
                format!(
                    "Bring the terms in {} to one side, and the others to the other",
                    self.show(&part)
                ),
                weight * part * side,
                -constant * side,
            );
        }
        to(
            format!("Divide both sides by {}", self.show(&weight)),
            part,
            self.tidy(&(right / weight)),
        )
    }

    /// One of several cases is not worth more than a step.
    fn solve_linear(&self, Case { left, right, .. }: &Case) -> Option<Move> {
        let [slope, offset] = (left - right)
            .linear_in(self.teacher.x)
            .filter(|[slope, _]| self.teacher.cx.is_zero(slope) == Some(false))?;
        to(
            format!("Solve for {}", self.show(self.teacher.x)),
            self.teacher.x.clone(),
            self.tidy(&(-offset / slope)),
        )
    }

    fn clear_denominators(&self, Case { left, right, .. }: &Case) -> Option<Move> {
        let mut common: Vec<Factor> = Vec::new();
        let below = [left.terms(), right.terms()]
            .concat()
            .into_iter()
            .map(|term| term.as_quotient().1.separate(self.teacher.x).1);
        for factor in below.flat_map(|denom| {
            if self.teacher.degree(&denom).is_some() {
                denom.factored().factors()
            } else {
                denom.factors()
            }
        }) {
            match common.iter_mut().find(|known| known.base == factor.base) {
                Some(known) if self.sign(&(&factor.exponent - &known.exponent)) == Some(1) => {
                    *known = factor
                }
                Some(_) => {}
                None => common.extend(Some(factor).filter(|factor| factor.has(self.teacher.x))),
            }
        }
        let multiple = Some(common.iter().map(Factor::to_term).product::<Term>())
            .filter(|multiple| !multiple.is_one())?;
        let cleared = |side: &Term| {
            side.terms()
                .iter()
                .map(|term| {
                    Some(term * &multiple).map(|product| {
                        if self.varies(&product.as_quotient().1) {
                            product.factored()
                        } else {
                            product
                        }
                    })
                })
                .sum::<Option<Term>>()
        };
        let case = common.into_iter().fold(
            Case::new(cleared(left)?, cleared(right)?),
            |case, factor| case.provided(factor.base, Relation::NonZero),
        );
        Some(Step::new(
            format!("Multiply both sides by {}", self.show(&multiple)),
            vec![case],
        ))
    }

    fn split_size(&self, case: &Case) -> Option<Move> {
        let size = (&case.left - &case.right)
            .parts(&|part| part.is_call_of(&ABS) && self.varies(part))
            .into_iter()
            .next()?;
        let inner = size.argument_of(&ABS)?;
        let with = |value: Term, relation| {
            Case::new(
                case.left.substitute(&size, &value),
                case.right.substitute(&size, &value),
            )
            .provided(value, relation)
        };
        Some(Step::new(
            format!("Take the two cases of the sign of {}", self.show(inner)),
            vec![
                with(-inner, Relation::Positive),
                with(inner.clone(), Relation::NonNegative),
            ],
        ))
    }

    fn square(&self, Case { left, right, .. }: &Case) -> Option<Move> {
        let is_root =
            |factor: &Factor| factor.exponent == Term::fraction(1, 2) && self.varies(&factor.base);
        let root = (left - right)
            .terms()
            .into_iter()
            .flat_map(|term| term.factors())
            .find(is_root)?
            .to_term();
        let stand_in = Term::dummy("root", Domain::Real);
        let [weight, rest] = (left - right)
            .substitute(&root, &stand_in)
            .linear_in(&stand_in)?;
        let side = if weight.looks_negative() { -1 } else { 1 };
        let (weight, other) = (weight * side, -rest * side);
        if *left != &weight * &root {
            return to("Bring the root to stand alone", weight * root, other);
        }
        let case = Case::new(
            (weight.square() * root.square()).expand(),
            other.square().expand(),
        )
        .provided(weight * other, Relation::NonNegative);
        Some(Step::new("Square both sides", vec![case]))
    }

    fn combine_logarithms(&self, Case { left, right, .. }: &Case) -> Option<Move> {
        let (varying, constant) = (left - right).partition_terms(|term| self.varies(term));
        let parts: Vec<_> = varying
            .terms()
            .iter()
            .map(|term| term.separate(self.teacher.x))
            .collect();
        let ratios: Vec<_> = parts
            .iter()
            .map(|(weight, _)| (weight / &parts[0].0).normal().number().cloned())
            .collect::<Option<_>>()?;
        let measure = ratios.iter().fold(ratios.first()?.abs(), |common, ratio| {
            common_measure(&common, ratio)
        });
        let measure = if parts[0].0.looks_negative() {
            -measure
        } else {
            measure
        };
        let mut case = Case::new(
            Term::one(),
            simplify(
                &logarithms::exponential(&(-constant / parts[0].0.scaled(&measure))),
                &self.teacher.cx.facts,
            ),
        );
        for ((_, shape), ratio) in parts.iter().zip(ratios) {
            let (argument, count) = (shape.argument_of(&LN)?, &ratio / &measure);
            let side = if count.sign() > 0 {
                &mut case.left
            } else {
                &mut case.right
            };
            *side = &*side * argument.pow(count.abs());
            case = case.provided(argument.clone(), Relation::Positive);
        }
        Some(Step::new(
            "Combine the logarithms, and take the exponential of both sides",
            vec![case],
        ))
    }

    /// For two terms that are both positive exponentials.
    fn take_logarithms(&self, Case { left, right, .. }: &Case) -> Option<Move> {
        let [first, second] = &(left - right).terms()[..] else {
            return None;
        };
        let sides = if first.looks_negative() {
            [second.clone(), -first]
        } else {
            [first.clone(), -second]
        };
        let is_exponential = |side: &Term| {
            self.sign(side) == Some(1)
                && side
                    .factors()
                    .iter()
                    .all(|factor| factor.base.is_call_of(&EXP) || !self.varies(&factor.base))
        };
        let [left, right] = Some(sides)
            .filter(|sides| sides.iter().all(is_exponential))?
            .map(|side| logarithms::split(&side.then(&LN), &self.teacher.cx.facts));
        to("Take the logarithm of both sides", left, right)
    }

    /// For a polynomial of degree 2 in one part, or in a power of that.
    fn by_formula(&self, side: &Term) -> Option<Move> {
        let (kernels, fraction) = Kernels::of(&[], side)?;
        let [at] = kernels.holding(&fraction.numer, self.teacher.x)[..] else {
            return None;
        };
        let all: Vec<_> = fraction
            .numer
            .coefficients(at)
            .iter()
            .map(|value| kernels.write_poly(value))
            .collect();
        let half = all.len() / 2;
        if all.len() % 2 == 0
            || half == 0
            || (1..all.len() - 1).any(|power| power != half && !all[power].is_zero())
        {
            return None;
        }
        let (part, [c, b, a]) = (
            kernels.terms()[at].pow(half as i64),
            [0, half, 2 * half].map(|power| &all[power]),
        );
        let discriminant = (b.square() - a * c * 4).expand();
        let root = either_root(&discriminant);
        let values = [-&root, root].map(|root| self.tidy(&((root - b) / (a * 2))));
        let (never, values): (Vec<_>, Vec<_>) = values
            .into_iter()
            .partition(|value| self.misses(&part, value));
        let note: String = never
            .iter()
            .map(|value| format!(". It is never {}", self.show(value)))
            .collect();
        let name = if part == *self.teacher.x {
            String::new()
        } else {
            format!(" for {}", self.show(&part))
        };
        let [a, b, c, discriminant] = [a, b, c, &discriminant].map(|term| self.show(term));
        to_each(
            format!(
                "The quadratic formula{name}, with the coefficients {a}, {b} and {c}, and so the discriminant {discriminant}{note}"
            ),
            &part,
            values,
        )
    }

    /// For sines and cosines that no factor sets apart.
    fn by_identity(&self, side: &Term) -> Option<Move> {
        let calls = waves(side, self.teacher.x);
        let angle = CIRCULAR.angle(calls.first()?)?;
        if calls.iter().any(|call| {
            CIRCULAR.angle(call) != Some(angle) || (call.is_call_of(&TAN) && calls.len() > 1)
        }) {
            let expanded =
                Some(trigonometric::expand(side).expand()).filter(|expanded| expanded != side)?;
            return to(
                "Write all in sines and cosines of one angle",
                expanded,
                Term::zero(),
            );
        }
        let (sine, cosine) = (angle.then(&SIN), angle.then(&COS));
        for (gone, kept) in [(&cosine, &sine), (&sine, &cosine)] {
            let by_pythagoras = |part: &Term| {
                let count = part
                    .as_power()
                    .exponent
                    .small()
                    .filter(|count| count % 2 == 0 && part.as_power().base == *gone)?;
                Some((Term::one() - kept.square()).pow(count / 2))
            };
            let form = side.replace(&by_pythagoras).expand();
            if form != *side && !form.has(gone) {
                return to(
                    format!("Use {} = 1", self.show(&(sine.square() + cosine.square()))),
                    form,
                    Term::zero(),
                );
            }
        }
        let stand_ins = ["sine", "cosine"].map(|name| Term::dummy(name, Domain::Real));
        let [a, rest] = side
            .substitute_all(&[sine, cosine.clone()], &stand_ins)
            .linear_in(&stand_ins[0])?;
        let [b, c] = rest.linear_in(&stand_ins[1])?;
        if [&a, &b, &c].iter().any(|value| !value.is_constant()) || a.is_zero() {
            return None;
        }
        let (size, phase) = (
            (a.square() + b.square()).sqrt() * self.sign(&a)?,
            recognised((b / a).then(&ARC_TAN)),
        );
        to(
            "Write the sine and the cosine as one sine with a phase",
            size * (angle + phase).then(&SIN),
            -c,
        )
    }

    /// For `side == 0`.
    fn with_zero(&self, side: &Term) -> Option<Move> {
        let factors = |term: &Term| {
            term.factors()
                .into_iter()
                .filter(|factor| factor.has(self.teacher.x) && !factor.is_below())
                .collect::<Vec<_>>()
        };
        if let found @ [_, _, ..] = &factors(side)[..] {
            let vanishing = |factor: &Factor| {
                if self.varies(&factor.exponent) {
                    factor.to_term()
                } else {
                    factor.base.clone()
                }
            };
            let (never, others): (Vec<_>, Vec<_>) = found
                .iter()
                .map(vanishing)
                .partition(|factor| self.misses(factor, &Term::zero()));
            let note: String = never
                .iter()
                .map(|factor| format!(", and {} never is", self.show(factor)))
                .collect();
            let cases = others
                .into_iter()
                .map(|factor| Case::new(factor, Term::zero()))
                .collect();
            return Some(Step::new(
                format!("A product is zero where one of its factors is{note}"),
                cases,
            ));
        }
        let factored = side.factored();
        let count: i64 = factors(&factored)
            .iter()
            .map(|factor| factor.exponent.small().unwrap_or(1))
            .sum();
        if count > 1 && factored != *side {
            return to("Factor", factored, Term::zero());
        }
        self.by_formula(side).or_else(|| self.by_identity(side))
    }

    fn next_move(&self, case @ Case { left, right, .. }: &Case) -> Option<Move> {
        let gap = left - right;
        if !self.varies(&gap.expand()) {
            return (!self.teacher.cx.is_zero(&gap)?).then(|| {
                Step::new(
                    format!(
                        "The unknown drops out, and {} is not 0",
                        self.show(&gap.expand())
                    ),
                    Vec::new(),
                )
            });
        }
        let is_product = right.is_zero() && !left.is_sum() && !self.varies(&left.as_quotient().1);
        let multiplied_out = || {
            let sides = [left.expand(), right.expand()];
            (sides != [left.clone(), right.clone()]).then(|| {
                to(
                    "Multiply out, and collect like terms",
                    sides[0].clone(),
                    sides[1].clone(),
                )
            })?
        };
        let has_brackets = [left, right]
            .iter()
            .flat_map(|side| side.terms())
            .any(|term| term.separate(self.teacher.x).1.is_sum());
        let leading = gap
            .coefficients_in(self.teacher.x)
            .and_then(|mut all| all.pop());
        let sign = if leading.is_some_and(|leading| leading.looks_negative()) {
            -1
        } else {
            1
        };
        ((has_brackets && self.teacher.degree(&gap) == Some(1))
            .then(multiplied_out)
            .flatten())
        .or_else(|| self.isolate(case))
        .or_else(|| is_product.then(|| self.with_zero(left))?)
        .or_else(|| self.split_size(case))
        .or_else(|| self.clear_denominators(case))
        .or_else(|| self.square(case))
        .or_else(|| self.combine_logarithms(case))
        .or_else(|| self.take_logarithms(case))
        .or_else(multiplied_out)
        .or_else(|| {
            if right.is_zero() {
                self.with_zero(left)
            } else {
                to("Bring all terms to one side", gap * sign, Term::zero())
            }
        })
    }
}

impl Teacher<'_> {
    fn is_solved(&self, case: &Case) -> bool {
        case.left == *self.x && !case.right.has(self.x)
    }

    /// The last step has `x == root` for each root. Conditions are shown only if one rules a root out.
    pub fn equation(&self, left: &Term, right: &Term) -> Option<Vec<Move>> {
        let pupil = Pupil {
            teacher: *self,
            wants_real: Kernels::rational_in(self.x, &(left - right)).is_none(),
        };
        let (mut cases, mut steps) = (vec![Case::new(left.clone(), right.clone())], Vec::new());
        while let Some(at) = cases.iter().position(|case| !self.is_solved(case)) {
            effort::spend(2000);
            let at_once = || pupil.solve_linear(&cases[at]).filter(|_| cases.len() > 1);
            let Step { reason, form } = at_once()
                .or_else(|| pupil.next_move(&cases[at]))
                .filter(|_| steps.len() < MOST_STEPS)?;
            let old = cases.remove(at);
            let reason = if cases.is_empty() {
                reason
            } else {
                format!(
                    "In {} = {}: {reason}",
                    self.show(&old.left),
                    self.show(&old.right)
                )
            };
            for mut case in form.into_iter().rev() {
                case.conditions.splice(0..0, old.conditions.clone());
                case.conditions
                    .retain(|condition| !self.cx.facts.holds(condition).is_yes());
                let is_unreal = pupil.wants_real && self.cx.facts.is_real(&case.right).is_no();
                if !cases.contains(&case) && !is_unreal {
                    cases.insert(at, case);
                }
            }
            steps.push(Step::new(reason, cases.clone()));
        }
        let (mut roots, mut false_roots): (Vec<Case>, _) = (Vec::new(), Vec::new());
        for Case {
            left,
            right,
            conditions,
        } in cases
        {
            if !holds_at(&Condition::All(conditions), self.x, &right, self.cx)? {
                false_roots.push(self.show(&right));
            } else if !roots.iter().any(|known| known.right == right) {
                roots.push(Case::new(left, right));
            }
        }
        let reason = match false_roots.is_empty() {
            true => "List the roots".into(),
            false => format!(
                "Drop {}, where the conditions fail",
                false_roots.join(" and ")
            ),
        };
        if false_roots.is_empty() {
            steps
                .iter_mut()
                .flat_map(|step| &mut step.form)
                .for_each(|case| case.conditions.clear());
        }
        steps.push(Step::new(reason, roots));
        Some(steps)
    }
}
