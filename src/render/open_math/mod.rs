//! OpenMath, in both directions.
//!
//! An *object* is an expression that mirrors OpenMath's own tree: an atom, or a call of `OMS`, `OMA`, `OMBIND`,
//! `OMBVAR` or `OME`. [`xml`] reads and writes objects, and a [`Dictionary`] translates them.

mod mapping;
pub mod xml;

use crate::expr::{Expr, Symbol, sym};
use crate::halt::stack::deeper;
use mapping::Place;

/// Each dictionary, then its symbols, each with the name that it has here. The first entry for a name is written.
const DICTIONARIES: &[(&str, &str)] = &[
    (
        "arith1",
        "plus + minus - unary_minus - times * divide / power ^ abs Abs gcd Gcd lcm Lcm",
    ),
    (
        "transc1",
        "sin Sin cos Cos tan Tan sec Sec csc Csc cot Cot exp Exp ln Ln arcsin ArcSin arccos ArcCos arctan ArcTan",
    ),
    (
        "transc1",
        "sinh Sinh cosh Cosh tanh Tanh arcsinh ArcSinh arccosh ArcCosh arctanh ArcTanh",
    ),
    (
        "nums1",
        "pi Pi i I infinity Infinity NaN Undefined gamma gamma rational /",
    ),
    // `eq` is an equation, and the standard has nothing for a comparison of structure.
    ("yacas1", "same ="),
    ("relation1", "eq == neq != lt < gt > leq <= geq >="),
    (
        "logic1",
        "true True false False and And or Or not Not implies =>",
    ),
    (
        "complex1",
        "complex_cartesian Complex real Re imaginary Im conjugate Conjugate argument Arg",
    ),
    ("integer1", "factorial ! quotient Div remainder Rem"),
    ("rounding1", "floor Floor ceiling Ceil round Round"),
    ("minmax1", "min Min max Max"),
    ("combinat1", "binomial Bin"),
    ("list1", "list List"),
    ("set1", "set List"),
    ("linalg2", "vector List matrix List matrixrow List"),
    ("linalg1", "determinant Determinant transpose Transpose"),
    ("fns1", "lambda Lambda"),
];
/// For the functions that have no standard symbol.
const OWN_DICTIONARY: &str = "yacas";
/// The elements that hold other objects.
const COMPOUNDS: [&str; 4] = ["OMA", "OMBIND", "OMBVAR", "OME"];

/// What `OMDef` says of one symbol.
#[derive(Clone)]
pub struct Entry {
    /// A name, or an expression that the symbol is only read as.
    pub ours: Expr,
    pub dictionary: String,
    pub name: String,
    /// The mappings for a call that is written, and for an application that is read.
    pub outward: Option<Expr>,
    pub inward: Option<Expr>,
}

/// Translates between expressions and objects. The user's latest entry goes first, and the standard ones last.
pub struct Dictionary<'a, E> {
    pub entries: &'a [Entry],
    /// Decides the conditions of mappings.
    pub holds: &'a mut dyn FnMut(&Expr) -> Result<bool, E>,
}

/// Each standard symbol: our name, its dictionary, and its name there.
fn standard_entries() -> impl Iterator<Item = [&'static str; 3]> {
    DICTIONARIES.iter().flat_map(|(dictionary, symbols)| {
        let words = symbols.split(' ');
        let pairs = words.clone().step_by(2).zip(words.skip(1).step_by(2));
        pairs.map(|(symbol, name)| [name, dictionary, symbol])
    })
}

fn symbol(dictionary: &str, name: &str) -> Expr {
    Expr::call(Symbol::new("OMS"), [dictionary, name].map(Expr::text))
}

/// The dictionary and the name of an `OMS`.
fn as_symbol(object: &Expr) -> Option<[String; 2]> {
    let [dictionary, name] = object.arguments(Symbol::new("OMS"))?;
    Some([dictionary.as_text()?.to_owned(), name.as_text()?.to_owned()])
}

fn application(parts: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::call(Symbol::new("OMA"), Vec::from_iter(parts))
}

fn is_compound(head: Symbol) -> bool {
    COMPOUNDS.contains(&&*head.name())
}

