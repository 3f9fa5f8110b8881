//! Variables, by shallow binding: each name holds its innermost local, which is visible if no fence lies above it.

use std::mem::{self, ManuallyDrop};
use std::ops::Range;

use super::{Result, fail, push};
use crate::expr::{Expr, Symbol};

#[derive(Default)]
struct Variable {
    /// One more than the index of its innermost local, or 0.
    local: usize,
    /// That of the innermost local.
    value: Option<Expr>,
    global: Option<Expr>,
    /// A global that is still to be evaluated.
    lazy: Option<Expr>,
    is_protected: bool,
}

/// Where a name's variable lies, as an offset in bytes. The table never shrinks, so a slot needs no test of its bounds.
///
/// It is for the scopes that gave it. Compiled code holds slots, and no two evaluators share any code.
#[derive(Clone, Copy)]
pub struct Slot(usize);

impl Slot {
    pub fn name(self) -> Symbol {
        Symbol::at_index(self.0 / size_of::<Variable>())
    }
}

struct Local {
    slot: Slot,
    /// The `Variable::local` that this one hides, and its value.
    hidden: usize,
    hidden_value: Option<Expr>,
    /// It had a value from the start, as a parameter has.
    is_given: bool,
}

#[derive(Default)]
pub struct Scopes {
    /// By the index of the symbol.
    variables: Vec<Variable>,
    locals: Vec<Local>,
    /// How many locals lie behind the nearest fence.
    fence: usize,
}

/// What to go back to on leaving a block or a function.
#[derive(Clone, Copy)]
pub struct Frame {
    height: usize,
    fence: usize,
}

impl Scopes {
    #[inline(always)]
    pub fn slot(&mut self, name: Symbol) -> Slot {
        if name.index() >= self.variables.len() {
            self.make_room(name);
        }
        Slot(name.index() * size_of::<Variable>())
    }

    #[inline(always)]
    fn variable(&self, slot: Slot) -> &Variable {
        debug_assert!(slot.name().index() < self.variables.len());
        // SAFETY: `slot` made room for it.
        unsafe { &*self.variables.as_ptr().byte_add(slot.0) }
    }

    #[inline(always)]
    fn variable_mut(&mut self, slot: Slot) -> &mut Variable {
        debug_assert!(slot.name().index() < self.variables.len());
        // SAFETY: `slot` made room for it.
        unsafe { &mut *self.variables.as_mut_ptr().byte_add(slot.0) }
    }

    fn named(&mut self, name: Symbol) -> &mut Variable {
        let slot = self.slot(name);
        self.variable_mut(slot)
    }

    #[cold]
    fn make_room(&mut self, name: Symbol) {
        self.variables
            .resize_with(name.index() + 1, Variable::default);
    }

    #[inline(always)]
    pub fn get(&self, name: Symbol) -> Option<&Expr> {
        self.visible_value(self.variables.get(name.index())?)
    }

    #[inline(always)]
    pub fn at(&self, slot: Slot) -> Option<&Expr> {
        self.visible_value(self.variable(slot))
    }

