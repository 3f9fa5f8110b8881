//! The expression tree and symbols: equality, order, substitution.

mod association;
mod atom;
pub mod binding;
mod call;
mod compare;
pub mod deferred;
mod items;
pub mod keyed;
mod matrix;
pub mod memo;
mod object;
pub mod sort;
mod source;
mod symbol;
pub mod tags;
mod text;
mod walk;

use std::cell::OnceCell;
use std::mem::{ManuallyDrop, forget};
use std::rc::Rc;

pub use association::Association;
pub use atom::{Ancestry, DecimalAtom, Formula, PlainDecimal, Recipe};
pub use call::Call;
pub use items::Items;
pub use object::Object;
pub use source::{Source, Span};
pub use symbol::{Symbol, sym};
pub use text::Text;

use crate::halt;
use crate::number::{Big, Decimal, Floating, Guarded, Integer, Rational, Scaled, Short};

/// Two words, and cheap to clone. A clone of a call is an alias: it sees changes made in place.
pub enum Expr {
    Int(i64),
    Symbol(Symbol),
    /// A decimal that fits in a word.
    Short(Short),
    Call(Rc<Call>),
    Big(Rc<Big>),
    /// Any other decimal.
    Long(Rc<DecimalAtom>),
    Text(Rc<Text>),
    Object(Rc<Object>),
}

/// It stands in for the value behind an `Rc`, of which only the count of owners is touched.
type AnyShared = usize;

// The two counts lie just before each kind of value, since none is aligned more widely than they are together.
const _: () =
    assert!(align_of::<(Call, Big, DecimalAtom, Text, Object)>() <= 2 * size_of::<usize>());

impl Clone for Expr {
    #[inline(always)]
    fn clone(&self) -> Self {
        if let Some(owners) = self.owners() {
            forget(Rc::clone(&owners));
        }
        // SAFETY: the copy has been counted as an owner.
        unsafe { std::ptr::read(self) }
    }
}

impl Expr {
    #[inline(always)]
    pub fn is_inline(&self) -> bool {
        matches!(self, Self::Int(_) | Self::Symbol(_) | Self::Short(_))
    }

    /// The count of its owners, by the same instructions for every kind. It must never be the last to be dropped.
    #[inline(always)]
    fn owners(&self) -> Option<ManuallyDrop<Rc<AnyShared>>> {
        let shared: *const AnyShared = match self {
            Self::Int(_) | Self::Symbol(_) | Self::Short(_) => return None,
            Self::Call(call) => Rc::as_ptr(call).cast(),
            Self::Big(n) => Rc::as_ptr(n).cast(),
            Self::Long(decimal) => Rc::as_ptr(decimal).cast(),
            Self::Text(text) => Rc::as_ptr(text).cast(),
            Self::Object(object) => Rc::as_ptr(object).cast(),
        };
        // SAFETY: it comes from a live `Rc` whose counts lie at the same place, and is never read or freed as this type.
        Some(ManuallyDrop::new(unsafe { Rc::from_raw(shared) }))
    }

    /// Drops a value. That takes no jump and no call, unless it is the last owner.
    #[inline(always)]
    pub fn discard(self) {
        #[inline(never)]
        fn drop_last(value: Expr) {
            match value {
                Expr::Call(call) => drop(call),
                other => drop(other),
            }
        }
        let value = ManuallyDrop::new(self);
        match value.owners() {
            None => {}
            Some(owners) if Rc::strong_count(&owners) > 1 => drop(ManuallyDrop::into_inner(owners)),
            Some(_) => drop_last(ManuallyDrop::into_inner(value)),
        }
    }

