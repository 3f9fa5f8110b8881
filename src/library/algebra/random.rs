//! Random numbers. Every run starts from the same seed.

use std::rc::Rc;

use super::matrices::Matrix;
use crate::algebra::random::Generator;
use crate::expr::Call;
use crate::library::language::lists::replace;
use crate::library::prelude::*;
use crate::number::Decimal;
use crate::number::context;

fn seeded(seed: &Rational) -> Generator {
    let word = |n: &Integer| n.modulo(&i64::MAX.into()).saturated() as u64;
    Generator(Generator(word(seed.numer())).word() ^ word(seed.denom()))
}

/// From 0 up to 1, with the working number of digits.
fn uniform(random: &mut Generator) -> Expr {
    Decimal::new(
        random.integer_below(&Integer::power_of_ten(context::digits())),
        -(context::digits() as i64),
    )
    .into()
}

fn integer(ev: &mut Evaluator, from: &Integer, to: &Integer) -> Expr {
    halt::poll();
    (from.min(to) + ev.memory.random.integer_below(&((to - from).abs() + 1))).into()
}

/// A user's generator is a list `{state, engine, distribution}`, which is changed in place.
struct Stream(Rc<Call>);

parameters! {
    Stream, "a generator from RngCreate",
        |value| value.arguments::<3>(sym::List).and_then(|[state, ..]| state.small().and(value.as_call().cloned()))
            .map(Stream);
}

functions! { "Random numbers", ev;
    /// A decimal from 0 up to 1.
    /// Random() < 1 ==> True
    fn Random() { uniform(&mut ev.memory.random) }

    /// Starts the random numbers afresh from a seed.
    /// [ RandomSeed(7); a := Random(); RandomSeed(7); a = Random(); ] ==> True
    fn RandomSeed(seed: Rational) { ev.memory.random = seeded(&seed) }

    /// A generator of its own, from a seed, from `{seed, engine, dist}`, or from options `seed==n` and `dist==gauss`.
    /// There is one engine, whatever its name. The distributions are `flat` and `gauss`.
    /// Rng(RngCreate(42)) = Rng(RngCreate(seed == 42)) ==> True
    fn RngCreate(options: Vec<Held>) {
        let mut fields = [Expr::ZERO, Expr::named("default"), Expr::named("flat")];
        // An option that is written with `=` must not be evaluated as a comparison.
        let mut given = Vec::new();
        for Held(option) in options {
            given.push(match option.arguments(sym::Same) {
                Some([key, value]) => Expr::call(sym::Equation, [key, ev.evaluate(&value)?]),
                None => ev.evaluate(&option)?,
            });
        }
        for (position, option) in super::arithmetic::spread(given).each().enumerate() {
            let named = |[key, value]: [Expr; 2]| {
                (["seed", "engine", "dist"].iter().position(|name| key == Expr::named(name)), value)
            };
            let (at, value) = option.arguments(sym::Equation).map_or((Some(position), option), named);
            *at.and_then(|at| fields.get_mut(at))
                .ok_or_else(|| wrong(position + 1, "a seed, an engine or a dist"))? = value;
        }
        if !["flat", "gauss", "default"].iter().any(|name| fields[2] == Expr::named(name)) {
            return fail("RngCreate: the distribution must be flat or gauss");
        }
        fields[0] = Expr::Int(seeded(&fields[0].rational().ok_or_else(|| wrong(1, "an integer seed"))?).0 as i64);
        fields.to_vec()
    }

    /// Starts a generator afresh from a seed.
    /// RngSeed(RngCreate(), 11) ==> True
    fn RngSeed(generator: Stream, seed: Rational) { replace(&generator.0, 1, Expr::Int(seeded(&seed).0 as i64))? }

    /// A generator's next number.
    /// Rng(RngCreate()) >= 0 ==> True
    fn Rng(generator: Stream) {
        let mut random = Generator(need!(generator.0.get(0).and_then(|state| state.small())) as u64);
        let mut value = uniform(&mut random);
        if generator.0.get(2) == Some(Expr::named("gauss")) {
            let radius = ((Expr::ONE - value).then(sym::Ln) * -2).then(sym::Sqrt);
            value = super::numerical::approximate(ev, radius * (Expr::PI * 2 * uniform(&mut random)).then(sym::Cos))?;
        }
        replace(&generator.0, 1, Expr::Int(random.0 as i64))?;
        value
    }

    /// An integer from one bound to another.
    /// RandomInteger(4, 4) ==> 4
    fn RandomInteger(from: Integer, to: Integer) { integer(ev, &from, &to) }

    /// A vector of integers from one bound to another.
    /// RandomIntegerVector(2, 4, 4) ==> {4,4}
    fn RandomIntegerVector(length: usize, from: Integer, to: Integer) {
        halt::check_items(length);
        (0..length).map(|_| integer(ev, &from, &to)).collect::<Items>()
    }

    /// A matrix of integers from one bound to another.
    /// RandomIntegerMatrix(1, 2, 7, 7) ==> {{7,7}}
    fn RandomIntegerMatrix(rows: usize, columns: usize, from: Integer, to: Integer) {
        Matrix::build(rows, columns, |_, _| integer(ev, &from, &to))
    }

    /// A polynomial with integer coefficients from one bound to another.
    /// RandomPoly(t, 2, 3, 3) ==> 3*t^2+3*t+3
    fn RandomPoly(variable: Expr, degree: usize, from: Integer, to: Integer) {
        halt::check_items(degree);
        (0..=degree)
            .rev()
            .map(|power| integer(ev, &from, &to) * variable.nth_power(power))
            .sum::<Expr>()
    }
}
