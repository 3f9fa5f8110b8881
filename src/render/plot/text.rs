//! The size of text, so that it can be laid out before it is drawn.

use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};

pub const SIZE: f64 = 12.0;
/// From one baseline to the next, in font sizes.
pub const LEADING: f64 = 1.35;
/// A longer label ends in an ellipsis.
const MOST_CHARACTERS: usize = 300;
/// A viewer without the built-in font takes a similar one, which may be a little wider.
const ALLOWANCE: f64 = 1.03;

/// A character that the font lacks counts as a full square, as in Chinese.
pub fn width(text: &str, size: f64) -> f64 {
    let font = skrifa::FontRef::new(dejavu::sans::regular()).expect("the built-in font is sound");
    let characters = font.charmap();
    let metrics = font.glyph_metrics(Size::new(size as f32), LocationRef::default());
    let advance = |character: char| {
        characters
            .map(character)
            .and_then(|glyph| metrics.advance_width(glyph))
            .map_or(size * 1.25, f64::from)
    };
    text.chars().map(advance).sum::<f64>() * ALLOWANCE
}

/// Lines no wider than `room`. They break at a space or before a sign where there is one.
pub fn wrapped(text: &str, size: f64, room: f64) -> Vec<String> {
    // XML has no way to write these characters.
    let is_unwritable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let mut shortened: String = text.chars().take(MOST_CHARACTERS).collect();
    if shortened.len() < text.len() {
        shortened.push('…');
    }
    let mut lines = Vec::new();
    for paragraph in shortened.lines() {
        let mut line = String::new();
        for character in paragraph.replace(is_unwritable, " ").chars() {
            line.push(character);
            if width(&line, size) <= room {
                continue;
            }
            let last = line.len() - character.len_utf8();
            let at = [&[' '][..], &['+', '-', '*', '/']]
                .iter()
                .find_map(|places| line.rfind(*places).filter(|&at| at > last / 2))
                .unwrap_or(last);
            let rest = line.split_off(at);
            lines.push(std::mem::replace(&mut line, rest.trim_start().to_owned()));
        }
        lines.push(line);
    }
    lines.retain(|line| !line.trim().is_empty());
    lines
}

/// The height of so many lines.
pub fn height(lines: &[String], size: f64) -> f64 {
    lines.len() as f64 * size * LEADING
}

#[test]
fn wrapping_keeps_every_letter_within_the_room() {
    for text in [
        "a rather long title, in several words",
        "x^2+Sin(x)*Cos(x)-1/x+WWWWWWWWWWWWWWWWWWWWWW",
    ] {
        let lines = wrapped(text, SIZE, 90.0);
        assert!(lines.len() > 2);
        assert!(lines.iter().all(|line| width(line, SIZE) <= 90.0));
        assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
    }
}
