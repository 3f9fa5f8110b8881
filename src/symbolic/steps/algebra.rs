//! Worked equations, row reductions and partial fractions.

use super::{Step, Teacher};
use crate::symbolic::simplify::apart;
use crate::symbolic::solve::solutions;
use crate::symbolic::term::Term;

type RowStep = Step<Vec<Vec<Term>>>;
/// Equations as pairs of sides, of which one must hold.
type Alternatives = Vec<[Term; 2]>;

impl Teacher<'_> {
    /// Equations with the same solutions, and the reason that gives those from the last. For polynomials and their quotients.
    pub fn equation(&self, left: &Term, right: &Term) -> Option<(Vec<Step<Alternatives>>, String)> {
        let (x, show) = (self.x, self.show);
        let (mut steps, mut side) = (Vec::new(), (left - right).expand());
        if side.coefficients_in(x).is_some() {
            steps.push((
                "Multiply out, and collect like terms".to_string(),
                vec![[left.expand(), right.expand()]],
            ));
        } else {
            let (numer, denom) = side.normal().as_quotient();
            side = Some(numer.expand()).filter(|numer| numer.coefficients_in(x).is_some())?;
            if solutions(&side, x, self.cx)? != solutions(&(left - right), x, self.cx)? {
                return None;
            }
            steps.push((
                format!(
                    "Bring all to the left, and multiply by {}",
                    show(&denom.factored())
                ),
                vec![[side.clone(), Term::zero()]],
            ));
        }
        let coefficients = side.coefficients_in(x)?;
        if let [constant, slope] = &coefficients[..] {
            steps.push((
                format!(
                    "Bring the terms in {} to the left, and the others to the right",
                    show(x)
                ),
                vec![[slope * x, -constant]],
            ));
            return Some((
                steps,
                if slope.is_one() {
                    "Read off the solution".into()
                } else {
                    format!("Divide both sides by {}", show(slope))
                },
            ));
        }
        steps.push((
            "Bring all terms to the left".into(),
            vec![[side.clone(), Term::zero()]],
        ));
        let factored = side.factored();
        let bases: Vec<_> = factored
            .factors()
            .into_iter()
            .map(|factor| factor.base)
            .filter(|base| base.has(x))
            .collect();
        let degree = |base: &Term| {
            base.coefficients_in(x)
                .map_or(0, |all| all.len().saturating_sub(1))
        };
        let highest = bases.iter().map(degree).max()?;
        if let ([_], [c, b, a], 2) = (&bases[..], &coefficients[..], highest) {
            let discriminant = (b.square() - a * c * 4).expand();
            return Some((
                steps,
                format!(
                    "The quadratic formula, with the discriminant {}",
                    show(&discriminant)
                ),
            ));
        }
        steps.push(("Factor".into(), vec![[factored, Term::zero()]]));
        steps.push((
            "A product is zero where one of its factors is".into(),
            bases.into_iter().map(|base| [base, Term::zero()]).collect(),
        ));
        (highest <= 2).then(|| {
            (
                steps,
                if highest == 1 {
                    "Solve each equation"
                } else {
                    "Solve each equation, the quadratic ones by the formula"
                }
                .into(),
            )
        })
    }

    /// Gauss and Jordan's elimination, one row operation at a time.
    pub fn row_reduction(&self, mut rows: Vec<Vec<Term>>) -> Option<Vec<RowStep>> {
        let (mut steps, mut done) = (Vec::new(), 0);
        for column in 0..rows.first()?.len() {
            let is_zero: Vec<_> = rows
                .iter()
                .map(|row| self.cx.is_zero(&row[column]))
                .collect::<Option<_>>()?;
            let Some(chosen) = (done..rows.len()).find(|&at| !is_zero[at]) else {
                continue;
            };
            if chosen != done {
                rows.swap(done, chosen);
                steps.push((
                    format!("Swap rows {} and {}", done + 1, chosen + 1),
                    rows.clone(),
                ));
            }
            let pivot = rows[done][column].clone();
            if !pivot.is_one() {
                rows[done] = rows[done]
                    .iter()
                    .map(|entry| (entry / &pivot).normal())
                    .collect();
                steps.push((
                    format!("Divide row {} by {}", done + 1, (self.show)(&pivot)),
                    rows.clone(),
                ));
            }
            for at in (0..rows.len()).filter(|at| *at != done) {
                let multiple = rows[at][column].clone();
                if !multiple.is_zero() {
                    rows[at] = rows[at]
                        .iter()
                        .zip(&rows[done])
                        .map(|(entry, part)| (entry - &multiple * part).normal())
                        .collect();
                    steps.push((
                        format!(
                            "From row {}, subtract row {} times {}",
                            at + 1,
                            done + 1,
                            (self.show)(&multiple)
                        ),
                        rows.clone(),
                    ));
                }
            }
            done += 1;
        }
        Some(steps)
    }

    /// The forms that lead up to the partial fractions, and the reason for those.
    pub fn partial_fractions(&self, f: &Term) -> Option<(Vec<Step>, String)> {
        let (whole, fractions) =
            apart(f, self.x)?.partition_terms(|term| term.coefficients_in(self.x).is_some());
        let (numer, denom) = fractions.normal().as_quotient();
        let mut steps = Vec::new();
        if !whole.is_zero() {
            steps.push((
                "Divide the numerator by the denominator".to_string(),
                &whole + &numer / &denom,
            ));
        }
        steps.push((
            "Factor the denominator".into(),
            whole + numer / denom.factored(),
        ));
        let below: Vec<_> = fractions
            .terms()
            .iter()
            .map(|term| (self.show)(&term.as_quotient().1.separate(self.x).1))
            .collect();
        Some((
            steps,
            format!("Find the numerators over {}", below.join(", ")),
        ))
        .filter(|_| !fractions.is_zero())
    }
}
