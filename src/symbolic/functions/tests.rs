//! Walks all records, and checks each claim against the ball method.

use super::*;
use crate::number::{Ball, Magnitude};
use crate::symbolic::term::{Domain, Valuation, parse};

const BITS: u64 = 112;
/// Points off the axes and on them, but at no branch point.
const POINTS: [&str; 9] = [
    "3/10", "17/10", "-2/5", "-23/10", "1/2+I/3", "-3/2+I", "-1/3-2*I", "5*I/3", "-5*I/3",
];

/// The sets of arguments for one `z`.
fn argument_sets(function: &Function, z: &Term) -> Vec<Vec<Term>> {
    // The parameters of one call all differ, so that none cancel.
    let with = |first: &str| {
        let others: Vec<_> = (0..function.parameters.len() as i64)
            .map(|at| {
                parse(first) + Term::fraction(at * at * i64::from(function.uppers().is_some()), 7)
            })
            .collect();
        function.with_main(&others, z.clone())
    };
    if function.parameters.len() == 1 {
        vec![with("0")]
    } else if function.uppers().is_some() {
        vec![with("4/3")]
    } else {
        vec![with("2"), with("3"), with("4/3")]
    }
}

/// A wide ball, as next to a pole or a cut, refutes nothing.
fn is_narrow(value: &ComplexBall) -> bool {
    value.is_finite() && distance(value, value) < 1e-21
}

fn ball(term: &Term) -> Option<ComplexBall> {
    Valuation::new(BITS, &[]).value(term).filter(is_narrow)
}

/// By the ball method alone, with none of the record's other knowledge.
fn value(function: &Function, arguments: &[Term]) -> Option<ComplexBall> {
    let balls: Option<Vec<_>> = arguments.iter().map(ball).collect();
    Some((function.ball)(&balls?)).filter(is_narrow)
}

fn distance(a: &ComplexBall, b: &ComplexBall) -> f64 {
    (a - b).upper().to_f64() / (1.0 + a.upper().to_f64())
}

/// Counts the claims that could be checked, so that a record cannot pass by having no values.
#[derive(Default)]
struct Audit {
    checked: usize,
    faults: Vec<String>,
}

impl Drop for Audit {
    fn drop(&mut self) {
        assert!(
            self.faults.is_empty() || std::thread::panicking(),
            "{}",
            self.faults.join("\n")
        );
    }
}

impl Audit {
    fn agree(
        &mut self,
        a: Option<ComplexBall>,
        b: Option<ComplexBall>,
        tolerance: f64,
        claim: &str,
    ) {
        if let (Some(a), Some(b)) = (a, b) {
            if distance(&a, &b) >= tolerance {
                self.faults.push(format!(
                    "{claim}: {} against {}, {} apart",
                    a.re.to_f64(),
                    b.re.to_f64(),
                    distance(&a, &b)
                ));
            }
            self.checked += 1;
        }
    }
}

