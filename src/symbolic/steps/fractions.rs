//! Partial fractions, which are split off one at a time.

use super::{Step, Teacher};
use crate::expr::Symbol;
use crate::symbolic::solve::linear::solve_linear;
use crate::symbolic::term::{Factor, Kernels, Term};

impl Teacher<'_> {
    /// The quotient and the remainder of two polynomials.
    fn divided(&self, numer: &Term, denom: &Term) -> Option<[Term; 2]> {
        let mut kernels = Kernels::new(
            std::slice::from_ref(self.x),
            &[numer.clone(), denom.clone()],
        );
        let (numer, denom) = (
            kernels.read_in_first(numer)?.dense(0)?,
            kernels.read_in_first(denom)?.dense(0)?,
        );
        let (quotient, remainder) = numer.div_rem(Some(&denom).filter(|denom| !denom.is_zero())?);
        Some([quotient, remainder].map(|poly| kernels.write_dense(&poly, self.x)))
    }

    /// The numerator over the highest power of a factor in `numer/(others*power)`. Modulo the factor, it is the quotient
    /// of the other two.
    fn numerator_over(
        &self,
        power: &Factor,
        numer: &Term,
        others: &Term,
        letters: &[Term],
    ) -> Option<Step> {
        let (x, below) = (self.x, self.show(&power.to_term()));
        if let Some([slope, offset]) = power.base.linear_in(x) {
            let (root, covered) = (-offset / slope, numer / others);
            let value = Some(covered.substitute(x, &root).normal()).filter(Term::is_finite)?;
            let [covered, x, root, letter, shown] =
                [&covered, x, &root, &letters[0], &value].map(|term| self.show(term));
            return Some(Step::new(
                format!(
                    "For the numerator {letter} over {below}, cover that up, and put {x} = {root} into {covered}: {letter} = {shown}"
                ),
                value,
            ));
        }
        let guess: Term = (0i64..)
            .zip(letters.iter().rev())
            .map(|(power, letter)| letter * x.pow(power))
            .sum();
        let [_, gap] = self.divided(&(&guess * others - numer).expand(), &power.base)?;
        let (mut rows, mut equations) = (Vec::new(), Vec::new());
        for coefficient in gap.coefficients_in(x)?.iter().rev() {
            let right = -coefficient.substitute_all(letters, &vec![Term::zero(); letters.len()]);
            let weights: Vec<_> = letters
                .iter()
                .map(|letter| Some(coefficient.linear_in(letter)?[0].clone()))
                .collect::<Option<_>>()?;
            equations.push(format!(
                "{} = {}",
                self.show(&(coefficient + &right).expand()),
                self.show(&right)
            ));
            rows.push([weights, vec![right]].concat());
        }
        let values = solve_linear(rows, self.cx)??;
        let found: Vec<_> = letters
            .iter()
            .zip(&values)
            .map(|(letter, value)| format!("{} = {}", self.show(letter), self.show(value)))
            .collect();
        let reason = format!(
            "For the numerator {} over {below}, {} and {} leave the same remainder by {}. Compare coefficients: {}. So {}",
            self.show(&guess),
            self.show(&(&guess * others)),
            self.show(numer),
            self.show(&power.base),
            equations.join(", "),
            found.join(", ")
        );
        Some(Step::new(reason, guess.substitute_all(letters, &values)))
    }

    /// `None` unless it is a quotient of polynomials.
    pub fn partial_fractions(&self, f: &Term) -> Option<Vec<Step>> {
        let (kernels, fraction) = Kernels::rational_in(self.x, f)?;
        let [mut numer, denom] =
            [&fraction.numer, &fraction.denom].map(|poly| kernels.write_poly(poly));
        if !f.any(&mut |part| part.as_power().is_below() && part.has(self.x)) {
            return None;
        }
        let mut steps = Vec::new();
        let (mut done, [whole, remainder]) = (Term::zero(), self.divided(&numer, &denom)?);
        if !whole.is_zero() {
            let reason = format!(
                "Divide {} by {}: the quotient is {}, and the remainder {}",
                self.show(&numer),
                self.show(&denom),
                self.show(&whole),
                self.show(&remainder)
            );
            (done, numer) = (whole, remainder);
            steps.push(Step::new(reason, &done + &numer / &denom));
        }
        let (scale, mut below) = denom.factored().separate(self.x);
        numer = numer.distribute(&scale.recip());
        if steps.last().map_or(f, |step| &step.form) != &(&done + &numer / &below) {
            steps.push(Step::new("Factor the denominator", &done + &numer / &below));
        }
        let mut letters = ('A'..='Z')
            .filter(|letter| !"DIN".contains(*letter))
            .map(|letter| Term::from(Symbol::new(&letter.to_string())))
            .filter(|letter| !f.has(letter));
        while let Some(power) = below
            .factors()
            .into_iter()
            .min_by_key(|factor| self.degree(&factor.base))
        {
            let (others, degree) = (&below / power.to_term(), self.degree(&power.base)?);
            if numer.is_zero() || (others.is_one() && self.degree(&numer)? < degree) {
                break;
            }
            let own: Vec<_> = letters.by_ref().take(degree).collect();
            let Step { reason, form } = self.numerator_over(
                &power,
                &numer,
                &others,
                Some(&own).filter(|own| own.len() == degree)?,
            )?;
            done = done + &form / power.to_term();
            [numer, _] = self.divided(&(numer - form * others).expand(), &power.base)?;
            below = below / &power.base;
            steps.push(Step::new(
                format!("{reason}. Subtract that fraction, and cancel"),
                &done + &numer / &below,
            ));
        }
        Some(steps)
    }
}
