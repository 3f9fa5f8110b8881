//! Random values from the usual distributions, in machine floats. The methods are in Devroye, "Non-Uniform Random
//! Variate Generation".

use crate::algebra::random::Generator;
use crate::halt;

/// Up to this many events are drawn one by one.
const FEW: f64 = 30.0;

impl Generator {
    /// Strictly between 0 and 1.
    pub fn uniform(&mut self) -> f64 {
        halt::poll();
        ((self.word() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// By Box and Muller's transformation.
    pub fn normal(&mut self) -> f64 {
        (-2.0 * self.uniform().ln()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos()
    }

    /// With the rate 1, by Marsaglia and Tsang's method.
    pub fn gamma(&mut self, shape: f64) -> f64 {
        if shape < 1.0 {
            return self.gamma(shape + 1.0) * self.uniform().powf(shape.recip());
        }
        let centre = shape - 1.0 / 3.0;
        loop {
            let normal = self.normal();
            let cube = (1.0 + normal / (9.0 * centre).sqrt()).powi(3);
            if cube > 0.0
                && self.uniform().ln() < normal * normal / 2.0 + centre * (1.0 - cube + cube.ln())
            {
                return centre * cube;
            }
        }
    }

    pub fn beta(&mut self, a: f64, b: f64) -> f64 {
        // In logarithms, since a Gamma value of a small shape may be too small for a float.
        let mut logarithm = |shape: f64| self.gamma(shape + 1.0).ln() + self.uniform().ln() / shape;
        1.0 / (1.0 + (logarithm(b) - logarithm(a)).exp())
    }

    /// How many of so many uniform values lie below `p`. Their median is drawn first, which settles half of them.
    pub fn binomial(&mut self, p: f64, trials: f64) -> f64 {
        if trials <= FEW {
            return (0..trials as u32).filter(|_| self.uniform() < p).count() as f64;
        }
        let rank = (trials / 2.0).ceil();
        let median = self.beta(rank, trials + 1.0 - rank);
        if median < p {
            rank + self.binomial((p - median) / (1.0 - median), trials - rank)
        } else {
            self.binomial(p / median, rank - 1.0)
        }
    }

    /// The events of a process with the rate 1 up to this time. The time of a late event is drawn first.
    pub fn poisson(&mut self, mut time: f64) -> f64 {
        let mut count = 0.0;
        while time.is_finite() {
            let step = if time > FEW {
                (time * 0.875).floor()
            } else {
                1.0
            };
            let wait = self.gamma(step);
            if wait > time {
                return count + self.binomial(time / wait, step - 1.0);
            }
            count += step;
            time -= wait;
        }
        time
    }

    pub fn hypergeometric(&mut self, draws: f64, marked: f64, all: f64) -> f64 {
        let (draws, marked, mut found) = (draws.min(marked), draws.max(marked), 0.0);
        for drawn in 0..draws as u64 {
            if self.uniform() * (all - drawn as f64) < marked - found {
                found += 1.0;
            }
        }
        found
    }
}
