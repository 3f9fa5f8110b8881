//! Descriptive statistics and probability distributions. The distributions' formulas are in `tables/distributions.ys`.

use std::cmp::Ordering::{self, Greater, Less};

use crate::library::algebra::arithmetic::fold;
use crate::library::algebra::numerical::approximate;
use crate::library::prelude::*;
use crate::symbolic::term::{Condition, Reader};
use crate::tidy::forms;
use crate::tidy::order::compare;
use crate::tidy::{self, functions, numeric};

fn mean(values: &[Expr], fewest: usize) -> Result<Expr> {
    if values.len() < fewest {
        return Err(wrong(1, format!("a list of at least {fewest}")));
    }
    Ok(values.iter().cloned().sum::<Expr>() / Expr::from(values.len()))
}

/// The sum of the squared deviations, over the count less `lost`.
fn variance(values: &[Expr], lost: usize) -> Result<Expr> {
    let mean = mean(values, lost + 1)?;
    Ok(values
        .iter()
        .map(|value| (value - &mean).pow(2i64))
        .sum::<Expr>()
        / Expr::from(values.len() - lost))
}

fn is(value: &Expr, order: Ordering, bound: i64) -> bool {
    compare(value, &bound.into()) == Some(order)
}

fn is_improbable(p: &Expr) -> bool {
    is(p, Less, 0) || is(p, Greater, 1)
}

fn is_not_positive(value: &Expr) -> bool {
    compare(value, &Expr::ZERO).is_some_and(Ordering::is_le)
}

fn is_not_whole(value: &Expr) -> bool {
    numeric::is_real_constant(value) && compare(value, &value.then(sym::Floor)) == Some(Greater)
}

/// A distribution stays as it is written, unless its parameters are out of range.
fn undefined_if(is_out_of_range: bool) -> Option<Expr> {
    is_out_of_range.then_some(Expr::UNDEFINED)
}

/// The least and the greatest value of a distribution, and whether it takes only integers.
struct Support(Expr, Expr, bool);

fn support(distribution: &Expr) -> Option<Support> {
    let (head, parameters) = distribution.parts()?;
    Some(
        match (head.name().strip_suffix("Distribution")?, &parameters[..]) {
            ("Bernoulli", [_]) => Support(Expr::ZERO, Expr::ONE, true),
            ("Binomial", [_, n]) => Support(Expr::ZERO, n.clone(), true),
            ("DiscreteUniform", [from, to]) => Support(from.clone(), to.clone(), true),
            ("Poisson" | "Geometric", [_]) => Support(Expr::ZERO, Expr::INFINITY, true),
            ("Exponential" | "ChiSquare", [_]) => Support(Expr::ZERO, Expr::INFINITY, false),
            ("Normal", [_, _]) | ("t", [_]) => Support(-Expr::INFINITY, Expr::INFINITY, false),
            _ => return None,
        },
    )
}

/// The formula of `PDF` or `CDF` for an unknown, with its range as a proviso. For a bound variable it is piecewise.
/// `None` where the plain formula is all there is to it.
fn within_range(
    ev: &mut Evaluator,
    head: &str,
    distribution: &Expr,
    x: &Expr,
) -> Result<Option<Expr>> {
    let (head, stand_in) = (Symbol::new(head), Expr::named("$value"));
    let Support(least, most, _) =
        need!(support(distribution).filter(|_| *x != stand_in && !x.variables().is_empty()));
    let formula = ev.call(head, &[distribution.clone(), stand_in.clone()])?;
    let formula = functions::substitute(
        &need!(Some(formula).filter(|formula| !formula.has_head(head))),
        need!(stand_in.symbol()),
        x,
    );
    let beyond = if &*head.name() == "CDF" {
        Expr::ONE
    } else {
        Expr::ZERO
    };
    let sides = [(sym::Less, least, Expr::ZERO), (sym::Greater, most, beyond)]
        .into_iter()
        .filter(|(_, end, _)| forms::is_finite(end));
    let outside: Vec<_> = sides
        .map(|(side, end, value)| [value, Expr::call(side, [x.clone(), end])])
        .collect();
    if ev.assumptions.has_bound_variable(x) {
        let pieces = outside
            .into_iter()
            .chain([[formula, Expr::TRUE]])
            .map(Expr::list);
        return ev
            .evaluate(&Expr::call(sym::Piecewise, pieces.collect::<Vec<_>>()))
            .map(Some);
    }
    let inside = outside
        .iter()
        .filter_map(|[_, condition]| Reader::default().condition(condition)?.negated());
    let provisos: Vec<Condition> = inside
        .filter(|condition| !ev.assumptions.judge(condition).is_yes())
        .collect();
    ev.provide(&provisos);
    Ok(Some(formula))
}

