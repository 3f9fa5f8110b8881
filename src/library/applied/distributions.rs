//! Probability distributions. Their records are in `symbolic::probability`.

use crate::eval::{Binding, Desk, Reach};
use crate::halt::effort::SECOND;
use crate::library::calculus::assumptions::{TESTS, with_operands};
use crate::library::prelude::*;
use crate::number::{Decimal, context};
use crate::symbolic::facts::Facts;
use crate::symbolic::probability::{Distribution, Misfit};
use crate::symbolic::term::{Condition, Domain, Reader, Relation, Term};
use crate::symbolic::{Context, cases};
use crate::tidy::{forms, functions, numeric};

/// The work that one case of an expectation or a probability may take.
const ALLOWANCE: u64 = 6 * SECOND;

fn read(value: &Expr) -> Option<Distribution> {
    let (head, parameters) = value
        .parts()
        .filter(|(head, _)| !crate::symbolic::functions::is_hidden(*head))?;
    let parameters = parameters
        .iter()
        .map(|parameter| forms::is_formula(parameter).then(|| parameter.into()));
    Distribution::new(&head.name(), parameters.collect::<Option<_>>()?)
}

/// A distribution stays as it is written, unless a parameter is out of its range.
fn checked(ev: &Evaluator, name: &str, parameters: &[Expr]) -> Result<Option<Expr>> {
    if let Some(at) = parameters
        .iter()
        .position(|parameter| !forms::is_formula(parameter))
    {
        return Err(wrong(at + 1, "a real number"));
    }
    let distribution = need!(Distribution::new(
        name,
        parameters.iter().map(Term::from).collect()
    ));
    let misfit = need!(distribution.misfit(ev.assumptions.facts()));
    Err(wrong(misfit.position, misfit.words))
}

/// The distributions that Yacas has become `Undefined` then, as they do there. A note says why.
fn undefined_unless_fit(ev: &mut Evaluator, name: &str, parameters: &[Expr]) -> Option<Expr> {
    let distribution = read(&Expr::call(Symbol::new(name), parameters.to_vec()))?;
    let Misfit { position, words } = distribution.misfit(ev.assumptions.facts())?;
    let given = ev.excerpt(&parameters[position - 1]);
    ev.note(format!(
        "{name}: argument {position} must be {words}, but is {given}"
    ));
    Some(Expr::UNDEFINED)
}

fn check_defined(distribution: &Expr, position: usize) -> Result<()> {
    if distribution.is(sym::Undefined) {
        Err(wrong(
            position,
            "a distribution whose parameters are in their range",
        ))
    } else {
        Ok(())
    }
}

/// Runs an exact method on a distribution and a formula, with the parameters taken to be in their range.
fn apply(
    ev: &mut Evaluator,
    [distribution, other]: [Expr; 2],
    method: impl Fn(&Distribution, &Expr, &Desk, &Context) -> Option<Term>,
) -> Result<Option<Expr>> {
    check_defined(&distribution, 1)?;
    need!(read(&distribution));
    ev.exactly(&[distribution, other], true, |ev, values| {
        let distribution = need!(read(&values[0]));
        Ok(ev.at_desk(|desk| {
            let cx = desk.context().assuming(&distribution.assumptions());
            Some(desk.write(&method(&distribution, &values[1], desk, &cx)?))
        }))
    })
}

fn explore(desk: &Desk, cx: &Context, method: impl Fn(&Context) -> Option<Term>) -> Option<Term> {
    desk.conclude(cases::explore(cx, ALLOWANCE, &method), Term::undefined())
}

pub fn mean(ev: &mut Evaluator, distribution: Expr) -> Result<Option<Expr>> {
    apply(
        ev,
        [distribution, Expr::ZERO],
        |distribution, _, desk, cx| explore(desk, cx, |cx| distribution.mean(cx)),
    )
}

pub fn quantile(ev: &mut Evaluator, distribution: Expr, p: Expr) -> Result<Option<Expr>> {
    apply(ev, [distribution, p], |distribution, p, desk, cx| {
        distribution.quantile(&desk.read(p), &cx.facts)
    })
}

pub fn variance(ev: &mut Evaluator, distribution: Expr, is_root: bool) -> Result<Option<Expr>> {
    apply(
        ev,
        [distribution, Expr::ZERO],
        |distribution, _, desk, cx| {
            let variance = explore(desk, cx, |cx| distribution.variance(cx))?;
            Some(if is_root {
                cx.facts.refine(&variance.sqrt())
            } else {
                variance
            })
        },
    )
}