    /// The value, which leaves a zero in its place.
    #[inline(always)]
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::ZERO)
    }

    /// Leaves zeros, which need no dropping.
    #[inline(always)]
    pub fn discard_all(values: &mut [Self]) {
        for value in values {
            if !value.is_inline() {
                value.take().discard();
            }
        }
    }

    pub const TRUE: Self = Self::Symbol(sym::True);
    pub const FALSE: Self = Self::Symbol(sym::False);
    pub const ZERO: Self = Self::Int(0);
    pub const ONE: Self = Self::Int(1);
    pub const PI: Self = Self::Symbol(sym::Pi);
    pub const INFINITY: Self = Self::Symbol(sym::Infinity);
    pub const UNDEFINED: Self = Self::Symbol(sym::Undefined);

    #[inline]
    pub fn call(head: Symbol, items: impl Into<Items>) -> Self {
        halt::poll();
        Self::call_unpolled(head, items.into())
    }

    /// The same with no look for an interrupt, for code that polls by itself and must not halt.
    #[inline(always)]
    pub fn call_unpolled(head: Symbol, items: Items) -> Self {
        Self::Call(Rc::new(Call::unpolled(head, items, None)))
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::call(sym::List, items.into_iter().collect::<Items>())
    }

    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(Rc::new(Text::new(text.into())))
    }

    /// The string of one character, which is made only once if that is ASCII.
    #[inline]
    pub fn character(character: char) -> Self {
        thread_local! {
            static ASCII: [OnceCell<ManuallyDrop<Rc<Text>>>; 128] = const { [const { OnceCell::new() }; 128] };
        }
        let make = || Rc::new(Text::of(character.encode_utf8(&mut [0; 4])));
        Self::Text(ASCII.with(|known| match known.get(character as usize) {
            Some(text) => Rc::clone(text.get_or_init(|| ManuallyDrop::new(make()))),
            None => make(),
        }))
    }

    pub fn named(name: &str) -> Self {
        Self::Symbol(Symbol::new(name))
    }

    pub fn fraction(numer: i64, denom: i64) -> Self {
        Rational::of(numer, denom).into()
    }

    /// The number that the text spells, which may have a minus sign. A decimal keeps its spelling.
    pub fn parse_number(text: &str) -> Option<Self> {
        if let Some(integer) = Integer::parse(text, 10) {
            return Some(integer.into());
        }
        let value = Decimal::parse(text)?;
        Some(match Short::of(&value) {
            Some(short) if value.to_string() == text => Self::Short(short),
            short => Self::from(PlainDecimal {
                spelling: Some(text.into()),
                short,
                ..PlainDecimal::new(value)
            }),
        })
    }

    #[inline]
    pub fn as_call(&self) -> Option<&Rc<Call>> {
        if let Self::Call(call) = self {
            Some(call)
        } else {
            None
        }
    }

    #[inline]
    pub fn symbol(&self) -> Option<Symbol> {
        if let Self::Symbol(symbol) = self {
            Some(*symbol)
        } else {
            None
        }
    }

    #[inline]
    pub fn is(&self, symbol: Symbol) -> bool {
        self.symbol() == Some(symbol)
    }

    #[inline]
    pub fn truth(&self) -> Option<bool> {
        match self {
            Self::Symbol(sym::True) => Some(true),
            Self::Symbol(sym::False) => Some(false),
            _ => None,
        }
    }

    #[inline]
    pub fn head(&self) -> Option<Symbol> {
        self.as_call().map(|call| call.head())
    }

    #[inline]
    pub fn has_head(&self, head: Symbol) -> bool {
        self.head() == Some(head)
    }

    #[inline]
    pub fn is_list(&self) -> bool {
        self.has_head(sym::List)
    }

    /// Most of mathematics works on each of their parts.
    pub fn is_list_or_equation(&self) -> bool {
        matches!(self.head(), Some(sym::List | sym::Equation))
    }

    /// A call whose arguments wait to be worked out. It is a list or a long chain, and a look at them may take a while.
    #[inline]
    pub fn is_deferred(&self) -> bool {
        self.as_call().is_some_and(|call| !call.is_worked_out())
    }

    /// The items of a list. Anything else counts as a list of one.
    pub fn items_or_itself(&self) -> Items {
        self.items_of(sym::List)
            .unwrap_or_else(|| [self.clone()].into())
    }

    /// The head and the arguments, as they are now.
    #[inline]
    pub fn parts(&self) -> Option<(Symbol, Items)> {
        self.as_call().map(|call| (call.head(), call.items()))
    }

    /// The arguments of a call of `head`.
    #[inline]
    pub fn items_of(&self, head: Symbol) -> Option<Items> {
        self.as_call()
            .filter(|call| call.head() == head)
            .map(|call| call.items())
    }

    /// The arguments of a call of `head` that has exactly `N`.
    #[inline]
    pub fn arguments<const N: usize>(&self, head: Symbol) -> Option<[Self; N]> {
        let is_meant = |call: &&Rc<Call>| call.head() == head && call.len() == N;
        let call = self.as_call().filter(is_meant)?;
        <&[Self; N]>::try_from(&**call.borrow()).ok().cloned()
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self {
            Some(text.as_str())
        } else {
            None
        }
    }

    /// A string with what is known of its characters.
    #[inline]
    pub fn characters(&self) -> Option<&Text> {
        if let Self::Text(text) = self {
            Some(text)
        } else {
            None
        }
    }

    /// What a name or a string says.
    pub fn name(&self) -> Option<Symbol> {
        self.symbol()
            .or_else(|| self.as_text().inspect(|_| halt::poll()).map(Symbol::new))
    }

    #[inline]
    pub fn small(&self) -> Option<i64> {
        if let Self::Int(n) = self {
            Some(*n)
        } else {
            None
        }
    }

    #[inline]
    pub fn integer(&self) -> Option<Integer> {
        match self {
            Self::Int(n) => Some(Integer::Small(*n)),
            Self::Big(n) => Some(Integer::Big(n.clone())),
            _ => None,
        }
    }

    /// The value of an integer, or of a quotient of two.
    pub fn rational(&self) -> Option<Rational> {
        let Self::Call(call) = self else {
            return self.integer().map(Rational::from);
        };
        let [numer, denom] = self.arguments(sym::Divide)?;
        let (numer, denom) = (
            numer.integer()?,
            denom.integer().filter(|denom| !denom.is_zero())?,
        );
        Some(if call.is_in_lowest_terms() {
            Rational::reduced(numer, denom)
        } else {
            Rational::new(numer, denom)
        })
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Int(_) | Self::Big(_))
    }

    /// An integer or a decimal. A fraction is a call.
    #[inline]
    pub fn is_number(&self) -> bool {
        matches!(self, Self::Int(_) | Self::Big(_)) || self.is_decimal()
    }

    #[inline]
    pub fn is_decimal(&self) -> bool {
        matches!(self, Self::Short(_) | Self::Long(_))
    }

    /// A decimal that stands for nothing but itself.
    pub fn is_plain_decimal(&self) -> bool {
        self.is_decimal() && self.recipe().is_none()
    }

    /// What a decimal inside `N` stands for.
    #[inline]
    pub fn recipe(&self) -> Option<&Recipe> {
        match self {
            Self::Long(decimal) if let DecimalAtom::Tracked(recipe) = &**decimal => Some(recipe),
            _ => None,
        }
    }

    /// A plain decimal that is not inline.
    #[inline]
    pub fn long_decimal(&self) -> Option<&PlainDecimal> {
        match self {
            Self::Long(decimal) if let DecimalAtom::Plain(plain) = &**decimal => Some(plain),
            _ => None,
        }
    }

    #[inline]
    pub fn is_atom(&self) -> bool {
        !matches!(self, Self::Call(_) | Self::Object(_))
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.number_sign() == Some(0)
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        self.is_number() && *self == Self::ONE
    }

    /// The sign of an integer or a decimal.
    #[inline]
    pub fn number_sign(&self) -> Option<i64> {
        match self {
            Self::Int(n) => Some(n.signum()),
            Self::Short(decimal) => Some(decimal.sign()),
            Self::Long(decimal) => Some(decimal.sign()),
            _ => self.integer().map(|n| n.sign()),
        }
    }

    /// The value of an integer, or of a decimal as it is shown.
    pub fn decimal(&self) -> Option<Decimal> {
        match self {
            Self::Short(decimal) => Some(decimal.shown().into()),
            Self::Long(decimal) => Some(decimal.value().clone()),
            _ => self.integer().map(Decimal::from),
        }
    }

    /// A decimal with its guard digits, if it has any.
    pub fn guarded(&self) -> Option<Guarded> {
        match self {
            Self::Short(decimal) => decimal.guarded(),
            _ => self.long_decimal()?.guarded.clone(),
        }
    }

    /// An integer or a decimal as arithmetic at so many digits takes it. Guard digits of a lower precision do not count.
    pub fn operand(&self, digits: u64) -> Option<Decimal> {
        match self.guarded() {
            Some(guarded) if guarded.digits >= digits => Some(guarded.value),
            _ => self.decimal(),
        }
    }

    /// [`Self::operand`] at the usual precision, if a float holds it.
    #[inline(always)]
    pub fn floating(&self) -> Option<Floating> {
        match self {
            Self::Short(decimal) => decimal.floating(),
            Self::Int(n) => Floating::of_integer(*n),
            _ => self.long_decimal()?.short?.floating(),
        }
    }

    /// [`Self::operand`] in machine integers, if it fits and has no recipe.
    #[inline(always)]
    pub fn short_operand(&self, digits: u64) -> Option<Scaled> {
        match self {
            Self::Short(decimal) => Some(decimal.operand(digits)),
            Self::Int(n) => Scaled::new(*n, 0),
            _ => {
                let plain = self.long_decimal().filter(|plain| plain.guarded.is_none());
                Scaled::of(&plain?.value)
            }
        }
    }

    /// [`Self::decimal`] in machine integers, if it fits.
    #[inline(always)]
    pub fn short_value(&self) -> Option<Scaled> {
        match self {
            Self::Short(decimal) => Some(decimal.shown()),
            Self::Int(n) => Scaled::new(*n, 0),
            _ if let Some(recipe) = self.recipe() => recipe.short_value(),
            _ => Scaled::of(&self.long_decimal()?.value),
        }
    }
}

