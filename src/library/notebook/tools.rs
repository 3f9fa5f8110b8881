//! Tools for people who write rules.

use crate::eval::RewriteRule;
use crate::library::language::rewriting::read_rules;
use crate::library::prelude::*;

/// The statement that assumes again what is assumed now, if anything is.
fn assumptions(ev: &Evaluator) -> Option<Expr> {
    let conditions = ev.assumptions.written();
    (!conditions.is_empty()).then(|| Expr::call(Symbol::new("Assume"), conditions))
}

functions! { "Rewriting and sessions", ev;
    /// Applies local rules until nothing changes, like `/::`, but sums and products match in any order and in part.
    /// Inside a pattern's call, a last variable takes all the terms or factors that are left. An undecided condition counts as false.
    /// Rewrite(a*b*c, {c*a <- z}) ==> b*z
    fn Rewrite(expr: Expr, rules: Code) {
        let rules = read_rules(ev, &rules, RewriteRule::new)?;
        ev.rewrite_in_any_order(&expr, &rules)?
    }

    /// Writes your variables, rules, operators and assumptions to a file, from which `Load` restores them.
    /// [ f := TmpFile(); a := Hold(1+1); Save(f); Clear(a); Load(f); a; ] ==> 1+1
    fn Save(file: Str) {
        let assumptions = assumptions(ev);
        let text = ev.snapshot(assumptions.as_slice());
        ev.gate.write(&file, text.as_bytes())?
    }
}