/// `PDF` or `CDF`. For an unknown it is the formula within the range, with that range as a proviso.
/// For a variable that an integral, a sum or the like binds, it is piecewise.
fn at_value(
    ev: &mut Evaluator,
    distribution: Expr,
    x: Expr,
    is_cumulative: bool,
) -> Result<Option<Expr>> {
    if x.is_list() && read(&distribution).is_some() {
        let head = Symbol::new(if is_cumulative { "CDF" } else { "PDF" });
        return x
            .try_map(|item| ev.call(head, &[distribution.clone(), item.clone()]))
            .map(Some);
    }
    let is_bound = ev.assumptions.has_bound_variable(&x);
    apply(ev, [distribution, x], |distribution, x, desk, cx| {
        let x = desk.read(Some(x).filter(|x| forms::is_formula(x))?);
        let formula = if is_cumulative {
            distribution.below(&x, &cx.facts)?
        } else {
            distribution.density(&x, &cx.facts)
        };
        if is_bound {
            return Some(distribution.continued(formula, &x, is_cumulative, &cx.facts));
        }
        desk.provide(&distribution.range_of(&x, &cx.facts))?;
        Some(formula)
    })
}

/// Evaluates an argument with the variable's own value, and what is assumed of it, hidden.
fn with_variable(
    ev: &mut Evaluator,
    name: Symbol,
    work: impl FnOnce(&mut Evaluator) -> Result<Expr>,
) -> Result<Expr> {
    if name.is_constant() {
        return Err(wrong(2, "a variable"));
    }
    ev.with_binding(
        Binding {
            name,
            reach: Reach::Anywhere,
        },
        |ev| {
            ev.block(|ev| {
                ev.scopes.declare(name, None);
                context::exactly(|| work(ev))
            })
        },
    )
}

fn stand_in(name: Symbol) -> Term {
    Term::dummy(&name.name(), Domain::Real)
}

/// They alone decide whether the result is rounded. A condition itself must not be evaluated again.
pub fn decimals_in(condition: &Expr) -> Expr {
    let mut found = Vec::new();
    condition.for_each(&mut |part| found.extend(part.is_decimal().then(|| part.clone())));
    found.into()
}

/// Whether the code puts a question about the variable that would be answered for the name, and not for its values.
/// `understood` are the tests that are read as conditions.
fn asks_about(code: &Expr, name: Symbol, understood: &[&str]) -> bool {
    code.any(&mut |part| {
        let Some(head) = part.head().map(Symbol::name) else {
            return false;
        };
        let is_test =
            head.starts_with("Is") || matches!(&*head, "Contains" | "If" | "if" | "=" | "!=");
        is_test && !understood.contains(&&*head) && part.contains(&name.into())
    })
}

/// Runs code for each value of a distribution that has few, and gives the mean of what `weigh` makes of the results.
fn by_running(
    ev: &mut Evaluator,
    code: &Expr,
    name: Symbol,
    distribution: &Expr,
    weigh: impl Fn(Expr) -> Option<Expr>,
) -> Result<Option<Expr>> {
    let values = need!(read(&numeric::exact_form(distribution)).and_then(|known| known.values()));
    let mut results = Vec::new();
    for value in values.iter().map(Expr::from) {
        let result = with_variable(ev, name, |ev| {
            ev.evaluate(&code.substituted(&name.into(), &value))
        })?;
        results.push(need!(
            weigh(result).filter(|result| !result.contains(&name.into()))
        ));
    }
    apply(
        ev,
        [distribution.clone(), results.into()],
        |distribution, results, desk, cx| {
            let share = |(result, value): (&Expr, &Term)| {
                desk.read(result) * distribution.density(value, &cx.facts)
            };
            Some(results.children().iter().zip(&values).map(share).sum())
        },
    )
}

/// The code with each `If` of two branches as a `Piecewise`, which can wait for its variable's value.
fn with_pieces(code: &Expr) -> Expr {
    let code = code.map(with_pieces);
    let Some([condition, then, otherwise]) = code.arguments(sym::If) else {
        return code;
    };
    Expr::call(
        Symbol::new("Piecewise"),
        [[then, condition], [otherwise, Expr::TRUE]].map(Expr::list),
    )
}