impl From<i64> for Expr {
    #[inline]
    fn from(n: i64) -> Self {
        Self::Int(n)
    }
}

impl From<usize> for Expr {
    #[inline]
    fn from(n: usize) -> Self {
        Integer::from(n).into()
    }
}

impl From<bool> for Expr {
    #[inline]
    fn from(truth: bool) -> Self {
        Self::Symbol(if truth { sym::True } else { sym::False })
    }
}

impl From<Symbol> for Expr {
    #[inline]
    fn from(symbol: Symbol) -> Self {
        Self::Symbol(symbol)
    }
}

impl From<Integer> for Expr {
    #[inline]
    fn from(n: Integer) -> Self {
        match n {
            Integer::Small(n) => Self::Int(n),
            Integer::Big(n) => Self::Big(n),
        }
    }
}

impl From<Rational> for Expr {
    fn from(value: Rational) -> Self {
        let numer = value.numer().clone().into();
        if value.is_integer() {
            numer
        } else {
            Self::Call(Rc::new(Call::fraction(numer, value.denom().clone().into())))
        }
    }
}

impl From<Decimal> for Expr {
    fn from(value: Decimal) -> Self {
        halt::poll();
        match Short::of(&value) {
            Some(short) => Self::Short(short),
            None => PlainDecimal::new(value).into(),
        }
    }
}

