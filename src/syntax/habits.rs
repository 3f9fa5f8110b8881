//! Hints for syntax errors that come from the habits of Python, Mathematica, C or paper.

use super::lexer::{Kind, Lexer, Token};

const COMMENT: &str = "a comment starts with `//`; `#` gives a rule its precedence";
pub const RETURN: &str = "there is no return: a function gives the value of its last statement, and If(c, a, b) chooses one";
pub const UNDERSCORE: &str = "`_` is an operator, which marks a pattern; join words as in myName";

/// On paper, these functions take their argument without brackets.
const WRITTEN_WITHOUT_BRACKETS: [&str; 7] = ["sin", "cos", "tan", "ln", "log", "exp", "sqrt"];

/// What to write in place of a word or an operator that stands where an infix operator should.
fn for_operator(found: &str) -> Option<String> {
    let instead = |advice: &str| Some(format!("in place of `{found}`, write {advice}"));
    match found {
        _ if found.starts_with("**") => Some("a power is written with `^`, as in x^2".to_owned()),
        "+=" | "-=" | "*=" | "/=" | "^=" => instead(&format!("n := n{}step", &found[..1])),
        "&&" | "and" | "AND" => instead("`And`"),
        "||" | "or" | "OR" => instead("`Or`"),
        "mod" => instead("Mod(a, b)"),
        "in" => instead("Contains(list, item), or ForEach(item, list) body"),
        "where" => instead("`Where`"),
        "elif" | "elseif" => instead("`else if (condition)`"),
        "then" => Some("write If(condition, a, b), or if (condition) a else b".to_owned()),
        "=<" => instead("`<=`"),
        "===" => instead("`=`"),
        "=!=" | "~=" => instead("`!=`"),
        _ => None,
    }
}

/// What to write in place of a word of another language that has something after it.
fn for_keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "return" | "Return" => RETURN,
        "not" | "!" => "to negate, write `Not`",
        "def" | "function" => "a function is defined as in f(x) := x^2",
        "lambda" => "a pure function is written as in Lambda({x}, x^2)",
        "for" => "a loop is written as in ForEach(k, 1 .. 10) body",
        "while" => "a loop is written as in While(k < 10) body",
        "if" | "If" => "the condition goes in round brackets: If(condition, a, b)",
        "print" => "to print, write Echo(value)",
        "import" | "from" => {
            "the whole library is there without importing; Load(\"file\") runs a file"
        }
        "let" | "var" => "a variable needs no declaration: write x := 1",
        "#" => COMMENT,
        _ => return None,
    })
}

/// The tokens of the line, up to `found`.
fn earlier_in_line(lexer: Lexer, from: usize, found: Token) -> Vec<Token> {
    let mut position = lexer.0.line_start(found.start).max(from);
    let mut tokens = Vec::new();
    while let Ok(token) = lexer.token(position)
        && token.start < found.start
    {
        tokens.push(token);
        position = token.end;
    }
    tokens
}

/// A hint for the unexpected token `found`, in the statement that begins at `start`.
pub(super) fn hint(lexer: Lexer, start: usize, found: Token) -> Option<String> {
    let earlier = earlier_in_line(lexer, start, found);
    let text = lexer.text(found);
    // A rule's `#` follows its number, and comes before `<--`.
    let rest_of_line = lexer.0.text[found.start..]
        .lines()
        .next()
        .unwrap_or_default();
    let is_hash = |token: &Token| token.kind == Kind::Run && lexer.text(*token).starts_with('#');
    let has_arrow =
        rest_of_line.contains("<--") || earlier.iter().any(|token| lexer.text(*token) == "<--");
    if earlier.iter().chain([&found]).any(is_hash) && !has_arrow {
        return Some(COMMENT.to_owned());
    }
    let previous = earlier
        .last()
        .map(|token| lexer.text(*token))
        .unwrap_or_default();
    if let Some(hint) = for_operator(&text) {
        return Some(hint);
    }
    if let Some(hint) = for_keyword(&previous).or(for_pair(&previous, &text)) {
        return Some(hint.to_owned());
    }
    if found.kind != Kind::Mark('(')
        && WRITTEN_WITHOUT_BRACKETS.contains(&&*previous.to_lowercase())
    {
        return Some(format!(
            "the argument goes in round brackets, as in {previous}(x)"
        ));
    }
    for_square_brackets(lexer, &earlier, found)
}

/// What to write in place of an unexpected mark, given the token before it.
fn for_pair(previous: &str, found: &str) -> Option<&'static str> {
    Some(match (previous, found) {
        (_, "!") => return for_keyword("!"),
        ("/", ".") => "to put in a value, write e Where x == 1; for rules, write e /: {a <- b}",
        ("(", "*") => "a comment is written as /* ... */",
        (_, "|") => "an absolute value is written as Abs(x)",
        _ => return None,
    })
}

/// A hint for a bodied function that has no body.
pub(super) fn for_missing_body(name: &str) -> String {
    let call = match name {
        "D" | "Deriv" => "(x) x^2",
        "Integrate" | "NIntegrate" => "(x, 0, 1) x^2",
        "Limit" => "(x, 0) Sin(x)/x",
        "Taylor" => "(x, 0, 5) Sin(x)",
        _ => "(...) body",
    };
    format!("the last argument goes after the brackets: {name}{call}")
}

/// `f[a, b]`, `f[x_]` and `list[[1]]`.
fn for_square_brackets(lexer: Lexer, earlier: &[Token], found: Token) -> Option<String> {
    let open = earlier
        .iter()
        .rposition(|token| token.kind == Kind::Mark('['))?;
    if let [.., list, outer] = earlier[..open]
        && (list.kind, outer.kind) == (Kind::Name, Kind::Mark('['))
        && outer.end == earlier[open].start
    {
        let list = lexer.text(list);
        return Some(format!(
            "an item is {list}[i], and an entry of a matrix is {list}[i][j]"
        ));
    }
    let name = earlier[..open]
        .last()
        .filter(|name| name.kind == Kind::Name && name.end == earlier[open].start)?;
    let is_closed = earlier[open..]
        .iter()
        .any(|token| token.kind == Kind::Mark(']'));
    let name = lexer.text(*name);
    match found.kind {
        _ if is_closed => None,
        Kind::Mark(',' | ']') if lexer.text(*earlier.last()?) == "_" => {
            Some(format!("a function is defined as in {name}(x) := x^2"))
        }
        Kind::Mark(',') => Some(format!(
            "arguments go in round brackets, as in {name}(a, b), and an entry of a matrix is {name}[i][j]"
        )),
        _ => None,
    }
}