fn as_formula(value: Expr) -> Option<Expr> {
    Some(value).filter(forms::is_formula)
}

/// 1 if the condition holds, and 0 if it does not.
fn indicator(condition: Expr) -> Option<Expr> {
    let verdict = Facts::none().holds(&Reader::default().condition(&condition)?);
    Some(i64::from(verdict.known()?).into())
}

fn probability(
    ev: &mut Evaluator,
    condition: &Expr,
    name: Symbol,
    distribution: &Expr,
) -> Result<Option<Expr>> {
    if asks_about(condition, name, &[&TESTS[..], &["=", "!="]].concat()) {
        return by_running(ev, condition, name, distribution, indicator);
    }
    let written = with_variable(ev, name, |ev| with_operands(ev, condition))?;
    // A test of the user's own has answered for the name.
    if written.any(&mut |part| part.truth().is_some()) && condition.contains(&name.into()) {
        return by_running(ev, condition, name, distribution, indicator);
    }
    let Some(event) = Reader::default().condition(&written) else {
        let found = by_running(ev, condition, name, distribution, indicator)?;
        return found
            .map(Some)
            .ok_or_else(|| wrong(1, "a condition, such as x < 1"));
    };
    let x = stand_in(name);
    let event = event.map(&mut |term| term.substitute(&name.into(), &x));
    let mut found = apply(
        ev,
        [distribution.clone(), decimals_in(&written)],
        |distribution, _, desk, cx| {
            desk.conclude(
                distribution.probability(&event, &x, ALLOWANCE, cx),
                Term::undefined(),
            )
        },
    )?;
    if found.is_none() {
        found = by_running(ev, &written, name, distribution, indicator)?;
    }
    give(found.unwrap_or_else(|| {
        Expr::call(
            Symbol::new("Probability"),
            [written, name.into(), distribution.clone()],
        )
    }))
}

fn expectation(ev: &mut Evaluator, body: &Expr, name: Symbol, distribution: &Expr) -> Result<Expr> {
    if body.is_list() {
        return body.try_map(|item| expectation(ev, item, name, distribution));
    }
    if forms::is_formula(body)
        && Term::from(body).has_unknown_call()
        && let Some(value) = by_running(ev, body, name, distribution, as_formula)?
    {
        return Ok(value);
    }
    let exact = apply(
        ev,
        [distribution.clone(), body.clone()],
        |distribution, body, desk, cx| {
            let x = stand_in(name);
            let term = desk
                .read(Some(body).filter(|body| forms::is_formula(body))?)
                .substitute(&name.into(), &x);
            explore(desk, cx, |cx| distribution.expectation(&term, &x, cx))
        },
    )?;
    if let Some(value) = exact {
        return Ok(value);
    }
    if let Some(known) = read(&numeric::exact_form(distribution))
        .filter(|_| context::is_numeric() && forms::is_formula(body))
    {
        let [from, to] = known.support().map(|end| Expr::from(&end));
        let (head, weighted) = (
            if known.is_discrete() {
                sym::Sum
            } else {
                sym::Integrate
            },
            known.weighted(&body.into(), &name.into()),
        );
        let value = ev.evaluate(&Expr::call(
            head,
            [name.into(), from, to, Expr::from(&weighted)],
        ))?;
        if !value.has_head(head) {
            return Ok(value);
        }
    }
    Ok(Expr::call(
        Symbol::new("Expectation"),
        [body.clone(), name.into(), distribution.clone()],
    ))
}

fn draw(ev: &mut Evaluator, distribution: &Expr, count: usize) -> Result<Vec<Expr>> {
    const MOST_DIGITS: u64 = 15;
    let refusal = || {
        wrong(
            1,
            "a distribution whose parameters are numbers in their range, and not too large for machine numbers",
        )
    };
    let distribution = read(distribution).ok_or_else(refusal)?;
    let sampler = distribution.sampler().ok_or_else(refusal)?;
    halt::check_items(count);
    let mut next = |_| {
        let value = Decimal::from_f64(sampler(&mut ev.memory.random)).ok_or_else(refusal)?;
        Ok(if distribution.is_discrete() {
            value.floor().into()
        } else {
            value.rounded(context::digits().min(MOST_DIGITS)).into()
        })
    };
    (0..count).map(&mut next).collect()
}

