//! Long pieces of code are set aside, with a short mark in their place. So the text around them is not copied once for
//! each level of a deep expression.

use crate::expr::Expr;
use crate::halt;

/// It stands on both sides of a mark. In a string it is escaped.
const FENCE: char = '\0';
const SHORTEST: usize = 256;

pub(super) struct Spool {
    pieces: Vec<String>,
    is_usable: bool,
}

impl Spool {
    pub fn new(expr: &Expr) -> Self {
        let has_fence = |part: &Expr| {
            part.symbol()
                .or(part.head())
                .is_some_and(|name| name.name().contains(FENCE))
        };
        Self {
            pieces: Vec::new(),
            is_usable: !expr.any(&mut |part| has_fence(part) || matches!(part, Expr::Object(_))),
        }
    }

    /// What stands for the text from now on. It keeps a `%`, by which a sign decides on brackets.
    /// Lines may yet be indented, and a number be made real, so those stay.
    pub fn set_aside(&mut self, text: String) -> String {
        let is_number = || {
            text.bytes()
                .all(|byte| b" -.".contains(&byte) || byte.is_ascii_digit())
        };
        if text.len() < SHORTEST || !self.is_usable || text.contains('\n') || is_number() {
            return text;
        }
        let mark = format!(
            "{FENCE}{}{}{FENCE}",
            self.pieces.len(),
            if text.contains('%') { "%" } else { "" }
        );
        self.pieces.push(text);
        mark
    }

    /// The text with every piece back in its place.
    pub fn whole(&self, text: String) -> String {
        if self.pieces.is_empty() {
            return text;
        }
        let (mut whole, mut waiting) = (String::new(), vec![text.as_str()]);
        while let Some(text) = waiting.pop() {
            halt::check_text(whole.len());
            let mut parts = text.splitn(3, FENCE);
            whole.extend(parts.next());
            if let (Some(mark), Some(rest)) = (parts.next(), parts.next()) {
                let number: usize = mark
                    .trim_end_matches('%')
                    .parse()
                    .expect("a mark holds a number");
                waiting.extend([rest, &self.pieces[number]]);
            }
        }
        whole
    }
}

#[test]
fn a_deep_formula_is_written_whole() {
    let code = "e := x; For(k := 1, k <= 300, k++) e := Sin(e); PythonForm(e)";
    let expected = format!("\"{}x{}\"", "np.sin(".repeat(300), ")".repeat(300));
    assert_eq!(crate::testing::value(code), expected);
}
