//! Strings, and their conversion to and from atoms.

use crate::eval::{Error, Sink};
use crate::expr::{Source, Text};
use crate::library::prelude::*;

/// The string of the character with a Unicode number.
pub fn character(code: i64) -> Option<Expr> {
    char::from_u32(code.try_into().ok()?).map(Expr::character)
}

/// Writes a text, and runs the code that stands in it between `<?` and `?>`.
pub fn patch(ev: &mut Evaluator, name: &str, text: &str) -> Result<()> {
    let mut rest = text;
    while let Some((plain, after)) = rest.split_once("<?") {
        let Some((code, after)) = after.split_once("?>") else {
            let line = text[..text.len() - after.len()].matches('\n').count() + 1;
            return fail(format!("the `<?` in line {line} of {name} has no `?>`"));
        };
        ev.write(plain)?;
        ev.nested(|ev| ev.load_source(Source::new(name, code)))?;
        rest = after;
    }
    ev.write(rest)
}

fn too_short(text: &Str, length: usize) -> Error {
    wrong(
        1,
        format!(
            "a position from which {length} of the {} characters remain",
            text.text().len()
        ),
    )
}

functions! { "Strings", ev;
    /// The text of an atom.
    /// String(12) ==> "12"
    fn String(atom: Expr) {
        match &atom {
            Expr::Symbol(name) => name.to_string(),
            Expr::Int(n) => n.to_string(),
            Expr::Text(text) => format!("\"{}\"", text.as_str()),
            _ if atom.is_atom() => ev.print(&atom),
            _ => return Err(wrong(1, "an atom (for other values, use ToString() Write(value))")),
        }
    }

    /// The name, number or string that a text spells.
    /// Atom("12")+Atom("x") ==> x+12
    fn Atom(text: Str) {
        let quoted = || Some(Expr::text(text.strip_prefix('"')?.strip_suffix('"')?));
        Expr::parse_number(&text).or_else(quoted).unwrap_or_else(|| Expr::named(&text))
    }

    /// Joins strings.
    /// ConcatStrings("a", "b") ==> "ab"
    fn ConcatStrings(strings: Vec<Str>) { Expr::from(Text::join(&Vec::from_iter(strings.iter().map(Str::text)))) }

    /// So many characters from a position on.
    /// StringMid'Get(2, 3, "abcdef") ==> "bcd"
    fn "StringMid'Get"(start: usize, length: usize, text: Str) {
        let part = start.checked_sub(1).and_then(|from| text.text().part(from, length));
        Expr::from(part.ok_or_else(|| too_short(&text, length))?)
    }

    /// A copy of a string, overwritten from a position on.
    /// StringMid'Set(2, "XY", "abcd") ==> "aXYd"
    fn "StringMid'Set"(start: usize, part: Str, text: Str) {
        let mut copy = text.text().clone();
        copy.overwrite(start.wrapping_sub(1), part.text()).ok_or_else(|| too_short(&text, part.text().len()))?;
        Expr::from(copy)
    }

    /// The string of the character with a Unicode number.
    /// CharString(65) ==> "A"
    fn CharString(code: usize) {
        character(code as i64).ok_or_else(|| wrong(1, "the number of a Unicode character"))?
    }

    /// A string of one line break.
    /// Length(Nl()) ==> 1
    fn Nl() { "\n".to_owned() }

    /// Replaces the code between each `<?` and `?>` by what it writes.
    /// PatchString("sum: <? Write(1+2); ?>") ==> "sum: 3"
    fn PatchString(text: Str) { ev.writing_to(Sink::Text(String::new()), |ev| patch(ev, "the string", &text))?.1 }
}