/// Runs a check at each point for each record that makes the claim, and needs it to take hold somewhere.
fn walk(
    claims: impl Fn(&Function) -> bool,
    check: impl Fn(&'static Function, &[Term], &mut Audit),
) {
    for function in all().filter(|function| claims(function)) {
        let mut audit = Audit::default();
        for arguments in POINTS
            .iter()
            .flat_map(|point| argument_sets(function, &parse(point)))
        {
            if function.smoothness == Smoothness::Analytic || arguments.iter().all(Term::is_number)
            {
                check(function, &arguments, &mut audit);
            }
        }
        assert!(
            audit.checked > 0,
            "nothing was checked for {}",
            function.name
        );
    }
}

fn step() -> Term {
    Term::from(2).pow(-36)
}

fn moved(arguments: &[Term], at: usize, by: &Term) -> Vec<Term> {
    let mut moved = arguments.to_vec();
    moved[at] = &moved[at] + by;
    moved
}

/// The central difference along the axis that the point is on, so that it stays on any cut.
fn slope(
    of: impl Fn(&[Term]) -> Option<ComplexBall>,
    arguments: &[Term],
    at: usize,
) -> Option<ComplexBall> {
    let step = if (&arguments[at] / Term::i()).is_number() {
        step() * Term::i()
    } else {
        step()
    };
    Some(
        (of(&moved(arguments, at, &step))? - of(&moved(arguments, at, &-&step))?)
            / ball(&(step * 2))?,
    )
}

#[test]
fn values_that_are_taken_unasked_are_right() {
    let special = [
        "0",
        "1",
        "-1",
        "2",
        "5",
        "-3",
        "1/2",
        "-5/2",
        "7/2",
        "Pi/6",
        "-3*Pi/4",
        "7*Pi/5",
        "I*Pi/3",
        "Sqrt(3)/2",
        "1+I",
        "Exp(1)",
        "-Exp(-1)",
    ];
    let mut audit = Audit::default();
    // The longer hypergeometric records share all their code with the shorter ones.
    for function in all().filter(|function| function.parameters.len() <= 4) {
        let halves = ["-5/2", "-1/2", "1/2", "5/2", "-2", "0", "1"]
            .iter()
            .filter(|_| function.parameters.len() == 2);
        for z in special.iter().chain(&POINTS).map(|text| parse(text)) {
            let others = halves.clone().map(|other| {
                function.with_main(&vec![parse(other); function.parameters.len()], z.clone())
            });
            for arguments in argument_sets(function, &z).into_iter().chain(others) {
                let claim = format!("{}{arguments:?}", function.name);
                audit.agree(
                    function
                        .value(&arguments, &Facts::none())
                        .and_then(|exact| ball(&exact)),
                    value(function, &arguments),
                    1e-20,
                    &claim,
                );
            }
        }
    }
    assert!(audit.checked > 500, "{}", audit.checked);
}

#[test]
fn values_on_the_imaginary_axis_hold() {
    walk(
        |function| function.turned.is_some(),
        |function, arguments, audit| {
            if function.cuts_for(arguments).is_empty() {
                let turned = function.with_main(arguments, &arguments[function.main()] * Term::i());
                let claimed = function.at(function.turned.unwrap(), arguments);
                audit.agree(
                    value(function, &turned),
                    ball(&claimed),
                    1e-20,
                    function.name,
                );
            }
        },
    );
}

#[test]
fn parities_periods_definitions_and_compositions_hold() {
    walk(
        |function| function.parity.is_some(),
        |function, arguments, audit| {
            let sign = if function.parity == Some(Parity::Odd) {
                -1
            } else {
                1
            };
            audit.agree(
                value(function, arguments),
                value(function, &[-&arguments[0]]).map(|value| value * sign),
                1e-20,
                function.name,
            );
        },
    );
    walk(
        |function| function.period.is_some(),
        |function, arguments, audit| {
            let later = moved(arguments, 0, &formula(function.period.unwrap()));
            audit.agree(
                value(function, arguments),
                value(function, &later),
                1e-20,
                function.name,
            );
        },
    );
    walk(
        |function| function.definition.is_some(),
        |function, arguments, audit| {
            audit.agree(
                value(function, arguments),
                function.defined(arguments).and_then(|term| ball(&term)),
                1e-20,
                function.name,
            );
        },
    );
    walk(
        |function| !function.compositions.is_empty(),
        |function, arguments, audit| {
            for (name, text) in function.compositions {
                let inner = value(find(Symbol::new(name), 1).unwrap(), arguments);
                audit.agree(
                    inner.map(|inner| (function.ball)(&[inner])),
                    ball(&function.at(text, arguments)),
                    1e-20,
                    function.name,
                );
            }
        },
    );
}

#[test]
fn derivatives_and_antiderivatives_agree_with_differences() {
    walk(
        |function| !function.derivatives.is_empty(),
        |function, arguments, audit| {
            for at in 0..arguments.len() {
                let claimed = function
                    .derivative(at, arguments)
                    .and_then(|term| ball(&term));
                audit.agree(
                    claimed,
                    slope(|arguments| value(function, arguments), arguments, at),
                    1e-8,
                    function.name,
                );
            }
        },
    );
    walk(
        |function| function.antiderivative.is_some(),
        |function, arguments, audit| {
            let primitive = |arguments: &[Term]| {
                ball(&function.at(function.antiderivative.unwrap(), arguments))
            };
            audit.agree(
                value(function, arguments),
                slope(primitive, arguments, function.main()),
                1e-8,
                function.name,
            );
        },
    );
}

#[test]
fn inverses_lead_back() {
    walk(
        |function| !function.inverses.is_empty(),
        |function, arguments, audit| {
            // A periodic function undoes each of its inverses, and the others are undone by theirs.
            for text in function.inverses {
                let back = match function.period {
                    Some(_) => value(function, &[function.at(text, arguments)]),
                    None => value(function, arguments).and_then(|image| {
                        Valuation::new(BITS, &[(formula("z"), image)]).value(&formula(text))
                    }),
                };
                audit.agree(back, ball(&arguments[0]), 1e-12, function.name);
            }
        },
    );
}

#[test]
fn stretches_are_real_bounded_and_monotonic_and_machine_values_agree() {
    for function in all().filter(|function| function.parameters.len() == 1) {
        let [least, most] = function
            .bounds
            .map(|bound| formula(bound).to_f64().unwrap());
        for stretch in function.stretches {
            let [from, to] = [stretch.from, stretch.to].map(|end| formula(end).to_f64().unwrap());
            let (from, to) = (from.max(to.min(0.0) - 5.0), to.min(from.max(0.0) + 5.0));
            let places: Vec<_> = (0..23)
                .map(|step| from + (to - from) * (f64::from(step) + 0.37) / 23.0)
                .collect();
            let values: Vec<_> = places
                .iter()
                .map(|&x| function.machine_value(&[x]))
                .collect();
            assert!(
                values
                    .iter()
                    .all(|value| (least - 1e-12..=most + 1e-12).contains(value)
                        && (*value > 0.0 || !function.is_positive_on_reals)),
                "{}: {values:?}",
                function.name
            );
            let keeps_trend = |pair: &[f64]| match stretch.trend {
                Trend::Rising => pair[0] < pair[1],
                Trend::Falling => pair[0] > pair[1],
                Trend::Any => true,
            };
            assert!(
                values.windows(2).all(keeps_trend),
                "{} from {from}",
                function.name
            );
            for (x, value) in places.iter().zip(values) {
                let by_balls = (function.ball)(&[Ball::float(*x, 80).into()]).re.to_f64();
                let machine = function.machine.map_or(value, |machine| machine(*x));
                assert!(
                    (machine - by_balls).abs() <= 1e-12 * by_balls.abs(),
                    "{}({x})",
                    function.name
                );
            }
        }
    }
}

#[test]
fn it_jumps_just_on_its_cuts_and_takes_the_stated_side() {
    for function in all().filter(|function| function.smoothness == Smoothness::Analytic) {
        for (axis, along, across) in [
            (Axis::Real, Term::one(), Term::i()),
            (Axis::Imaginary, Term::i(), Term::one()),
        ] {
            for place in ["-23/10", "-7/10", "-1/5", "3/10", "17/10"].map(parse) {
                for arguments in argument_sets(function, &(&place * &along)) {
                    let at = |side: i64| {
                        value(
                            function,
                            &moved(&arguments, function.main(), &(&across * step() * side)),
                        )
                    };
                    let (Some(before), Some(on), Some(after)) = (at(-1), at(0), at(1)) else {
                        continue;
                    };
                    let is_on = |cut: &&Cut| {
                        cut.axis == axis
                            && (formula(cut.from).to_f64()..formula(cut.to).to_f64())
                                .contains(&place.to_f64())
                    };
                    let side = function
                        .cuts_for(&arguments)
                        .iter()
                        .find(is_on)
                        .map(|cut| cut.side);
                    assert!(
                        side.is_some() || distance(&before, &after) < 1e-8,
                        "{}{arguments:?} jumps",
                        function.name
                    );
                    let taken = match side {
                        Some(-1) => before,
                        Some(0) => (before + after).scaled(-1),
                        _ => after,
                    };
                    assert!(
                        distance(&on, &taken) < 1e-8,
                        "{}{arguments:?}",
                        function.name
                    );
                }
            }
        }
    }
}

#[test]
fn it_is_large_only_near_the_zeros_of_its_poles() {
    for function in all().filter(|function| {
        function.smoothness == Smoothness::Analytic && function.parameters.len() == 1
    }) {
        for place in ["0", "1", "-1", "-2", "Pi/2", "I*Pi/2"].map(parse) {
            let near = [&place + step() * (Term::i() + 1)];
            if value(function, &near).is_some_and(|value| value.upper().to_f64() > 19.0) {
                let poles = function.at(function.poles.expect(function.name), &near);
                assert!(
                    ball(&poles).unwrap().upper().to_f64() < 1e-8,
                    "{} at {place:?}",
                    function.name
                );
            }
        }
    }
}

/// Proofs of signs and searches for roots rest on this.
#[test]
fn a_wide_ball_holds_the_values_at_its_points() {
    let ball_of = |middle: f64, radius: f64| {
        ComplexBall::from(Ball::float(middle, BITS).widened(Magnitude::new(radius, 0)))
    };
    let mut audit = Audit::default();
    for function in all() {
        for arguments in argument_sets(function, &Term::zero()) {
            let mut balls: Vec<_> = arguments
                .iter()
                .map(|argument| ball(argument).unwrap())
                .collect();
            let mut at = |z: ComplexBall| {
                balls[function.main()] = z;
                Some((function.ball)(&balls)).filter(ComplexBall::is_finite)
            };
            for middle in [
                -30.0, -7.3, -1.001, -0.3, 0.002, 0.6, 0.999, 1.002, 2.5, 9.0, 30.0,
            ] {
                for radius in [0.003, 0.2, 3.0, 25.0] {
                    let Some(whole) = at(ball_of(middle, radius)) else {
                        continue;
                    };
                    let points =
                        [-0.99, -0.6, -0.3, 0.35, 0.99].map(|share| middle + share * radius);
                    let mut values = points
                        .into_iter()
                        .filter_map(|point| at(ball_of(point, 0.0)));
                    if values.any(|value| (&whole - value).excludes_zero()) {
                        audit.faults.push(format!(
                            "{}{arguments:?} at {middle} within {radius}",
                            function.name
                        ));
                    }
                    audit.checked += 1;
                }
            }
        }
    }
    assert!(audit.checked > 1000);
}

#[test]
fn expansions_are_near_the_values() {
    let mut audit = Audit::default();
    for function in all() {
        for (place, z) in [
            ("Infinity", "20"),
            ("-Infinity", "-20"),
            ("0", "1/1000"),
            ("1", "999/1000"),
            ("-2", "-1999/1000"),
        ] {
            let variable = Term::dummy("z", Domain::Complex);
            for arguments in argument_sets(function, &variable) {
                let Some(near) = function.near(&arguments, &parse(place), 6, &Term::zero()) else {
                    continue;
                };
                let at_z = |term: &Term| term.substitute(&variable, &parse(z));
                let claim = format!("{} near {place}", function.name);
                audit.agree(
                    ball(&at_z(&near)),
                    value(function, &arguments.iter().map(at_z).collect::<Vec<_>>()),
                    1e-4,
                    &claim,
                );
            }
        }
    }
    assert!(audit.checked > 40, "{}", audit.checked);
}