    #[inline(always)]
    fn visible_value<'a>(&self, variable: &'a Variable) -> Option<&'a Expr> {
        if variable.local > self.fence {
            return variable.value.as_ref();
        }
        // A jump that is foreseen is quicker than a choice between two addresses, which the load would wait for.
        std::hint::cold_path();
        variable.global.as_ref()
    }

    /// For a name without a value: whether it is neither lazy nor a constant.
    #[inline(always)]
    pub(super) fn stands_for_itself(&self, slot: Slot) -> bool {
        self.variable(slot).lazy.is_none() && !slot.name().is_numerical()
    }

    /// The global value, if any. `None` while it is lazy.
    pub fn settled_global(&self, name: Symbol) -> Option<Option<&Expr>> {
        let Some(variable) = self.variables.get(name.index()) else {
            return Some(None);
        };
        variable.lazy.is_none().then_some(variable.global.as_ref())
    }

    /// The value of a visible local.
    pub fn local(&self, name: Symbol) -> Option<&Expr> {
        let variable = self.variables.get(name.index())?;
        self.get(name).filter(|_| variable.local > self.fence)
    }

    /// Whether it is a parameter of the running function, or a variable of its pattern.
    pub fn is_parameter(&self, name: Symbol) -> bool {
        self.variables.get(name.index()).is_some_and(|variable| {
            variable.local > self.fence && self.locals[variable.local - 1].is_given
        })
    }

    /// The visible local of this name, or else the global, unless that is protected.
    #[inline(always)]
    pub fn place(&mut self, name: Symbol) -> Result<&mut Option<Expr>> {
        let slot = self.slot(name);
        self.place_at(slot)
    }

    #[inline(always)]
    pub fn place_at(&mut self, slot: Slot) -> Result<&mut Option<Expr>> {
        #[cold]
        fn make_plain(variable: &mut Variable, slot: Slot) -> Result<()> {
            if variable.is_protected {
                return refuse(slot.name());
            }
            variable.lazy = None;
            Ok(())
        }
        let fence = self.fence;
        let variable = self.variable_mut(slot);
        if variable.local > fence {
            return Ok(&mut variable.value);
        }
        if variable.is_protected || variable.lazy.is_some() {
            make_plain(variable, slot)?;
        }
        Ok(&mut variable.global)
    }

    /// The machine integer that a variable holds, unless it is protected.
    #[inline(always)]
    pub fn small_mut(&mut self, slot: Slot) -> Option<&mut i64> {
        let fence = self.fence;
        let variable = self.variable_mut(slot);
        let value = match variable.local > fence {
            true => &mut variable.value,
            false if variable.is_protected => return None,
            false => &mut variable.global,
        };
        if let Some(Expr::Int(n)) = value {
            Some(n)
        } else {
            None
        }
    }

    #[inline(always)]
    pub fn set(&mut self, name: Symbol, value: Expr) -> Result<()> {
        let slot = self.slot(name);
        self.set_at(slot, value)
    }

    #[inline(always)]
    pub fn set_at(&mut self, slot: Slot, value: Expr) -> Result<()> {
        // Nothing unwinds here, and so the value can stay in registers.
        let value = ManuallyDrop::new(value);
        let place = match self.place_at(slot) {
            Ok(place) => place,
            Err(error) => {
                ManuallyDrop::into_inner(value).discard();
                return Err(error);
            }
        };
        if let Some(old) = place.replace(ManuallyDrop::into_inner(value)) {
            old.discard();
        }
        Ok(())
    }

    /// Adds a local to the innermost frame.
    #[inline(always)]
    pub fn declare(&mut self, name: Symbol, value: Option<Expr>) {
        let value = ManuallyDrop::new(value);
        let slot = self.slot(name);
        self.declare_at(slot, ManuallyDrop::into_inner(value));
    }

    #[inline(always)]
    pub fn declare_at(&mut self, slot: Slot, value: Option<Expr>) {
        let (position, is_given) = (self.locals.len() + 1, value.is_some());
        let variable = self.variable_mut(slot);
        let local = Local {
            slot,
            hidden: mem::replace(&mut variable.local, position),
            hidden_value: mem::replace(&mut variable.value, value),
            is_given,
        };
        push(&mut self.locals, local);
    }

    #[inline(always)]
    pub fn enter(&mut self, is_fenced: bool) -> Frame {
        let frame = Frame {
            height: self.locals.len(),
            fence: self.fence,
        };
        if is_fenced {
            self.fence = frame.height;
        }
        frame
    }

    #[inline(always)]
    pub fn leave(&mut self, frame: Frame) {
        while self.locals.len() > frame.height {
            // SAFETY: there are more locals than the frame's height.
            let local = ManuallyDrop::new(unsafe { self.locals.pop().unwrap_unchecked() });
            let variable = self.variable_mut(local.slot);
            variable.local = local.hidden;
            let hidden_value = ManuallyDrop::into_inner(local).hidden_value;
            if let Some(value) = mem::replace(&mut variable.value, hidden_value) {
                value.discard();
            }
        }
        self.fence = frame.fence;
    }

    /// The same in a function of its own.
    #[inline(never)]
    fn leave_apart(&mut self, frame: Frame) {
        self.leave(frame);
    }

    /// Ends a frame's locals, of which there are often none, and keeps the fence.
    #[inline(always)]
    pub fn leave_block(&mut self, frame: Frame) {
        if self.locals.len() > frame.height {
            self.leave_apart(Frame {
                fence: self.fence,
                ..frame
            });
        }
    }

    /// The local that hides the one at a position, and so keeps its value.
    fn hider_of(&self, position: usize) -> Option<usize> {
        let mut hider = None;
        let mut next = self.variable(self.locals[position].slot).local - 1;
        while next != position {
            (hider, next) = (Some(next), self.locals[next].hidden - 1);
        }
        hider
    }

    fn value_at(&self, position: usize) -> Option<&Expr> {
        match self.hider_of(position) {
            Some(hider) => self.locals[hider].hidden_value.as_ref(),
            None => self.variable(self.locals[position].slot).value.as_ref(),
        }
    }

    /// The locals that were declared since `frame` began.
    pub(super) fn declared_in(&self, frame: Frame) -> impl Iterator<Item = (Symbol, &Expr)> {
        (frame.height..self.locals.len())
            .filter_map(|at| Some((self.locals[at].slot.name(), self.value_at(at)?)))
    }

    /// The positions of the locals on this side of the fence.
    pub(super) fn visible(&self) -> Range<usize> {
        self.fence..self.locals.len()
    }

    pub(super) fn locals_in(&self, positions: Range<usize>) -> Vec<(Symbol, Option<Expr>)> {
        (positions.start..positions.end.min(self.locals.len()))
            .map(|at| (self.locals[at].slot.name(), self.value_at(at).cloned()))
            .collect()
    }

    pub(super) fn copy_values(&mut self, from: Range<usize>, to: usize) {
        for (from, to) in from.zip(to..) {
            let value = self.value_at(from).cloned();
            match self.hider_of(to) {
                Some(hider) => self.locals[hider].hidden_value = value,
                None => self.variable_mut(self.locals[to].slot).value = value,
            }
        }
    }

    pub(super) fn is_declared_in(&self, frame: Frame, name: Symbol) -> bool {
        self.variables
            .get(name.index())
            .is_some_and(|variable| variable.local > frame.height)
    }

    pub(super) fn set_global(&mut self, name: Symbol, value: Expr) {
        self.named(name).global = Some(value);
    }

    pub fn set_lazy(&mut self, name: Symbol, value: Expr) {
        let variable = self.named(name);
        (variable.global, variable.lazy) = (None, Some(value));
    }

    pub(super) fn take_lazy(&mut self, name: Symbol) -> Option<Expr> {
        self.variables
            .get_mut(name.index())
            .filter(|variable| variable.local <= self.fence)?
            .lazy
            .take()
    }

    /// The value, with a lazy one left unevaluated.
    pub fn peek(&self, name: Symbol) -> Option<&Expr> {
        let lazy = || {
            self.variables
                .get(name.index())
                .filter(|variable| variable.local <= self.fence)?
                .lazy
                .as_ref()
        };
        self.get(name).or_else(lazy)
    }

    pub fn globals(&self) -> impl Iterator<Item = Symbol> {
        let bound = self
            .variables
            .iter()
            .enumerate()
            .filter(|(_, variable)| variable.global.is_some() || variable.lazy.is_some());
        bound.map(|(index, _)| Symbol::at_index(index))
    }

    pub(super) fn forget(&mut self, name: Symbol) {
        *self.named(name) = Variable::default();
    }

    pub fn set_protected(&mut self, name: Symbol, is_protected: bool) {
        self.named(name).is_protected = is_protected;
    }

    pub fn is_protected(&self, name: Symbol) -> bool {
        self.variables
            .get(name.index())
            .is_some_and(|variable| variable.is_protected)
    }

    pub fn check_unprotected(&self, name: Symbol) -> Result<()> {
        if self.is_protected(name) {
            refuse(name)
        } else {
            Ok(())
        }
    }
}

#[cold]
fn refuse<T>(name: Symbol) -> Result<T> {
    fail(format!(
        "{name} is protected, and cannot be changed until UnProtect({name})"
    ))
}
