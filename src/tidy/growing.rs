//! Long sums and products that grow at their end, as in `s := s+term`, without being tidied again as a whole.
//!
//! For the latest few, the fingerprints of their terms or bases are kept. A part whose fingerprint is new is like none
//! of them, so it goes where tidying the whole would put it.

use std::cell::RefCell;
use std::mem::ManuallyDrop;

use rustc_hash::FxHashSet;

use crate::expr::memo::{self, Memo};
use crate::expr::{Expr, Symbol};

/// A shorter one is tidied whole.
pub(super) const SHORTEST: usize = 8;
/// How large a part may be, on average, to be watched for changes.
const WATCHED_PER_PART: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A sum that starts with an added term.
    Added,
    /// A sum such as `7-x+y`.
    NumberFirst,
    /// A sum such as `-x-y-7`, in which an added term would go first.
    Subtracted,
    Product,
}

pub(super) struct Chain {
    pub kind: Kind,
    fingerprints: FxHashSet<u64>,
}

thread_local! {
    // It has no destructor, since the table of names may end first.
    static CHAINS: RefCell<ManuallyDrop<Memo<Chain>>> = RefCell::default();
}

impl Chain {
    /// Remembers a result that was tidied whole.
    pub fn begin(kind: Kind, result: &Expr, fingerprints: FxHashSet<u64>) {
        if memo::watch(result, WATCHED_PER_PART * fingerprints.len()) {
            Self { kind, fingerprints }.put(result);
        }
    }

    pub fn take(expr: &Expr, is_wanted: fn(Kind) -> bool) -> Option<Self> {
        let call = expr.as_call()?;
        let chain = CHAINS.with_borrow_mut(|chains| chains.take(call))?;
        if !is_wanted(chain.kind) {
            chain.put(expr);
            return None;
        }
        Some(chain)
    }

    pub fn put(self, expr: &Expr) {
        if let Expr::Call(call) = expr {
            CHAINS.with_borrow_mut(|chains| chains.put(call, self));
        }
    }

    /// Whether the part is like none before it. If it is not, the chain is of no more use.
    pub fn admits(&mut self, fingerprint: u64, part: &Expr) -> bool {
        self.fingerprints.insert(fingerprint) && memo::watch(part, WATCHED_PER_PART)
    }
}

/// A link of a chain, which reports its changes as the others do.
pub(super) fn link<const N: usize>(head: Symbol, operands: [Expr; N]) -> Expr {
    let link = Expr::call(head, operands);
    memo::watch(&link, N + 1);
    link
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::expr::Expr;
    use crate::testing::Session;

    proptest! {
        #![proptest_config(crate::testing::seeded(150))]

        /// A copy is not remembered, so it is tidied whole.
        #[test]
        fn growing_gives_what_tidying_the_whole_does(
            start in 0..4usize,
            is_sum: bool,
            steps in prop::collection::vec((0..24usize, 0..60i64, 0..10u8), 0..60),
            inverse_share in prop::sample::select(vec![0, 3, 10]),
        ) {
            let mut session = Session::new();
            let mut read = |code: &str| {
                session.run(&format!("part := {code}")).ok();
                session.evaluator().variable(crate::expr::Symbol::new("part")).ok().unwrap()
            };
            let forms = ["K", "-K", "K/7", "K*x^K", "x^K+K", "y^K-x^K", "I*y^K", "K*I", "Sqrt(K)", "0.5*f(K)", "1/(x+K)", "-g(K)", "y^K"];
            let mut grown = read(["1", "7", "-2", "z"][start]);
            for (form, k, inverse) in steps {
                let plain = if is_sum { "h(K)" } else { "x-K" };
                let part = read(&forms.get(form).unwrap_or(&plain).replace('K', &(k + 1).to_string()));
                let combine = |whole: &Expr| match (is_sum, inverse < inverse_share) {
                    (true, false) => whole + &part,
                    (true, true) => whole - &part,
                    (false, false) => whole * &part,
                    (false, true) => whole / &part,
                };
                let expected = combine(&grown.deep_copy());
                grown = combine(&grown);
                prop_assert!(grown == expected);
            }
        }
    }
}
