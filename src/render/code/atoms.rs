//! Numbers, constants, names and strings.

use super::{Code, Language, Writer, functions};
use crate::expr::{Expr, Symbol, sym};
use crate::syntax::atom_text;
use crate::tidy::numeric;

/// Words that cannot name a variable, in C, R and Python.
const RESERVED: [&str; 3] = [
    "auto bool break case char const continue default do double else enum extern false float for goto if inline int \
     long register restrict return short signed sizeof static struct switch true typedef union unsigned void volatile \
     while INFINITY NAN pow",
    "break else FALSE for function if in Inf NA NaN next NULL pi repeat TRUE while",
    "and as assert async await break class continue def del elif else except finally float for from global if import \
     in is lambda None nonlocal not np or pass raise return scipy try while with yield",
];

impl Writer {
    pub(super) fn number(&mut self, number: &Expr) -> Code {
        let written = atom_text(number);
        let digits = written.trim_start_matches('-');
        let size: f64 = digits.parse().unwrap_or(f64::INFINITY);
        if size.is_infinite() || (size < f64::MIN_POSITIVE && !number.is_zero()) {
            self.obstacle("a number lies outside the range of a double".to_owned());
        }
        let is_whole = number.is_integer() && size <= self.largest_integer();
        let point = match is_whole || digits.contains(['.', 'e', 'E']) {
            true => "",
            false => self.language.pick([".", "", ".0"]),
        };
        let code = Code {
            whole: (is_whole && self.language != Language::R).then_some(size),
            ..Code::atom(format!("{digits}{point}"))
        };
        if written.starts_with('-') {
            self.negated(code)
        } else {
            code
        }
    }

    /// A fraction, or a multiple of one, whose parts do not fit a double, though its value does.
    pub(super) fn huge_fraction(&mut self, expr: &Expr) -> Option<Code> {
        let [mut numerator, denominator] = expr.arguments(sym::Divide)?;
        let denominator_digits = denominator.integer()?.digits();
        let mut factors = Vec::new();
        while let Some([first, last]) = numerator.arguments(sym::Times) {
            crate::halt::check_items(factors.len());
            factors.push(last);
            numerator = first;
        }
        if numerator.integer()?.digits().max(denominator_digits) <= f64::MAX_10_EXP as u64 {
            return None;
        }
        let value = numeric::to_f64(&Expr::call(sym::Divide, [numerator, denominator]))
            .filter(|value| value.is_normal())?;
        let coefficient = Expr::parse_number(&format!("{value:e}"))?;
        let product = factors.into_iter().rfold(coefficient, |product, factor| {
            Expr::call(sym::Times, [product, factor])
        });
        Some(self.code(&product))
    }

    pub(super) fn name(&mut self, name: Symbol) -> Code {
        let spellings = match name {
            sym::True => ["1", "TRUE", "True"],
            sym::False => ["0", "FALSE", "False"],
            // `M_PI` is not standard C.
            sym::Pi => ["3.141592653589793", "pi", "np.pi"],
            sym::Infinity => ["INFINITY", "Inf", "np.inf"],
            sym::Undefined => ["NAN", "NaN", "np.nan"],
            sym::I => ["I", "1i", "1j"],
            sym::gamma => ["0.5772156649015329"; 3],
            sym::Catalan => ["0.915965594177219"; 3],
            sym::GoldenRatio => ["1.618033988749895"; 3],
            _ => {
                let whole = self.integers.contains(&name).then_some(1.0);
                let is_shadowing =
                    self.language == Language::C && functions::is_name_in_c(&name.name());
                return Code {
                    whole,
                    ..Code::atom(self.identifier(name, is_shadowing))
                };
            }
        };
        if name == sym::I && self.language == Language::C {
            self.obstacle("complex numbers need <tgmath.h> in place of <math.h>".to_owned());
        }
        let is_truth = matches!(name, sym::True | sym::False) && self.language == Language::C;
        Code {
            whole: is_truth.then_some(1.0),
            ..Code::atom(self.language.pick(spellings))
        }
    }

    /// A name that the language accepts. Ours have no underscore, so a changed one clashes with no other.
    pub(super) fn identifier(&mut self, name: Symbol, is_taken: bool) -> String {
        let name = name.name();
        let mut spelling = String::new();
        for character in name.chars() {
            match character {
                '\'' => spelling.push_str("_prime"),
                _ if character.is_alphanumeric() => spelling.push(character),
                _ => spelling.push_str(&format!("_{:x}_", u32::from(character))),
            }
        }
        if !spelling.starts_with(char::is_alphabetic) {
            spelling.insert_str(0, "v_");
        }
        if is_taken
            || self
                .language
                .pick(RESERVED)
                .split(' ')
                .any(|word| word == spelling)
        {
            spelling.push('_');
        }
        if spelling != *name {
            self.obstacle(format!(
                "{name} cannot be a name in {}, so it is written {spelling}",
                self.language.name()
            ));
        }
        spelling
    }

    pub(super) fn string(&self, text: &str) -> Code {
        let mut quoted = String::from('"');
        for character in text.chars() {
            match character {
                '"' | '\\' => quoted.extend(['\\', character]),
                '\n' => quoted.push_str("\\n"),
                // Two question marks may begin a trigraph.
                '?' if self.language == Language::C && quoted.ends_with('?') => {
                    quoted.push_str("\\?")
                }
                _ if character.is_ascii_control() => {
                    quoted.push_str(&format!("\\{:03o}", u32::from(character)))
                }
                _ => quoted.push(character),
            }
        }
        Code::atom(quoted + "\"")
    }
}
