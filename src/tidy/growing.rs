//! Long sums and products that grow at one end, as in `s := s+term`, without being tidied again as a whole.
//!
//! For the latest few, the fingerprints of their terms or bases are kept. A part whose fingerprint is new is like none
//! of them, so it goes where tidying the whole would put it.
//!
//! A chain leans to the left, so a part in front, or a numerical factor, makes every link new. Such a result only notes its parts, in a [`Row`],
//! and is linked when somebody looks into it.

use std::cell::RefCell;
use std::mem::ManuallyDrop;

use rustc_hash::FxHashSet;

use crate::expr::memo::{self, Memo};
use crate::expr::{Expr, Symbol, deferred, sym};

/// A shorter one is tidied whole.
pub(super) const SHORTEST: usize = 8;
/// A shorter one is tidied whole if a part goes in front.
pub(super) const SHORTEST_DEFERRED: usize = 16;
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
    /// Its parts, if its links are deferred.
    row: Option<Row>,
}

/// The terms of a sum or the factors of a product, in a list whose copies share all but their ends.
#[derive(Clone)]
pub(super) struct Row {
    /// The number, which stands apart.
    pub number: Expr,
    /// `operator(part, rest)`, or an atom at the end.
    links: Expr,
    /// The same for the parts after those, from the last one back.
    appended: Expr,
    last_operator: Option<Symbol>,
    /// Some part divides.
    pub has_divisor: bool,
}

/// Takes the first part off such a list.
fn pop(links: &mut Expr) -> Option<(Symbol, Expr)> {
    let operator = links.head()?;
    let [part, rest] = links.arguments(operator)?;
    *links = rest;
    Some((operator, part))
}

impl Row {
    /// Each part comes with the operator before it.
    pub fn new(number: Expr, parts: Vec<(Symbol, Expr)>) -> Self {
        let mut row = Self {
            number,
            links: sym::Empty.into(),
            appended: sym::Empty.into(),
            last_operator: None,
            has_divisor: false,
        };
        row.prepend(parts);
        row
    }

    pub fn prepend(&mut self, parts: Vec<(Symbol, Expr)>) {
        for (operator, part) in parts.into_iter().rev() {
            if self.links.is_atom() && self.appended.is_atom() {
                self.last_operator = Some(operator);
            }
            self.has_divisor |= operator == sym::Divide;
            self.links = Expr::call(operator, [part, self.links.clone()]);
        }
    }

    pub fn append(&mut self, parts: Vec<(Symbol, Expr)>) {
        for (operator, part) in parts {
            self.last_operator = Some(operator);
            self.has_divisor |= operator == sym::Divide;
            self.appended = Expr::call(operator, [part, self.appended.clone()]);
        }
    }

    /// It does not reach the parts that were appended.
    pub fn pop_front(&mut self) -> Option<(Symbol, Expr)> {
        pop(&mut self.links)
    }

    pub fn last_operator(&self) -> Symbol {
        self.last_operator.expect("a long row has a last part")
    }

    pub fn into_parts(mut self) -> impl Iterator<Item = (Symbol, Expr)> {
        let appended = Vec::from_iter(std::iter::from_fn(|| pop(&mut self.appended)));
        std::iter::from_fn(move || self.pop_front()).chain(appended.into_iter().rev())
    }
}

thread_local! {
    // It has no destructor, since the table of names may end first.
    static CHAINS: RefCell<ManuallyDrop<Memo<Chain>>> = RefCell::default();
}

impl Chain {
    /// Remembers a result that was tidied whole.
    pub fn begin(kind: Kind, result: &Expr, fingerprints: FxHashSet<u64>) {
        if memo::watch(result, WATCHED_PER_PART * fingerprints.len()) {
            let row = None;
            Self {
                kind,
                fingerprints,
                row,
            }
            .put(result);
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

    fn put(self, expr: &Expr) {
        if let Expr::Call(call) = expr {
            CHAINS.with_borrow_mut(|chains| chains.put(call, self));
        }
    }

    /// The parts of the chain, if it is long enough to be deferred. `read` gives them, unless they are noted already.
    pub fn take_row(&mut self, read: impl FnOnce() -> Row) -> Option<Row> {
        let is_long = self.fingerprints.len() >= SHORTEST_DEFERRED;
        is_long.then(|| self.row.take().unwrap_or_else(read))
    }

    /// What `link_up` will make of the row, which must be a call of `head` with so many arguments.
    pub fn defer(
        mut self,
        (head, count): (Symbol, usize),
        row: Row,
        link_up: fn(Row) -> Expr,
    ) -> Expr {
        let budget = WATCHED_PER_PART * self.fingerprints.len();
        self.row = Some(row.clone());
        let whole = deferred::call(head, count, move || {
            let whole = link_up(row.clone());
            memo::watch(&whole, budget);
            let items = whole.items_of(head).filter(|items| items.len() == count);
            items.expect("the top of a chain is known beforehand")
        });
        self.put(&whole);
        whole
    }

    /// Remembers a result that has grown at its end.
    pub fn put_continued(mut self, expr: &Expr) {
        self.row = None;
        self.put(expr);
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
            steps in prop::collection::vec((0..34usize, 0..200i64, 0..10u8, 0..10u8), 0..70),
            front_share in prop::sample::select(vec![0, 5, 10]),
            inverse_share in prop::sample::select(vec![0, 3, 10]),
        ) {
            let mut session = Session::new();
            let mut read = |code: &str| {
                session.run(&format!("part := {code}")).ok();
                session.evaluator().variable(crate::expr::Symbol::new("part")).ok().unwrap()
            };
            let forms = ["K", "-K", "K/7", "K*x^K", "x^K+K", "y^K-x^K", "I*y^K", "K*I", "Sqrt(K)", "0.5*f(K)", "1/(x+K)", "-g(K)", "y^K"];
            let mut grown = read(["1", "7", "-2", "z"][start]);
            let mut expected = grown.clone();
            for (form, k, inverse, front) in steps {
                let plain = if is_sum { "h(K)" } else { "x-K" };
                let part = read(&forms.get(form).unwrap_or(&plain).replace('K', &(k + 1).to_string()));
                let combine = |whole: &Expr| match (is_sum, inverse < inverse_share) {
                    (true, false) if front < front_share => &part + whole,
                    (true, true) if front < front_share => -&part + whole,
                    (false, _) if front < front_share => &part * whole,
                    (true, false) => whole + &part,
                    (true, true) => whole - &part,
                    (false, false) => whole * &part,
                    (false, true) => whole / &part,
                };
                expected = combine(&expected.deep_copy());
                grown = combine(&grown);
                prop_assert!(k % 4 != 0 || grown == expected);
            }
            prop_assert!(grown == expected);
        }
    }
}