functions! { "Probability distributions", ev;
    /// 1 with the probability `p`, and otherwise 0.
    /// PDF(BernoulliDistribution(1/3), 0) ==> 2/3
    rule BernoulliDistribution(p: Expr) { undefined_unless_fit(ev, "BernoulliDistribution", &[p]) }

    /// The number of successes in `n` trials.
    /// PDF(BinomialDistribution(1/2, 4), 2) ==> 3/8
    rule BinomialDistribution(p: Expr, n: Expr) { undefined_unless_fit(ev, "BinomialDistribution", &[p, n]) }

    /// Each integer in a range, with equal probability.
    /// PDF(DiscreteUniformDistribution(1, 6), 3) ==> 1/6
    rule DiscreteUniformDistribution(from: Expr, to: Expr) { undefined_unless_fit(ev, "DiscreteUniformDistribution", &[from, to]) }

    /// The number of failures before the first success.
    /// PDF(GeometricDistribution(1/4), 2) ==> 9/64
    rule GeometricDistribution(p: Expr) { undefined_unless_fit(ev, "GeometricDistribution", &[p]) }

    /// The number of failures before so many successes. For one success it is `GeometricDistribution`.
    /// PDF(NegativeBinomialDistribution(1/2, 2), 1) ==> 1/4
    rule NegativeBinomialDistribution(p: Expr, successes: Expr) { checked(ev, "NegativeBinomialDistribution", &[p, successes])? }

    /// The number of marked things among those that are drawn, without putting back, from all.
    /// PDF(HypergeometricDistribution(2, 3, 5), 2) ==> 3/10
    rule HypergeometricDistribution(draws: Expr, marked: Expr, all: Expr) { checked(ev, "HypergeometricDistribution", &[draws, marked, all])? }

    /// The number of rare events, with this mean.
    /// PDF(PoissonDistribution(1), 0) ==> Exp(-1)
    rule PoissonDistribution(mean: Expr) { undefined_unless_fit(ev, "PoissonDistribution", &[mean]) }

    /// Each real number in a range, with equal density.
    /// CDF(UniformDistribution(0, 4), 1) ==> 1/4
    rule UniformDistribution(from: Expr, to: Expr) { checked(ev, "UniformDistribution", &[from, to])? }

    /// The wait for an event that comes at this rate.
    /// Expectation(ExponentialDistribution(2)) ==> 1/2
    rule ExponentialDistribution(rate: Expr) { undefined_unless_fit(ev, "ExponentialDistribution", &[rate]) }

    /// The wait for so many events that come at this rate. For one event it is `ExponentialDistribution`.
    /// Expectation(GammaDistribution(3, 2)) ==> 3/2
    rule GammaDistribution(shape: Expr, rate: Expr) { checked(ev, "GammaDistribution", &[shape, rate])? }

    /// The distribution from 0 to 1 whose density is a multiple of `x^(a-1)*(1-x)^(b-1)`.
    /// PDF(BetaDistribution(2, 3), 1/2) ==> 3/2
    rule BetaDistribution(a: Expr, b: Expr) { checked(ev, "BetaDistribution", &[a, b])? }

    /// The normal distribution. The second parameter is the variance.
    /// N(CDF(NormalDistribution(0, 1), 1.96), 4) ==> 0.975
    rule NormalDistribution(mean: Expr, variance: Expr) { undefined_unless_fit(ev, "NormalDistribution", &[mean, variance]) }

    /// The distribution whose logarithm has the `NormalDistribution` with this mean and variance.
    /// Expectation(LogNormalDistribution(0, 2)) ==> Exp(1)
    rule LogNormalDistribution(mean: Expr, variance: Expr) { checked(ev, "LogNormalDistribution", &[mean, variance])? }

    /// The chi-square distribution with so many degrees of freedom.
    /// Expectation(ChiSquareDistribution(4)) ==> 4
    rule ChiSquareDistribution(degrees: Expr) { undefined_unless_fit(ev, "ChiSquareDistribution", &[degrees]) }

    /// Student's distribution with so many degrees of freedom.
    /// CDF(tDistribution(1), 1) ==> 3/4
    rule tDistribution(degrees: Expr) { undefined_unless_fit(ev, "tDistribution", &[degrees]) }

    /// Fisher's distribution of the ratio of two variances, with so many degrees of freedom above and below the line.
    /// CDF(FDistribution(2, 2), 3) ==> 3/4
    rule FDistribution(m: Expr, n: Expr) { checked(ev, "FDistribution", &[m, n])? }

    /// The density, or the probability of a value. For an unknown it is the formula within the distribution's range.
    /// PDF(ExponentialDistribution(2), x) ==> 2*Exp(-2*x)
    rule PDF(distribution: Expr, x: Expr) { at_value(ev, distribution, x, false)? }

    /// The probability of a value strictly below `x`.
    /// CDF(BinomialDistribution(1/2, 4), 2) ==> 5/16
    rule CDF(distribution: Expr, x: Expr) { at_value(ev, distribution, x, true)? }

    /// The least `x` at which the probability of at most `x` reaches `p`. Without a closed form it waits for `N`.
    /// In place of a distribution it takes a list of values, which count as equally likely.
    /// {Quantile(BinomialDistribution(1/2, 10), 1/2), Quantile(NormalDistribution(0, 1), 0.975)} ==> {5,1.959963985}
    rule Quantile(distribution: Expr, p: Expr) {
        check_defined(&distribution, 1)?;
        if p.is_list() {
            return p.try_map(|item| ev.call(Symbol::new("Quantile"), &[distribution.clone(), item.clone()])).map(Some);
        }
        let share = Term::from(&p);
        let range = Condition::All([-&share + 1, share.clone()].map(|side| Condition::Is(side, Relation::NonNegative)).into());
        if !forms::is_formula(&p) || !share.is_finite() || ev.assumptions.judge(&range).is_no() {
            return Err(wrong(2, "a probability, from 0 to 1"));
        }
        match distribution.items_of(sym::List) {
            Some(values) => super::statistics::quantile(&values, &share)?,
            None => quantile(ev, distribution, p)?,
        }
    }

    /// The mean of a distribution.
    /// Expectation(BinomialDistribution(1/4, 10)) ==> 5/2
    rule Expectation(distribution: Expr) { mean(ev, distribution)? }

    /// The mean of a formula in a variable that has this distribution.
    /// Expectation(x^2, x, NormalDistribution(m, v)) ==> v+m^2
    rule Expectation(formula: Code, variable: HeldName, distribution: Expr) {
        check_defined(&distribution, 3)?;
        let mut code = formula.source();
        if asks_about(&code, *variable, &[]) {
            let found = by_running(ev, &code, *variable, &distribution, as_formula)?;
            code = with_pieces(&code);
            if found.is_some() || asks_about(&code, *variable, &[]) {
                return Ok(found);
            }
        }
        let body = with_variable(ev, *variable, |ev| ev.evaluate(&code))?;
        expectation(ev, &body, *variable, &distribution)?
    }

    /// The probability that a condition holds of a variable that has this distribution.
    /// Probability(x^2 > 1, x, UniformDistribution(0, 4)) ==> 3/4
    rule Probability(condition: Held, variable: HeldName, distribution: Expr) {
        check_defined(&distribution, 3)?;
        probability(ev, &condition, *variable, &distribution)?
    }

    /// A random value from a distribution, with at most 15 digits. `RandomSeed` starts these afresh too.
    /// RandomVariate(BinomialDistribution(1, 7)) ==> 7
    fn RandomVariate(distribution: Expr) { draw(ev, &distribution, 1)?.pop() }

    /// A list of so many.
    /// Length(RandomVariate(NormalDistribution(0, 1), 3)) ==> 3
    fn RandomVariate(distribution: Expr, count: usize) { draw(ev, &distribution, count)? }

    /// `IncompleteGamma(x, a)/Gamma(a)`, the probability of at most `x` in `GammaDistribution(a, 1)`.
    /// N(RegularizedGammaP(2, 1)) ==> 0.2642411177
    rule RegularizedGammaP(a: Expr, x: Expr) { functions::apply(Symbol::new("RegularizedGammaP"), &[a, x]) }

    /// 1 less `RegularizedGammaP`, with its digits however small it is.
    /// N(RegularizedGammaQ(2, 100), 4) ==> 0.3757e-41
    rule RegularizedGammaQ(a: Expr, x: Expr) { functions::apply(Symbol::new("RegularizedGammaQ"), &[a, x]) }

    /// The probability of at most `x` in `BetaDistribution(a, b)`, for `x` from 0 to 1.
    /// N(RegularizedBeta(1/2, 2, 3)) ==> 0.6875
    rule RegularizedBeta(x: Expr, a: Expr, b: Expr) { functions::apply(Symbol::new("RegularizedBeta"), &[x, a, b]) }
}