fn cumulative(ev: &mut Evaluator, distribution: &Expr, x: &Expr) -> Result<Option<Expr>> {
    if let Some(formula) = within_range(ev, "CDF", distribution, x)? {
        return Ok(Some(formula));
    }
    let (Support(least, most, is_discrete), density) =
        (need!(support(distribution)), Symbol::new("PDF"));
    match (compare(x, &least), compare(x, &most)) {
        (Some(Less | Ordering::Equal), _) => return Ok(Some(Expr::ZERO)),
        (_, Some(order)) if order == Greater || x.is(sym::Infinity) => return Ok(Some(Expr::ONE)),
        _ => {}
    }
    match &*need!(distribution.head()).name() {
        "tDistribution" => {
            let t = Symbol::new("$t");
            let f = ev.call(density, &[distribution.clone(), t.into()])?;
            let half = ev.evaluate(&Expr::call(
                sym::Integrate,
                [t.into(), Expr::ZERO, x.clone(), f],
            ))?;
            Ok((!half.has_head(sym::Integrate)).then(|| half + Expr::fraction(1, 2)))
        }
        "DiscreteUniformDistribution" | "GeometricDistribution" => Ok(None),
        _ => {
            let end = need!(x.then(sym::Ceil).small().filter(|_| is_discrete));
            halt::check_items(end as usize);
            let terms = (0..end)
                .map(|k| ev.call(density, &[distribution.clone(), k.into()]))
                .collect::<Result<Vec<_>>>()?;
            fold(ev, sym::Plus, &terms).map(Some)
        }
    }
}

