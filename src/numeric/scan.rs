//! The places in a range where a real function may be zero, from samples of it.

const FEWEST_SAMPLES: usize = 256;
const MOST_SAMPLES: usize = 1 << 16;

/// The last place from `inside` towards `outside` at which the test holds.
fn edge(mut inside: f64, mut outside: f64, mut test: impl FnMut(f64) -> bool) -> f64 {
    for _ in 0..120 {
        let middle = inside.midpoint(outside);
        if middle == inside || middle == outside {
            break;
        }
        *(if test(middle) {
            &mut inside
        } else {
            &mut outside
        }) = middle;
    }
    inside
}

/// The least value of a function that falls and then rises, by the golden section.
fn lowest(mut low: f64, mut high: f64, mut f: impl FnMut(f64) -> f64) -> f64 {
    for _ in 0..70 {
        let part = (high - low) * 0.382;
        if f(low + part) < f(high - part) {
            high -= part
        } else {
            low += part
        }
    }
    low.midpoint(high)
}

/// The larger size of two values, as a scale for others. An infinite one is no scale. NaN if neither is finite.
fn scale_of(values: [f64; 2]) -> f64 {
    let sizes = values
        .into_iter()
        .filter(|value| value.is_finite())
        .map(f64::abs);
    sizes.fold(f64::NAN, f64::max)
}

/// The number of at most eight digits that lies within the error of a place, if there is one.
pub fn short_number(place: f64, error: f64) -> Option<f64> {
    if place.abs() <= error {
        return Some(0.0);
    }
    let short: f64 = format!("{place:.7e}").parse().ok()?;
    ((short - place).abs() <= error).then_some(short)
}

/// A place that may be a root, and how far from it the root may be.
pub struct Candidate {
    pub place: f64,
    pub reach: f64,
}

impl Candidate {
    /// What machine arithmetic leaves open of the place.
    pub fn error(&self) -> f64 {
        1e-13 * self.place.abs().max(self.reach)
    }

    /// Whether it is a root, though the function may jump there and only tend to zero from one side. At a jump that
    /// is known only if the place is a short decimal.
    pub fn is_attained(&self, f: &mut dyn FnMut(f64) -> f64) -> Option<bool> {
        if short_number(self.place, self.error()).is_some_and(|short| f(short).is_nan()) {
            return Some(false);
        }
        let mut size_at =
            |distance: f64| scale_of([-distance, distance].map(|step| f(self.place + step)));
        let (near, far) = (size_at(self.error()), size_at(self.reach));
        if near <= 1e-2 * far || near <= 0.5 * size_at(1e5 * self.error()) || near.is_nan() {
            return Some(true);
        }
        short_number(self.place, self.error()).map(|short| f(short).abs() <= 1e-4 * near)
    }

    /// One from just outside a range moves to its end, unless the function jumps on the way.
    pub fn within(self, [from, to]: [f64; 2], f: &mut dyn FnMut(f64) -> f64) -> Option<Self> {
        let place = self.place.clamp(from, to);
        if place == self.place {
            return Some(self);
        }
        let further_in = place + self.reach.copysign(place - self.place);
        (f(place).abs() <= 1e-4 * f(further_in).abs()).then_some(Self { place, ..self })
    }
}

/// Whether the values fall towards a place as a power does, however low a one, as in `x^(1/9)`.
fn falls_to_zero(f: &mut dyn FnMut(f64) -> f64, place: f64, width: f64) -> bool {
    let distance = 1e-8 * place.abs().max(width);
    let beside = [-distance, distance].map(|step| f(place + step).abs());
    f(place).abs() <= 0.3 * beside[0].min(beside[1])
}

fn crossing(f: &mut dyn FnMut(f64) -> f64, low: f64, high: f64) -> Option<Candidate> {
    let (before, after) = (f(low), f(high));
    let place = match (before, after) {
        (0.0, _) => low,
        (_, 0.0) => high,
        _ if before.signum() * after.signum() < 0.0 => {
            edge(low, high, |x| f(x) * before.signum() >= 0.0)
        }
        _ => return None,
    };
    // At a pole or a jump the value does not fall.
    (f(place).abs() <= 1e-4 * scale_of([before, after]) || falls_to_zero(f, place, high - low))
        .then_some(Candidate {
            place,
            reach: high - low,
        })
}

