//! Names that the library has gained since the first release, which programs may have chosen for functions of their own.
//!
//! A user's first definition of such a name hides the library's function altogether. For the older names, the user's
//! rules join the library's.

use super::Evaluator;
use crate::expr::Symbol;

/// Every function of the first release. No name is ever added.
const FIRST_NAMES: &str = include_str!("first_names.txt");

impl Evaluator {
    /// Comes before a user's change to a function, once any table of its rules is loaded.
    pub(super) fn hide_if_newer(&mut self, name: Symbol) {
        let function = self.functions.slot(name);
        if function.is_changed {
            return;
        }
        let is_in_library = !function.bases.is_empty();
        let spelling = name.name();
        if is_in_library && !FIRST_NAMES.split_whitespace().any(|old| old == &*spelling) {
            function.bases.clear();
            function.natives.clear();
            crate::symbolic::functions::hide(name);
        }
        self.operators.withdraw_if_provisional(name);
    }
}

#[test]
fn every_first_name_is_still_a_function() {
    let mut session = crate::testing::Session::new();
    let known: Vec<_> = session.evaluator().functions.names().collect();
    for name in FIRST_NAMES.split_whitespace() {
        assert!(known.contains(&Symbol::new(name)), "{name} is gone");
    }
}
