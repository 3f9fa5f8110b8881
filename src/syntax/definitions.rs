//! Whether a text defines a function, told from its tokens alone.

use super::lexer::{Kind, Lexer, Token, is_name_part};

/// Whether the source holds `name(...)` before `:=`, `<--` or a rule's condition, or `("name",` as in `Function`.
pub fn defines(lexer: Lexer, name: &str) -> bool {
    let text = &lexer.0.text;
    text.match_indices(name).any(|(start, _)| {
        let (before, after) = (&text[..start], &text[start + name.len()..]);
        if let (Some(before), Some(after)) = (before.strip_suffix('"'), after.strip_prefix('"')) {
            return before.trim_end().ends_with('(') && after.trim_start().starts_with(',');
        }
        !before.ends_with(is_name_part)
            && token_after_brackets(lexer, start + name.len()).is_some_and(|token| {
                let operator = lexer.text(token);
                let is_condition =
                    operator == "_" && text[token.end..].trim_start().starts_with('(');
                operator.starts_with(":=") || operator.starts_with("<--") || is_condition
            })
    })
}

/// `None` unless a pair of round brackets comes next.
fn token_after_brackets(lexer: Lexer, mut position: usize) -> Option<Token> {
    let mut depth = 0_usize;
    loop {
        crate::halt::poll();
        let token = lexer.token(position).ok()?;
        position = token.end;
        match token.kind {
            Kind::Mark('(') => depth += 1,
            Kind::Mark(')') if depth == 1 => return lexer.token(position).ok(),
            Kind::End => return None,
            _ if depth == 0 => return None,
            Kind::Mark(')') => depth -= 1,
            _ => {}
        }
    }
}