/// From changes of sign, dips towards zero, and the edges of where the function is real. `None` if it is zero
/// at three samples in a row.
fn sampled(
    f: &mut dyn FnMut(f64) -> f64,
    [from, to]: [f64; 2],
    count: usize,
) -> Option<Vec<Candidate>> {
    let width = (to - from) / count as f64;
    // Irregular places cannot fall in step with an oscillation.
    let inner =
        (1..count).map(|at| from + width * (at as f64 + 0.4 * (at as f64 * 0.618_034).fract()));
    let mut points: Vec<_> = [from]
        .into_iter()
        .chain(inner)
        .chain([to])
        .map(|x| (x, f(x)))
        .collect();
    if points
        .windows(3)
        .any(|row| row.iter().all(|point| point.1 == 0.0))
    {
        return None;
    }
    let (mut found, mut added) = (Vec::new(), Vec::new());
    for (at, &(x, value)) in points
        .iter()
        .enumerate()
        .filter(|(_, point)| point.1.is_finite())
    {
        let sides = [points[at.saturating_sub(1)], points[(at + 1).min(count)]];
        let place = if let Some(outside) = sides.iter().find(|side| !side.1.is_finite()) {
            edge(x, outside.0, |x| f(x).is_finite())
        } else if sides.iter().all(|side| side.1 / value >= 1.0)
            && sides.iter().any(|side| side.1 != value)
        {
            lowest(sides[0].0, sides[1].0, |x| f(x) * value.signum())
        } else {
            continue;
        };
        let least = f(place);
        added.push((place, least));
        let is_edge = sides.iter().any(|side| !side.1.is_finite());
        if least.abs() < 1e-7 * scale_of(sides.map(|side| side.1))
            || is_edge && falls_to_zero(f, place, width)
        {
            found.push(Candidate {
                place,
                reach: width,
            });
        }
    }
    points.extend(added);
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    for pair in points.windows(2).filter(|pair| {
        pair[0].1.signum() != pair[1].1.signum() || pair[0].1 == 0.0 || pair[1].1 == 0.0
    }) {
        found.extend(crossing(f, pair[0].0, pair[1].0));
    }
    found.sort_by(|a, b| a.place.total_cmp(&b.place));
    found.dedup_by(|a, b| a.place - b.place <= 1e-7 * width.max(a.place.abs()));
    Some(found)
}

/// The changes of sign within `width` of a pole, where a root can lie nearer than any even samples do.
pub fn beside_pole(f: &mut dyn FnMut(f64) -> f64, pole: f64, width: f64) -> Vec<Candidate> {
    let nearest = 1e-13 * pole.abs().max(width);
    let distances = std::iter::successors(Some(width), |last| Some(last / 2.0));
    let mut found = Vec::new();
    for distance in distances.take_while(|distance| *distance > nearest) {
        let (far, near) = (distance, distance / 2.0);
        for [low, high] in [[pole - far, pole - near], [pole + near, pole + far]] {
            found.extend(crossing(f, low, high));
        }
    }
    found
}

/// Takes ever more samples, until the count of candidates stands. It gives those, and the samples' distance.
pub fn sampled_until_steady(
    f: &mut dyn FnMut(f64) -> f64,
    range: [f64; 2],
) -> Option<(Vec<Candidate>, f64)> {
    let (mut count, mut last) = (FEWEST_SAMPLES, sampled(f, range, FEWEST_SAMPLES)?.len());
    while count < MOST_SAMPLES {
        count *= 4;
        let found = sampled(f, range, count)?;
        if found.len() == last {
            return Some((found, (range[1] - range[0]) / count as f64));
        }
        last = found.len();
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_at_a_jump_is_no_root() {
        let mut f = |x: f64| (x + 1.0) * x - x.floor() - 1.0;
        let at = |place: f64| Candidate { place, reach: 0.01 };
        let verdicts = [-1e-17, 1.0].map(|place| at(place).is_attained(&mut f));
        assert_eq!(verdicts, [Some(false), Some(true)]);
        assert_eq!(at(1.0 / 3.0).is_attained(&mut |x| (3.0 * x).fract()), None);
    }

    #[test]
    fn a_value_is_not_small_for_lying_beside_an_infinite_one() {
        for shift in [-1.0, 1.0] {
            let found = sampled(&mut |x: f64| x.floor().ln() + shift, [-3.0, 1.5], 256);
            assert!(found.unwrap().is_empty());
        }
    }

    #[test]
    fn crossings_and_dips_are_found_but_not_poles() {
        let mut f = |x: f64| (x - 1.0) * (x - 2.0).powi(2) / (x - 3.0);
        let found: Vec<_> = sampled(&mut f, [0.0, 4.0], 256)
            .unwrap()
            .iter()
            .map(|root| (root.place * 1e4).round())
            .collect();
        assert_eq!(found, [1e4, 2e4]);
    }
}
