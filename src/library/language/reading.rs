//! Reading expressions and tokens from the current input.

use super::containers::object_of;
use crate::expr::Source;
use crate::library::prelude::*;
use crate::syntax::atom_text;

/// The name, the attributes and the kind of a tag. Names are in capitals, and the last attribute comes first.
fn explode_tag(tag: &str) -> Option<Expr> {
    let inner = tag.strip_prefix('<')?.strip_suffix('>')?;
    let (inner, kind) = match (inner.strip_prefix('/'), inner.strip_suffix('/')) {
        (Some(inner), _) => (inner, "Close"),
        (_, Some(inner)) => (inner, "OpenClose"),
        _ => (inner, "Open"),
    };
    let (name, mut rest) = inner.split_once(char::is_whitespace).unwrap_or((inner, ""));
    let mut attributes = Vec::new();
    while !rest.trim().is_empty() {
        let (key, after) = rest.split_once('=')?;
        let quote = after
            .trim_start()
            .chars()
            .next()
            .filter(|c| matches!(c, '"' | '\''))?;
        let (value, after) = after.trim_start()[1..].split_once(quote)?;
        attributes.push(Expr::list([
            Expr::text(key.trim().to_uppercase()),
            Expr::text(value),
        ]));
        rest = after;
    }
    let parts = [
        Expr::text(name.to_uppercase()),
        Expr::list(attributes.into_iter().rev()),
        Expr::text(kind),
    ];
    Some(Expr::call(Symbol::new("XmlTag"), parts))
}

/// Gives back the values that are printed as calls: arrays, associations, compiled patterns, and negative numbers.
/// Only among data is `-2` a number. In a formula it stays the call that was typed.
pub fn revived(ev: &Evaluator, read: &Expr, is_among_data: bool) -> Expr {
    let Some(head) = read.head() else {
        return read.clone();
    };
    let is_object = matches!(&*head.name(), "Array" | "Association" | "Pattern")
        && !ev.functions.is_changed(head);
    let is_fraction = read
        .arguments(sym::Divide)
        .is_some_and(|[_, denominator]| denominator.is_integer());
    let holds_data =
        is_object || (is_among_data && (is_fraction || matches!(head, sym::List | sym::Complex)));
    let read = read.map(|part| revived(ev, part, holds_data));
    let value = match read.arguments(head) {
        Some([contents]) if is_object => object_of(&head.name(), &contents).map(Expr::from),
        Some([number])
            if is_among_data && head == sym::Minus && number.number_sign() == Some(1) =>
        {
            Expr::parse_number(&format!("-{}", atom_text(&number)))
        }
        _ => None,
    };
    value.unwrap_or(read)
}

functions! { "Input", ev;
    /// `FromString(text) body` runs the body with the text as its input.
    /// FromString("1+2;") Read() ==> 1+2
    fn FromString(text: Str, body: Code) { ev.reading_from(Source::new("the string", &text), |ev| ev.eval(&body))? }

    /// The next statement of the input, not evaluated, or `EndOfFile`. Text with no `;` is read by lines.
    /// FromString("a; b;") {Read(), Read(), Read()} ==> {a,b,EndOfFile}
    fn Read() { ev.read_datum()?.map_or(sym::EndOfFile.into(), |datum| revived(ev, &datum, true)) }

    /// The next token of the input, or `EndOfFile`.
    /// FromString("x+1") ReadToken() ==> x
    fn ReadToken() { if ev.streams.reads_xml { ev.streams.input()?.xml_token() } else { ev.streams.input()?.token()? } }

    /// The next expression of the input, in Lisp notation.
    /// FromString("(f a b)") LispRead() ==> f(a,b)
    fn LispRead() { ev.streams.input()?.lisp(false)? }

    /// Like `LispRead`, with each bracket read as a list.
    /// FromString("(f a b)") LispReadListed() ==> {f,a,b}
    fn LispReadListed() { ev.streams.input()?.lisp(true)? }

    /// Asks the user for a line of text.
    /// Hold(name := ReadCmdLineString("Name? ")) ==> name:=ReadCmdLineString("Name? ")
    fn ReadCmdLineString(prompt: Str) { ev.read_line(&prompt)? }

    /// Makes `ReadToken` read XML tags and the text between them.
    /// FromString("<b>x") [ XmlTokenizer(); t := ReadToken(); DefaultTokenizer(); String(t); ] ==> "<b>"
    fn XmlTokenizer() { ev.streams.reads_xml = true }

    /// Makes `ReadToken` read Yacas tokens again.
    /// DefaultTokenizer() ==> True
    fn DefaultTokenizer() { ev.streams.reads_xml = false }

    /// Takes an XML tag apart. Other text comes back as it is.
    /// XmlExplodeTag("<a id=\"7\">") ==> XmlTag("A",{{"ID","7"}},"Open")
    fn XmlExplodeTag(text: Str) {
        if text.starts_with('<') {
            explode_tag(&text).ok_or_else(|| wrong(1, "an XML tag"))?
        } else {
            Expr::text(&*text)
        }
    }

    /// The name of the file or the cell that is being read.
    /// IsString(CurrentFile()) ==> True
    fn CurrentFile() { ev.streams.input()?.source.name.clone() }

    /// The line that has been reached in the current input.
    /// CurrentLine() ==> 1
    fn CurrentLine() {
        let input = ev.streams.input()?;
        input.source.line_at(input.position)
    }
}