functions! { "Probability and statistics", ev;
    /// The arithmetic mean.
    /// Mean({1,2}) ==> 3/2
    algebraic Mean(values: List) { mean(&values, 1)? }

    /// The root of the product.
    /// GeometricMean({2,8}) ==> 4
    algebraic GeometricMean(values: List) {
        mean(&values, 1)?;
        values.iter().cloned().product::<Expr>().pow(Expr::ONE / Expr::from(values.len()))
    }

    /// The middle value, or the mean of the two middle ones.
    /// Median({4,1,3,2}) ==> 5/2
    exact Median(values: List) {
        let mut sorted = need!(values.iter().all(numeric::is_real_constant).then(|| values.to_vec()));
        halt::sort_by(&mut sorted, |a, b| compare(a, b).unwrap_or(Ordering::Equal));
        mean(&sorted[sorted.len().saturating_sub(1) / 2..sorted.len().min(sorted.len() / 2 + 1)], 1)?
    }

    /// The mean of the squared deviations.
    /// Variance({1,2,4}) ==> 14/9
    algebraic Variance(values: List) { variance(&values, 0)? }

    /// The sum of the squared deviations, over one less than their number.
    /// UnbiasedVariance({1,2,4}) ==> 7/3
    algebraic UnbiasedVariance(values: List) { variance(&values, 1)? }

    /// The root of `UnbiasedVariance`.
    /// StandardDeviation({1,3,5}) ==> 2
    algebraic StandardDeviation(values: List) { tidy::sqrt(&variance(&values, 1)?) }

    /// 1 with the probability `p`, and otherwise 0.
    /// PDF(BernoulliDistribution(1/3), 0) ==> 2/3
    rule BernoulliDistribution(p: Expr) { undefined_if(is_improbable(&p)) }

    /// The number of successes in `n` trials.
    /// PDF(BinomialDistribution(1/2, 4), 2) ==> 3/8
    rule BinomialDistribution(p: Expr, n: Expr) {
        undefined_if(is_improbable(&p) || is(&n, Less, 0) || is_not_whole(&n))
    }

    /// Each integer in a range, with equal probability.
    /// PDF(DiscreteUniformDistribution(1, 6), 3) ==> 1/6
    rule DiscreteUniformDistribution(from: Expr, to: Expr) {
        undefined_if(compare(&from, &to) == Some(Greater) || is_not_whole(&from) || is_not_whole(&to))
    }

    /// The number of failures before the first success.
    /// PDF(GeometricDistribution(1/4), 2) ==> 9/64
    rule GeometricDistribution(p: Expr) { undefined_if(is_improbable(&p)) }

    /// The number of rare events, with this mean.
    /// PDF(PoissonDistribution(1), 0) ==> Exp(-1)
    rule PoissonDistribution(mean: Expr) { undefined_if(is(&mean, Less, 0)) }

    /// The wait for an event that comes at this rate.
    /// Expectation(ExponentialDistribution(2)) ==> 1/2
    rule ExponentialDistribution(rate: Expr) { undefined_if(is_not_positive(&rate)) }

    /// The normal distribution. The second parameter is the variance.
    /// N(CDF(NormalDistribution(0, 1), 1.96), 4) ==> 0.975
    rule NormalDistribution(_mean: Expr, variance: Expr) { undefined_if(is_not_positive(&variance)) }

    /// The chi-square distribution with so many degrees of freedom.
    /// Expectation(ChiSquareDistribution(4)) ==> 4
    rule ChiSquareDistribution(degrees: Expr) { undefined_if(is_not_positive(&degrees)) }

    /// Student's distribution with so many degrees of freedom.
    /// CDF(tDistribution(1), 1) ==> 3/4
    rule tDistribution(degrees: Expr) { undefined_if(is_not_positive(&degrees)) }

    /// The density, or the probability of a value. For an unknown it is the formula within the distribution's range.
    /// PDF(ExponentialDistribution(2), x) ==> 2*Exp(-2*x)
    rule PDF(distribution: Expr, x: Expr) {
        if let Some(formula) = within_range(ev, "PDF", &distribution, &x)? {
            return give(formula);
        }
        let Support(least, most, is_discrete) = need!(support(&distribution));
        (compare(&x, &least) == Some(Less) || compare(&x, &most) == Some(Greater) || (is_discrete && is_not_whole(&x)))
            .then_some(0i64)
    }

    /// The probability of a value strictly below `x`.
    /// CDF(BinomialDistribution(1/2, 4), 2) ==> 5/16
    algebraic CDF(distribution: Expr, x: Expr) { cumulative(ev, &distribution, &x)? }

    /// The mean of a distribution.
    /// Expectation(BinomialDistribution(1/4, 10)) ==> 5/2
    rule Expectation(_distribution: Expr) { None::<Expr> }

    /// Pearson's test of observed against expected counts, less a degree of freedom for each estimated parameter.
    /// ChiSquareTest({10,20,30}, {20,20,20}) ==> {TestStatistics<-10,P'value<-0.006737946999,dof<-2}
    rule ChiSquareTest(observed: List, expected: List, estimated: Option<usize>) {
        let freedom = observed.len().saturating_sub(estimated.unwrap_or(0).saturating_add(1));
        if observed.len() != expected.len() || freedom == 0 {
            return Err(wrong(2, "a list as long as the first, with at least one degree of freedom"));
        }
        let exact = functions::rationalize;
        let statistic = forms::normal(
            &observed.iter().zip(expected.iter()).map(|(a, b)| (exact(a) - exact(b)).pow(2i64) / exact(b)).sum(),
        );
        let half = Expr::from(freedom) / 2;
        let tail =
            Expr::ONE - functions::call(sym::IncompleteGamma, &[&statistic / 2, half.clone()]) / half.then(sym::Gamma);
        let rows = [
            ("TestStatistics", approximate(ev, statistic)?),
            ("P'value", approximate(ev, tail)?),
            ("dof", freedom.into()),
        ];
        rows.map(|(name, value)| Expr::call(sym::Rewrites, [Expr::named(name), value])).to_vec()
    }
}
