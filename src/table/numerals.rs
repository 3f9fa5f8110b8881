//! Numbers as people write them: with a decimal point or a decimal comma, and with marks between the thousands.

use std::borrow::Cow;

/// These part thousands whichever the decimal mark is.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

#[derive(Clone, Copy, PartialEq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// What a cell means under each decimal mark. It means something under at least one.
pub enum Readings<'a> {
    /// It has neither mark.
    Plain(Cow<'a, str>),
    Only(DecimalMark, Cow<'a, str>),
    /// As for `1,234`.
    Both {
        with_point: Cow<'a, str>,
        with_comma: Cow<'a, str>,
    },
}

fn are_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Groups of three, or of two before the last as in India, after a first group that does not start with 0.
fn is_grouped(whole: &str, marks: &[char]) -> bool {
    let Some(mark) = whole.chars().find(|character| marks.contains(character)) else {
        return false;
    };
    let groups: Vec<_> = whole.split(mark).collect();
    let [first, middle @ .., last] = &groups[..] else {
        return false;
    };
    groups.iter().all(|group| are_digits(group))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (middle.iter().all(|group| group.len() == 3)
            || (mark == ',' && middle.iter().all(|group| group.len() == 2)))
}

/// The number in plain spelling, if the cell is one under this decimal mark.
fn read(cell: &str, mark: DecimalMark) -> Option<Cow<'_, str>> {
    let (point, thousands) = if mark == DecimalMark::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let unsigned = cell.strip_prefix(['-', '+', '\u{2212}']).unwrap_or(cell);
    let (digits, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = digits.split_once(point).unwrap_or((digits, ""));
    let power = exponent
        .get(1..)
        .map(|power| power.strip_prefix(['-', '+']).unwrap_or(power));
    let has_sound_exponent =
        power.is_none_or(|power| (1..=4).contains(&power.len()) && are_digits(power));
    if !has_sound_exponent || !are_digits(fraction) || whole.len() + fraction.len() == 0 {
        return None;
    }
    let is_bare = are_digits(whole);
    if !is_bare && !is_grouped(whole, &[thousands]) && !is_grouped(whole, &SPACERS) {
        return None;
    }
    if is_bare
        && mark == DecimalMark::Point
        && cell.is_ascii()
        && !cell.starts_with('+')
        && !whole.is_empty()
        && exponent.is_empty()
    {
        return Some(cell.into());
    }
    let mut plain = String::from(if cell.starts_with(['-', '\u{2212}']) {
        "-"
    } else {
        ""
    });
    plain.extend(whole.chars().filter(char::is_ascii_digit));
    if whole.is_empty() {
        plain.push('0');
    }
    if digits.contains(point) {
        plain.extend([".", fraction]);
    }
    plain.push_str(&exponent.to_lowercase().replace('+', ""));
    Some(plain.into())
}

impl<'a> Readings<'a> {
    pub fn of(cell: &'a str) -> Option<Self> {
        // Most cells are plain already. Only a point before three digits could also mark thousands.
        let unsigned = cell.strip_prefix('-').unwrap_or(cell);
        let (whole, rest) =
            unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
        match rest.as_bytes() {
            _ if whole.is_empty() => {}
            [] => return Some(Self::Plain(cell.into())),
            [b'.', fraction @ ..]
                if fraction.len() != 3 && fraction.iter().all(u8::is_ascii_digit) =>
            {
                return Some(Self::Only(DecimalMark::Point, cell.into()));
            }
            _ => {}
        }
        if !cell.contains(['.', ',']) {
            return read(cell, DecimalMark::Point).map(Self::Plain);
        }
        match (
            read(cell, DecimalMark::Point),
            read(cell, DecimalMark::Comma),
        ) {
            (Some(with_point), Some(with_comma)) => Some(Self::Both {
                with_point,
                with_comma,
            }),
            (Some(number), None) => Some(Self::Only(DecimalMark::Point, number)),
            (None, Some(number)) => Some(Self::Only(DecimalMark::Comma, number)),
            (None, None) => None,
        }
    }

    pub fn is_ambiguous(&self) -> bool {
        matches!(self, Self::Both { .. })
    }

    pub fn choose(self, mark: Option<DecimalMark>) -> Cow<'a, str> {
        match self {
            Self::Both { with_comma, .. } if mark == Some(DecimalMark::Comma) => with_comma,
            Self::Plain(number)
            | Self::Only(_, number)
            | Self::Both {
                with_point: number, ..
            } => number,
        }
    }
}

/// Which decimal marks some cells have shown beyond doubt.
#[derive(Clone, Copy, Default)]
pub struct Evidence {
    has_point: bool,
    has_comma: bool,
}

impl Evidence {
    pub fn add(&mut self, readings: &Readings) {
        match readings {
            Readings::Only(DecimalMark::Point, _) => self.has_point = true,
            Readings::Only(DecimalMark::Comma, _) => self.has_comma = true,
            _ => {}
        }
    }

    pub fn verdict(self) -> Option<DecimalMark> {
        match (self.has_point, self.has_comma) {
            (true, false) => Some(DecimalMark::Point),
            (false, true) => Some(DecimalMark::Comma),
            _ => None,
        }
    }
}

#[test]
fn numbers_are_told_from_text() {
    let plain = |cell| Readings::of(cell).map(|readings| readings.choose(None).into_owned());
    for (cell, number) in [
        ("+.5", "0.5"),
        ("1,5E+03", "1.5e03"),
        ("12,34,567", "1234567"),
        ("1'234.5", "1234.5"),
        ("0,123", "0.123"),
    ] {
        assert_eq!(plain(cell).unwrap(), number);
    }
    for cell in [
        "",
        "-",
        ".",
        "e5",
        "1e",
        "1.2.3",
        "24.12.2024",
        "12 34",
        "1-2",
        "5%",
        "NaN",
        "1e99999",
    ] {
        assert_eq!(plain(cell), None, "{cell}");
    }
}
