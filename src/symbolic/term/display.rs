//! Terms as text, for tests and for debugging. Users see the trees that `tidy` writes.

use std::fmt::{self, Debug, Formatter};

use super::{Kind, Term};

fn joined(out: &mut Formatter<'_>, parts: &[Term], separator: &str) -> fmt::Result {
    let texts: Vec<_> = parts.iter().map(|part| format!("{part:?}")).collect();
    write!(out, "({})", texts.join(separator))
}

impl Debug for Term {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self.kind() {
            Kind::Number(number) if number.is_integer() && number.sign() >= 0 => {
                write!(out, "{}", number.numer())
            }
            Kind::Number(number) if number.is_integer() => write!(out, "({})", number.numer()),
            Kind::Number(number) => write!(out, "({}/{})", number.numer(), number.denom()),
            Kind::Constant(constant) => write!(out, "{constant:?}"),
            Kind::Symbol(name) => out.write_str(&name.text),
            Kind::Dummy(dummy) => write!(out, "{}#{}", dummy.label, dummy.serial),
            Kind::Sum(..) => joined(out, &self.terms(), "+"),
            Kind::Product(coefficient, _) if self.as_power().exponent.is_one() => joined(
                out,
                &[vec![coefficient.clone().into()], self.children()].concat(),
                "*",
            ),
            Kind::Product(..) => joined(out, &self.children(), "^"),
            Kind::Apply(function, arguments) => {
                out.write_str(function.name)?;
                joined(out, arguments, ",")
            }
            Kind::Unknown(call) => {
                out.write_str(&call.name.text)?;
                if let Some(orders) = call
                    .orders
                    .as_ref()
                    .filter(|orders| orders.iter().any(|order| *order > 0))
                {
                    write!(out, "{orders:?}")?;
                }
                joined(out, &call.arguments, ",")
            }
            Kind::Root(root) => {
                write!(out, "Root{}", root.index)?;
                joined(
                    out,
                    &root
                        .coefficients
                        .iter()
                        .cloned()
                        .map(Term::from)
                        .collect::<Vec<_>>(),
                    ",",
                )
            }
            Kind::Piecewise(pieces) => write!(out, "Piecewise{pieces:?}"),
            Kind::Verbatim(_) => out.write_str("Verbatim"),
        }
    }
}