impl From<Guarded> for Expr {
    fn from(guarded: Guarded) -> Self {
        let shown = guarded.shown();
        if shown == guarded.value {
            return shown.into();
        }
        halt::poll();
        match Short::of_guarded(&guarded) {
            Some(short) => Self::Short(short),
            None => Self::from(PlainDecimal {
                guarded: Some(guarded),
                ..PlainDecimal::new(shown)
            }),
        }
    }
}

impl From<PlainDecimal> for Expr {
    fn from(plain: PlainDecimal) -> Self {
        Self::Long(Rc::new(DecimalAtom::Plain(plain)))
    }
}

impl From<Recipe> for Expr {
    #[inline(always)]
    fn from(recipe: Recipe) -> Self {
        Self::Long(Rc::new(DecimalAtom::Tracked(recipe)))
    }
}

impl From<Text> for Expr {
    #[inline]
    fn from(text: Text) -> Self {
        Self::Text(Rc::new(text))
    }
}

impl From<String> for Expr {
    fn from(text: String) -> Self {
        Self::text(text)
    }
}

impl From<Object> for Expr {
    fn from(object: Object) -> Self {
        Self::Object(Rc::new(object))
    }
}

impl<T: Into<Expr>> From<Vec<T>> for Expr {
    fn from(items: Vec<T>) -> Self {
        halt::check_items(items.len());
        let items: Vec<Self> = items.into_iter().map(Into::into).collect();
        Self::call(sym::List, items)
    }
}
