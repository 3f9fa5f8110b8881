//! Linear and logarithmic axes, and round numbers to mark on them.

use super::Range;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Scale {
    #[default]
    Linear,
    Logarithmic,
}

impl Scale {
    /// The coordinate in which the axis is uniform. It is not finite where a value cannot be shown.
    pub fn position(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Logarithmic => value.log10(),
        }
    }

    pub fn value(self, position: f64) -> f64 {
        match self {
            Self::Linear => position,
            Self::Logarithmic => 10f64.powf(position),
        }
    }

    pub fn positions(self, values: Range) -> Range {
        Range::new(self.position(values.low), self.position(values.high))
    }
}

#[derive(Clone, Copy)]
pub struct Axis {
    pub scale: Scale,
    pub positions: Range,
}

pub struct Tick {
    /// How far along the axis it stands.
    pub fraction: f64,
    pub label: String,
}

impl Axis {
    pub fn fraction(self, value: f64) -> f64 {
        self.positions.fraction(self.scale.position(value))
    }

    /// As many ticks, up to about `most`, as keep `are_apart` true of each two neighbours.
    pub fn ticks(self, most: usize, are_apart: impl Fn(&Tick, &Tick) -> bool) -> Vec<Tick> {
        let mut ticks = self.round_ticks(most);
        for count in (2..most).rev() {
            if ticks.windows(2).all(|pair| are_apart(&pair[0], &pair[1])) {
                return ticks;
            }
            let fewer = self.round_ticks(count);
            // One tick alone gives no scale.
            if fewer.len() < 2 {
                break;
            }
            ticks = fewer;
        }
        ticks.dedup_by(|next, kept| !are_apart(kept, next));
        ticks
    }

    fn round_ticks(self, count: usize) -> Vec<Tick> {
        let Range { low, high } = self.positions;
        let values = Range::new(self.scale.value(low), self.scale.value(high));
        let marks = match self.scale {
            Scale::Logarithmic if self.positions.length() >= 1.0 => decades(self.positions, count),
            _ => round_values(values, count),
        };
        let tick = |(value, label)| Tick {
            fraction: self.fraction(value),
            label,
        };
        let mut ticks: Vec<_> = marks.into_iter().map(tick).collect();
        ticks.retain(|tick| (-1e-6..=1.0 + 1e-6).contains(&tick.fraction));
        ticks
    }
}

/// The least of 1, 2 or 5 times a power of ten that is at least `rough`.
pub fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    let factor = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|factor| factor * power >= rough * (1.0 - 1e-9));
    factor.unwrap_or(10.0) * power
}

/// At most about `count` round values in a range, each with its label.
pub fn round_values(range: Range, count: usize) -> Vec<(f64, String)> {
    let step = round_step(range.length() / count as f64);
    let places = -(step.log10() + 1e-9).floor();
    let size = range.low.abs().max(range.high.abs());
    let label = |value: f64| {
        if value == 0.0 {
            return "0".to_owned();
        }
        // Where most digits matter, an exponent would only add to them.
        if (1e-4..1e7).contains(&size) || (size > 1.0 && step < 1e3) {
            return format!("{value:.*}", places.max(0.0) as usize);
        }
        let digits = ((value.abs().log10() + 1e-9).floor() + places).clamp(0.0, 16.0);
        scientific(&format!("{value:.*e}", digits as usize))
    };
    let first = (range.low / step - 1e-9).ceil();
    (0..=count)
        .map(|index| (first + index as f64) * step)
        .filter(|value| *value <= range.high + step * 1e-9)
        .map(|value| (value, label(value).replace('-', "\u{2212}")))
        .collect()
}

/// Powers of ten for a range of exponents, and their doubles and halves if there is room.
fn decades(exponents: Range, count: usize) -> Vec<(f64, String)> {
    let per_decade = count as f64 / exponents.length();
    let factors: &[u8] = if per_decade >= 3.0 { &[1, 2, 5] } else { &[1] };
    let stride = round_step(per_decade.recip()).max(1.0) as i32;
    let is_plain = exponents.low > -3.5 && exponents.high < 4.5;
    let mut marks = Vec::new();
    for exponent in
        exponents.low.floor().max(-320.0) as i32..=exponents.high.ceil().min(308.0) as i32
    {
        for factor in factors.iter().filter(|_| exponent % stride == 0) {
            let value = f64::from(*factor) * 10f64.powf(exponent.into());
            let label = match factor {
                _ if is_plain => format!("{value:.*}", (-exponent).max(0) as usize),
                1 => power_of_ten(&exponent.to_string()),
                _ => scientific(&format!("{factor}e{exponent}")),
            };
            marks.push((value, label));
        }
    }
    marks
}

/// Writes `1.5e7` with a raised exponent.
fn scientific(text: &str) -> String {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    format!("{mantissa}×{}", power_of_ten(exponent))
}

fn power_of_ten(exponent: &str) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |character: char| {
        character
            .to_digit(10)
            .map_or('⁻', |digit| RAISED[digit as usize])
    };
    "10".chars().chain(exponent.chars().map(raise)).collect()
}

#[test]
fn ticks_are_round() {
    let labels = |scale: Scale, low, high| {
        let axis = Axis {
            scale,
            positions: scale.positions(Range::new(low, high)),
        };
        let labels: Vec<_> = axis
            .ticks(6, |_, _| true)
            .into_iter()
            .map(|tick| tick.label)
            .collect();
        labels.join(" ")
    };
    assert_eq!(labels(Scale::Linear, -0.03, 1.01), "0 0.2 0.4 0.6 0.8 1.0");
    assert_eq!(
        labels(Scale::Linear, 0.0, 2.2e7),
        "0 5×10⁶ 1.0×10⁷ 1.5×10⁷ 2.0×10⁷"
    );
    assert_eq!(
        labels(Scale::Linear, 1e9, 1e9 + 2.0),
        "1000000000.0 1000000000.5 1000000001.0 1000000001.5 1000000002.0"
    );
    assert_eq!(
        labels(Scale::Logarithmic, 0.1, 10.0),
        "0.1 0.2 0.5 1 2 5 10"
    );
    assert_eq!(labels(Scale::Logarithmic, 1e-12, 1e9), "10⁻¹⁰ 10⁻⁵ 10⁰ 10⁵");
}
