//! Walks the records, and checks their formulas against each other.

use super::*;
use crate::number::context::Context as Precision;
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::term::parse;

fn examples() -> Vec<Distribution> {
    let example = |family: &'static Family| {
        let parameters = family.parameters.iter().zip(["11", "14", "30"]);
        let parameters = parameters.map(|(parameter, value)| match parameter.name {
            "p" => parse("3/10"),
            _ if family.name == "LogNormalDistribution" => parse(value) / 100,
            _ => parse(value),
        });
        Distribution {
            family,
            parameters: parameters.collect(),
        }
    };
    FAMILIES.iter().map(example).collect()
}

fn value(term: Option<Term>) -> f64 {
    term.unwrap().to_f64().unwrap()
}

fn rounding<T>(work: impl FnOnce() -> T) -> T {
    context::within(
        Precision {
            will_round: true,
            ..Precision::DEFAULT
        },
        work,
    )
}

#[test]
fn the_tails_add_up_and_grow_by_the_density() {
    let (cx, unknown) = (Context::plain(), parse("y"));
    for distribution in examples() {
        let (name, facts) = (distribution.family.name, &cx.facts);
        let x = rounding(|| distribution.quantile(&parse("3/5"), facts)).unwrap();
        let tail = |side, x: &Term| value(distribution.tail(side, x, facts));
        assert!(
            (tail(Side::AtMost, &x) + tail(Side::Above, &x) - 1.0).abs() < 1e-12,
            "{name}"
        );
        let growth = if distribution.is_discrete() {
            assert!(
                tail(Side::AtMost, &(&x - 1)) < 0.6 && tail(Side::AtMost, &x) >= 0.6,
                "{name}"
            );
            tail(Side::AtMost, &x) - tail(Side::AtMost, &(&x - 1))
        } else {
            assert!((tail(Side::AtMost, &x) - 0.6).abs() < 1e-12, "{name}");
            value(
                distribution
                    .tail(Side::AtMost, &unknown, facts)
                    .map(|tail| derivative(&tail, &unknown, &cx).substitute(&unknown, &x)),
            )
        };
        assert!(
            (growth - value(Some(distribution.density(&x, facts)))).abs() < 1e-12,
            "{name}"
        );
    }
}

#[test]
fn random_values_have_the_moments_of_the_record() {
    const COUNT: usize = 40_000;
    let (cx, x, mut random) = (Context::plain(), parse("y"), Generator(20));
    let large = [
        ("PoissonDistribution", &["5000"][..]),
        ("BinomialDistribution", &["1/3", "100000"]),
        ("GammaDistribution", &["1/3", "2"]),
    ];
    let large = large.map(|(name, given)| {
        Distribution::new(name, given.iter().map(|text| parse(text)).collect()).unwrap()
    });
    for distribution in examples().into_iter().chain(large) {
        let (draw, mean) = (
            distribution.sampler().unwrap(),
            distribution.mean(&cx).unwrap(),
        );
        let centre = mean.to_f64().unwrap();
        let deviations: Vec<_> = (0..COUNT).map(|_| draw(&mut random) - centre).collect();
        for order in 1..=3 {
            let average = |order: i32| {
                deviations.iter().map(|gap| gap.powi(order)).sum::<f64>() / COUNT as f64
            };
            let wanted =
                value(distribution.expectation(&(&x - &mean).pow(i64::from(order)), &x, &cx));
            let error = (average(2 * order) / COUNT as f64).sqrt();
            assert!(
                (average(order) - wanted).abs() < 4.0 * error,
                "{}, order {order}",
                distribution.family.name
            );
        }
    }
}
