//! The mappings of `OMDef`, such as `$(_1)_(_2 = 2) | _1^(1/_2)`.
//!
//! `|` separates alternatives, and `_(condition)` guards one. In a template, `$` is the translated function, `_2` the
//! second argument, and `_{3,1}` the first part of the third. A list that is a whole template applies its first item to the rest.

use super::{Dictionary, application};
use crate::expr::{Expr, Symbol, sym};
use crate::halt;

/// A call that is being translated.
pub struct Place<'a> {
    /// What `$` stands for.
    pub function: Expr,
    /// Its arguments are where paths start.
    pub original: &'a Expr,
}

fn alternatives(mapping: &Expr) -> Vec<Expr> {
    let (mut found, mut waiting) = (Vec::new(), vec![mapping.clone()]);
    while let Some(next) = waiting.pop() {
        halt::poll();
        match next.arguments(Symbol::new("|")) {
            Some([first, second]) => waiting.extend([second, first]),
            None => found.push(next),
        }
    }
    found
}

/// The steps of `_2` or `_{3,1}`, counted from 0.
fn as_path(template: &Expr) -> Option<Vec<usize>> {
    let [path] = template.arguments(sym::Blank)?;
    let step = |index: &Expr| usize::try_from(index.small()?).ok()?.checked_sub(1);
    path.items_or_itself().iter().map(step).collect()
}

/// A function on some arguments. Only a name can head a call.
fn call_of(function: &Expr, arguments: &[Expr]) -> Expr {
    match function.symbol() {
        Some(name) => Expr::call(name, arguments.to_vec()),
        None => application([function].into_iter().chain(arguments).cloned()),
    }
}

impl Place<'_> {
    /// The first alternative whose paths all exist and whose condition holds, filled in.
    /// Each part that a path picks goes through `translate`.
    pub fn apply<'d, E>(
        &self,
        mapping: &Expr,
        dictionary: &mut Dictionary<'d, E>,
        translate: fn(&mut Dictionary<'d, E>, &Expr) -> Result<Expr, E>,
    ) -> Result<Option<Expr>, E> {
        for alternative in alternatives(mapping) {
            if alternative
                .any(&mut |part| as_path(part).is_some_and(|path| self.pick(&path).is_none()))
            {
                continue;
            }
            let mut template = alternative.clone();
            if let Some([guarded, condition]) = alternative.arguments(sym::Blank) {
                let mut held = |part: &Expr| {
                    Ok(Expr::call(
                        Symbol::new("Hold"),
                        [translate(dictionary, part)?],
                    ))
                };
                let condition = self.fill(&condition, &mut held)?;
                if !(dictionary.holds)(&condition)? {
                    continue;
                }
                template = guarded;
            }
            let filled = self.fill(&template, &mut |part| translate(dictionary, part))?;
            return Ok(Some(match &filled.children()[..] {
                [function, arguments @ ..] if template.is_list() => call_of(function, arguments),
                _ => filled,
            }));
        }
        Ok(None)
    }

    fn pick(&self, path: &[usize]) -> Option<Expr> {
        let mut part = self.original.clone();
        for &step in path {
            part = part.as_call()?.get(step)?;
        }
        Some(part)
    }

    fn fill<E>(
        &self,
        template: &Expr,
        translate: &mut dyn FnMut(&Expr) -> Result<Expr, E>,
    ) -> Result<Expr, E> {
        let dollar = Symbol::new("$");
        if let Some(part) = as_path(template).and_then(|path| self.pick(&path)) {
            return translate(&part);
        }
        if template.is(dollar) {
            return Ok(self.function.clone());
        }
        let filled = template.try_map(|part| self.fill(part, translate))?;
        Ok(match filled.items_of(dollar) {
            Some(arguments) => call_of(&self.function, &arguments),
            None => filled,
        })
    }
}