impl<'a, E> Dictionary<'a, E> {
    fn entry_for(&self, name: Symbol) -> Option<&'a Entry> {
        self.entries.iter().rfind(|entry| entry.ours.is(name))
    }

    fn symbol_for(&self, name: Symbol) -> Option<Expr> {
        if let Some(entry) = self.entry_for(name) {
            return Some(symbol(&entry.dictionary, &entry.name));
        }
        let name = name.name();
        let [_, dictionary, theirs] = standard_entries().find(|[ours, ..]| *ours == &*name)?;
        Some(symbol(dictionary, theirs))
    }

    /// The object that stands for an expression.
    pub fn encode(&mut self, expr: &Expr) -> Result<Expr, E> {
        let call = match expr {
            Expr::Call(call) => call,
            Expr::Object(object) => return deeper(|| self.encode(&object.appearance())),
            Expr::Symbol(name) => return Ok(self.symbol_for(*name).unwrap_or(expr.clone())),
            _ => return Ok(expr.clone()),
        };
        if as_symbol(expr).is_some() {
            return Ok(expr.clone());
        }
        if is_compound(call.head()) {
            return expr.try_map(|part| self.encode(part));
        }
        let entry = self.entry_for(call.head());
        if let Some(entry) = entry
            && let Some(outward) = &entry.outward
            && let Some(mapped) = self.map_outward(entry, outward, expr)?
        {
            return call.descend(|| self.encode(&mapped));
        }
        let mut items = expr.try_map(|part| self.encode(part))?.children();
        let function = match (call.head(), items.len()) {
            (sym::Minus, 1) => symbol("arith1", "unary_minus"),
            (sym::Sqrt, 1) if entry.is_none() => {
                items.push(Expr::Int(2));
                symbol("arith1", "root")
            }
            // The standard's `lambda` can only bind.
            (sym::Lambda, _) => symbol(OWN_DICTIONARY, "Lambda"),
            (head, _) => self
                .symbol_for(head)
                .unwrap_or_else(|| symbol(OWN_DICTIONARY, &head.name())),
        };
        Ok(application([function].into_iter().chain(items)))
    }

    fn map_outward(
        &mut self,
        entry: &Entry,
        outward: &Expr,
        call: &Expr,
    ) -> Result<Option<Expr>, E> {
        let place = Place {
            function: symbol(&entry.dictionary, &entry.name),
            original: call,
        };
        place.apply(outward, self, |_, part| Ok(part.clone()))
    }

    fn entry_of(&self, object: &Expr) -> Option<&'a Entry> {
        let [dictionary, name] = as_symbol(object)?;
        let is_it = |entry: &&Entry| entry.dictionary == dictionary && entry.name == name;
        self.entries.iter().rfind(is_it)
    }

    /// What an `OMS` means here, if it is known.
    fn meaning(&self, object: &Expr) -> Option<Expr> {
        if let Some(entry) = self.entry_of(object) {
            return Some(entry.ours.deep_copy());
        }
        let [dictionary, name] = as_symbol(object)?;
        match [&*dictionary, &*name] {
            [OWN_DICTIONARY, name] => Some(Expr::named(name)),
            ["nums1", "e"] => Some(Expr::call(sym::Exp, [Expr::ONE])),
            theirs => {
                let [ours, ..] = standard_entries().find(|entry| entry[1..] == theirs)?;
                Some(Expr::named(ours))
            }
        }
    }

    /// The expression that an object stands for. What has no meaning here stays an object, and is written back as it came.
    pub fn decode(&mut self, object: &Expr) -> Result<Expr, E> {
        let Some(head) = object.head().filter(|&head| is_compound(head)) else {
            return Ok(self.meaning(object).unwrap_or(object.clone()));
        };
        let is_application = &*head.name() == "OMA";
        if is_application && let Some(mapped) = deeper(|| self.map_inward(object))? {
            return Ok(mapped);
        }
        let decoded = object.try_map(|part| self.decode(part))?;
        Ok(match &decoded.children()[..] {
            [function, arguments @ ..] if is_application => applied(function, arguments),
            [Expr::Symbol(sym::Lambda), variables, body] if &*head.name() == "OMBIND" => {
                Expr::call(sym::Lambda, [variables.children().into(), body.clone()])
            }
            _ => decoded,
        })
    }

    fn map_inward(&mut self, object: &Expr) -> Result<Option<Expr>, E> {
        let parts = object.children();
        let Some((function, arguments)) = parts.split_first() else {
            return Ok(None);
        };
        let Some(Entry {
            ours,
            inward: Some(inward),
            ..
        }) = self.entry_of(function)
        else {
            return Ok(None);
        };
        let place = Place {
            function: ours.clone(),
            original: &Expr::list(arguments.to_vec()),
        };
        place.apply(inward, self, Self::decode)
    }
}

/// A function on its arguments, all decoded.
fn applied(function: &Expr, arguments: &[Expr]) -> Expr {
    let theirs = as_symbol(function);
    let theirs = theirs
        .as_ref()
        .map(|names| names.each_ref().map(String::as_str));
    let ln = |part: &Expr| Expr::call(sym::Ln, [part.clone()]);
    match (theirs, function.symbol(), arguments) {
        (Some(["transc1", "log"]), _, [base, x]) => Expr::call(sym::Divide, [ln(x), ln(base)]),
        (Some(["arith1", "root"]), _, [x, Expr::Int(2)]) => Expr::call(sym::Sqrt, [x.clone()]),
        (Some(["arith1", "root"]), _, [x, degree]) => {
            let exponent = Expr::call(sym::Divide, [Expr::ONE, degree.clone()]);
            Expr::call(sym::Power, [x.clone(), exponent])
        }
        (_, Some(head @ (sym::Plus | sym::Times)), [first, rest @ ..]) if !rest.is_empty() => {
            let join = |left, right: &Expr| Expr::call(head, [left, right.clone()]);
            rest.iter().fold(first.clone(), join)
        }
        (_, Some(sym::Times), [only]) => only.clone(),
        (_, Some(head), _) => Expr::call(head, arguments.to_vec()),
        _ => application([function].into_iter().chain(arguments).cloned()),
    }
}
