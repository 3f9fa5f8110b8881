//! Writing text.

use crate::eval::Sink;
use crate::library::prelude::*;
use crate::syntax::full_form;

pub fn echo(ev: &mut Evaluator, items: &[Expr]) -> Result<()> {
    let is_value = |at: usize| items.get(at).is_some_and(|item| item.as_text().is_none());
    for (at, item) in items.iter().enumerate() {
        match item.as_text() {
            Some(text) => ev.write(text)?,
            None => ev.write_expr(item)?,
        }
        let is_set_off = |text: &str| {
            is_value(at.wrapping_sub(1))
                && is_value(at + 1)
                && text.ends_with(|c: char| !c.is_whitespace())
        };
        if item.as_text().is_none_or(is_set_off) {
            ev.write(" ")?;
        }
    }
    ev.write("\n")
}

fn repeat(ev: &mut Evaluator, text: &str, count: Option<i64>) -> Result<()> {
    (0..count.unwrap_or(1)).try_for_each(|_| ev.poll().and_then(|()| ev.write(text)))
}

fn listing(ev: &Evaluator, items: &[Expr], separator: &str) -> String {
    let show = |item: &Expr| match (item.as_text(), item.as_call().filter(|_| item.is_list())) {
        (Some(text), _) => text.to_owned(),
        (_, Some(inner)) => format!(
            "{{{}}}",
            inner.descend(|| listing(ev, &inner.items(), separator))
        ),
        _ => ev.print(item),
    };
    let mut text = String::new();
    for (at, piece) in items.iter().map(show).enumerate() {
        halt::check_text(text.len() + separator.len() + piece.len());
        text.extend([if at == 0 { "" } else { separator }, &piece]);
    }
    text
}

functions! { "Output", ev;
    /// Writes values, or the items of one list, and ends the line. Strings are written without quotes.
    /// (ToString() Echo("x is ", 1)) = "x is 1 " : Nl() ==> True
    fn Echo(values: Vec<Expr>) {
        match &values[..] {
            [only] if let Some(items) = only.items_of(sym::List) => echo(ev, &items)?,
            values => echo(ev, values)?,
        }
    }

    /// Writes values as they would be typed.
    /// ToString() Write(x+x) ==> "2*x"
    fn Write(values: Vec<Expr>) { values.iter().try_for_each(|value| ev.write_expr(value))? }

    /// Writes a string without quotes.
    /// ToString() WriteString("a") ==> "a"
    fn WriteString(text: Str) { ev.write(&text)? }

    /// Writes one space, or more.
    /// ToString() Space(2) ==> "  "
    fn Space(count: Option<i64>) { repeat(ev, " ", count)? }

    /// Writes one line break, or more.
    /// Length(ToString() NewLine(2)) ==> 2
    fn NewLine(count: Option<i64>) { repeat(ev, "\n", count)? }

    /// Writes an expression in Lisp notation, and gives it back.
    /// FullForm(x+1) ==> x+1
    fn FullForm(expr: Expr) {
        ev.write(&full_form(&expr))?;
        ev.write("\n")?;
        expr
    }

    /// Writes each item on a line of its own.
    /// TableForm({a,b}) ==> True
    fn TableForm(list: Parts) { list.iter().try_for_each(|item| ev.write_expr(item).and_then(|()| ev.write("\n")))? }

    /// The items as one string, with a separator between them.
    /// PrintList({a,"b",1}) ==> "a, b, 1"
    fn PrintList(list: List, separator: Option<Str>) { listing(ev, &list, separator.as_deref().unwrap_or(", ")) }

    /// `ToString() body` gives what the body writes, as a string.
    /// ToString() Write(1, 2) ==> "1 2"
    fn ToString(body: Code) { ev.writing_to(Sink::Text(String::new()), |ev| ev.eval(&body))?.1 }

    /// `ToStdout() body` shows what the body writes, even inside `ToString` or `ToFile`.
    /// ToString() ToStdout() Echo(1) ==> ""
    fn ToStdout(body: Code) { ev.writing_to(Sink::Host, |ev| ev.eval(&body))?.0 }
}
