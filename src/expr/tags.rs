//! Values that a program attaches to calls, unseen by everything but the function that asks for them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Call, Expr};

struct Tagged {
    /// While it is held here, no other call can have its address.
    call: Rc<Call>,
    tag: Expr,
}

#[derive(Default)]
pub struct Tags {
    by_address: FxHashMap<*const Call, Tagged>,
    /// How many were left after the last sweep.
    survivors: usize,
}

impl Tags {
    /// A copy of the call that carries the tag.
    pub fn attach(&mut self, original: &Call, tag: Expr) -> Expr {
        if self.by_address.len() > 2 * self.survivors {
            self.by_address
                .retain(|_, tagged| Rc::strong_count(&tagged.call) > 1);
            self.survivors = self.by_address.len();
        }
        let call = Rc::new(Call::new(original.head(), original.items(), None));
        let copy = Expr::Call(call.clone());
        self.by_address
            .insert(Rc::as_ptr(&call), Tagged { call, tag });
        copy
    }

    pub fn get(&self, value: &Expr) -> Option<Expr> {
        Some(
            self.by_address
                .get(&Rc::as_ptr(value.as_call()?))?
                .tag
                .clone(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tag_lasts_as_long_as_its_call() {
        let (mut tags, plain) = (Tags::default(), Expr::list([Expr::ONE]));
        let kept = tags.attach(plain.as_call().unwrap(), Expr::PI);
        for _ in 0..1000 {
            tags.attach(plain.as_call().unwrap(), Expr::ZERO);
        }
        assert!(tags.get(&kept) == Some(Expr::PI) && tags.get(&plain).is_none());
        assert!(tags.by_address.len() < 10);
    }
}
