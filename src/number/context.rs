//! The working precision. Like a floating-point unit's mode, it belongs to the thread.

use std::cell::Cell;

/// The most digits that a decimal may have.
pub const MAX_DIGITS: u64 = 10_000_000;

#[derive(Clone, Copy, PartialEq)]
pub struct Context {
    pub digits: u64,
    /// Inside `N`: constants become decimals.
    pub is_numeric: bool,
    /// The work is exact, but its result will become decimals. So an algorithm may give a close fraction.
    pub will_round: bool,
}

impl Context {
    pub const DEFAULT: Self = Self {
        digits: 10,
        is_numeric: false,
        will_round: false,
    };
}

thread_local! {
    static CONTEXT: Cell<Context> = const { Cell::new(Context::DEFAULT) };
    /// What [`is_usual`] tells, in one load.
    static IS_USUAL: Cell<bool> = const { Cell::new(true) };
}

#[inline(always)]
pub fn get() -> Context {
    CONTEXT.try_with(Cell::get).unwrap_or(Context::DEFAULT)
}

pub fn set(context: Context) {
    CONTEXT.set(context);
    IS_USUAL.set(context.digits == Context::DEFAULT.digits && !context.is_numeric);
}

/// Whether this is outside `N`, at the precision of the start.
#[inline(always)]
pub fn is_usual() -> bool {
    IS_USUAL.try_with(Cell::get).unwrap_or(false)
}

#[inline(always)]
pub fn digits() -> u64 {
    get().digits
}

#[inline(always)]
pub fn is_numeric() -> bool {
    get().is_numeric
}

/// Runs `work` under another context, which ends with it even if it halts.
pub fn within<T>(context: Context, work: impl FnOnce() -> T) -> T {
    struct Restore(Context);
    impl Drop for Restore {
        fn drop(&mut self) {
            set(self.0);
        }
    }
    let _restore = Restore(get());
    set(context);
    work()
}

/// Runs `work` as if outside `N`.
pub fn exactly<T>(work: impl FnOnce() -> T) -> T {
    within(
        Context {
            is_numeric: false,
            ..get()
        },
        work,
    )
}
