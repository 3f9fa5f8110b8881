//! OpenMath's XML encoding, in both directions.

use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event};

use crate::expr::{Expr, Symbol, sym};
use crate::halt;
use crate::number::Integer;
use crate::syntax::atom_text;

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
/// Stand for symbols that have no function with the same arguments here, until they are applied.
const ROOT: &str = "arith1'root";
const LOGARITHM: &str = "transc1'log";
const DEEPEST_INDENT: usize = 60;

/// The user's own entries: a name, its dictionary, and its name there.
pub struct Dictionary<'a>(pub &'a [[String; 3]]);

impl Dictionary<'_> {
    fn entries(&self) -> impl Iterator<Item = [&str; 3]> {
        let standard = DICTIONARIES.iter().flat_map(|(dictionary, symbols)| {
            let words = symbols.split(' ');
            words
                .clone()
                .step_by(2)
                .zip(words.skip(1).step_by(2))
                .map(|(symbol, name)| [name, dictionary, symbol])
        });
        self.0
            .iter()
            .rev()
            .map(|entry| entry.each_ref().map(String::as_str))
            .chain(standard)
    }

    fn symbol_tag(&self, name: Symbol) -> Option<String> {
        self.entries()
            .find(|entry| *entry[0] == *name.name())
            .map(|[_, dictionary, symbol]| symbol_tag(dictionary, symbol))
    }

    fn write_at(&self, expr: &Expr, depth: usize, out: &mut String) {
        let mut line = |depth: usize, text: &str| {
            halt::check_text(out.len() + text.len());
            out.extend([&"  ".repeat(depth.min(DEEPEST_INDENT)), text, "\n"]);
        };

        let call = match expr {
            Expr::Call(call) => call,
            Expr::Object(object) => return self.write_at(&object.appearance(), depth, out),
            Expr::Symbol(name) => {
                return line(
                    depth,
                    &self
                        .symbol_tag(*name)
                        .unwrap_or_else(|| format!("<OMV name=\"{}\"/>", escape(&*name.name()))),
                );
            }
            Expr::Text(text) => {
                return line(
                    depth,
                    &format!(
                        "<OMSTR>{}</OMSTR>",
                        escape(text.as_str()).replace('\r', "&#13;")
                    ),
                );
            }
            Expr::Short(_) | Expr::Long(_) => {
                return line(depth, &format!("<OMF dec=\"{}\"/>", atom_text(expr)));
            }
            _ => return line(depth, &format!("<OMI>{}</OMI>", atom_text(expr))),
        };
        let mut items = call.items();
        let tag = match (call.head(), items.len()) {
            (sym::Minus, 1) => symbol_tag("arith1", "unary_minus"),
            (sym::Sqrt, 1) => {
                items.push(Expr::Int(2));
                symbol_tag("arith1", "root")
            }
            // The standard's `lambda` can only bind.
            (sym::Lambda, _) => symbol_tag(OWN_DICTIONARY, "Lambda"),
            (head, _) => self
                .symbol_tag(head)
                .unwrap_or_else(|| symbol_tag(OWN_DICTIONARY, &head.name())),
        };
        line(depth, "<OMA>");
        line(depth + 1, &tag);
        call.descend(|| {
            items
                .iter()
                .for_each(|item| self.write_at(item, depth + 1, out))
        });
        out.extend([&"  ".repeat(depth.min(DEEPEST_INDENT)), "</OMA>\n"]);
    }

    pub fn write(&self, expr: &Expr) -> String {
        let mut out = "<OMOBJ>\n".to_owned();
        self.write_at(expr, 1, &mut out);
        out + "</OMOBJ>\n"
    }

    fn element(&self, tag: &BytesStart, text: &str, children: Vec<Expr>) -> Result<Expr, String> {
        let kind = tag.local_name().as_ref().to_owned();
        let attribute = |key: &str| -> Result<String, String> {
            let found = tag
                .try_get_attribute(key)
                .ok()
                .flatten()
                .ok_or_else(|| format!("<{kind}> has no {key}"))?;
            unescape(&found.value)
                .map(String::from)
                .map_err(|error| error.to_string())
        };
        let number = |found: Option<Expr>| {
            found.ok_or_else(|| format!("<{kind}> holds no number of its kind"))
        };
        match (&*kind, &children[..]) {
            ("OMOBJ", [only]) => Ok(only.clone()),
            ("OMI", []) => number(integer(text)),
            ("OMF", []) if let Ok(digits) = attribute("hex") => number(double(&digits)),
            ("OMF", []) => number(decimal(&attribute("dec")?)),
            ("OMV", []) => Ok(Expr::named(&attribute("name")?)),
            ("OMSTR", []) => Ok(Expr::text(text)),
            // Attributes annotate an object, and do not change it.
            ("OMATTR", [_, object]) => Ok(object.clone()),
            ("OMBVAR", _) => Ok(children.into()),
            ("OMBIND", [Expr::Symbol(sym::Lambda), variables, body]) => {
                Ok(Expr::call(sym::Lambda, [variables.clone(), body.clone()]))
            }
            ("OMS", []) => match [attribute("cd")?, attribute("name")?]
                .each_ref()
                .map(String::as_str)
            {
                [OWN_DICTIONARY, name] => Ok(Expr::named(name)),
                ["arith1", "root"] => Ok(Expr::named(ROOT)),
                ["transc1", "log"] => Ok(Expr::named(LOGARITHM)),
                ["nums1", "e"] => Ok(Expr::call(sym::Exp, [Expr::ONE])),
                wanted => {
                    let found = self.entries().find(|entry| entry[1..] == wanted);
                    found.map(|entry| Expr::named(entry[0])).ok_or_else(|| {
                        format!("the symbol {} is unknown; OMDef adds one", wanted.join(":"))
                    })
                }
            },
            ("OMA", [Expr::Symbol(head), arguments @ ..]) => Ok(application(*head, arguments)),
            _ => Err(format!("<{kind}> is not supported, or has the wrong parts")),
        }
    }

    /// The first object in the text, and how many bytes it took.
    pub fn read(&self, text: &str) -> Result<(Expr, usize), String> {
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let mut open: Vec<(BytesStart, String, Vec<Expr>)> = Vec::new();
        loop {
            halt::poll();
            let before = reader.buffer_position() as usize;
            let at = |reason: String| format!("{reason}, at byte {before} of the OpenMath text");
            match reader.read_event().map_err(|error| at(error.to_string()))? {
                Event::Start(tag) if tag.local_name().as_ref() == "OMATP" => {
                    reader
                        .read_to_end(tag.name())
                        .map_err(|error| at(error.to_string()))?;
                    if let Some((.., siblings)) = open.last_mut() {
                        siblings.push(sym::Empty.into());
                    }
                }
                Event::Start(tag) => open.push((tag, String::new(), Vec::new())),
                event @ (Event::Text(_) | Event::GeneralRef(_) | Event::CData(_)) => {
                    let raw = text
                        .get(before..reader.buffer_position() as usize)
                        .unwrap_or_default();
                    let piece = match event {
                        Event::CData(_) => raw
                            .trim_start_matches("<![CDATA[")
                            .trim_end_matches("]]>")
                            .into(),
                        _ => unescape(raw).map_err(|error| at(error.to_string()))?,
                    };
                    if let Some((_, content, _)) = open.last_mut() {
                        content.push_str(&piece);
                    }
                }
                Event::End(_) => {
                    let (tag, content, children) = open
                        .pop()
                        .ok_or_else(|| at("a tag closes that is not open".to_owned()))?;
                    let value = self.element(&tag, &content, children).map_err(at)?;
                    match open.last_mut() {
                        Some((.., siblings)) => siblings.push(value),
                        None => {
                            return Ok((
                                value,
                                text.ceil_char_boundary(reader.buffer_position() as usize),
                            ));
                        }
                    }
                }
                Event::Eof => return Err(at("the object is incomplete".to_owned())),
                _ => {}
            }
        }
    }
}

fn symbol_tag(dictionary: &str, symbol: &str) -> String {
    format!(
        "<OMS cd=\"{}\" name=\"{}\"/>",
        escape(dictionary),
        escape(symbol)
    )
}

/// Decimal digits, or `x` and hexadecimal ones, after any sign. Spaces may stand anywhere.
fn integer(text: &str) -> Option<Expr> {
    let text: String = text.split_whitespace().collect();
    let value = match text.split_once('x') {
        Some((sign @ ("" | "-"), digits)) if !digits.starts_with('-') => {
            Integer::parse(&format!("{sign}{}", digits.to_lowercase()), 16)
        }
        _ => Integer::parse(&text, 10),
    };
    value.map(Expr::from)
}

/// A number in the notation of XML Schema's `double`.
fn decimal(text: &str) -> Option<Expr> {
    match text.trim().trim_start_matches('+') {
        "INF" | "inf" => Some(Expr::INFINITY),
        "-INF" | "-inf" => Some(Expr::call(sym::Minus, [Expr::INFINITY])),
        "NaN" => Some(Expr::UNDEFINED),
        digits => Expr::parse_number(digits),
    }
}

/// The sixteen hexadecimal digits of an IEEE double, as the shortest decimal that stands for it.
fn double(digits: &str) -> Option<Expr> {
    let bits = u64::from_str_radix(digits, 16)
        .ok()
        .filter(|_| digits.len() == 16)?;
    decimal(&format!("{:?}", f64::from_bits(bits)))
}

fn application(head: Symbol, arguments: &[Expr]) -> Expr {
    match (head, arguments) {
        (_, [base, x]) if *head.name() == *LOGARITHM => Expr::call(
            sym::Divide,
            [x, base].map(|part| Expr::call(sym::Ln, [part.clone()])),
        ),
        (_, [x, Expr::Int(2)]) if *head.name() == *ROOT => Expr::call(sym::Sqrt, [x.clone()]),
        (_, [x, degree]) if *head.name() == *ROOT => Expr::call(
            sym::Power,
            [
                x.clone(),
                Expr::call(sym::Divide, [Expr::ONE, degree.clone()]),
            ],
        ),
        (sym::Plus | sym::Times, [first, rest @ ..]) if !rest.is_empty() => {
            rest.iter().fold(first.clone(), |left, right| {
                Expr::call(head, [left, right.clone()])
            })
        }
        (sym::Times, [only]) => only.clone(),
        _ => Expr::call(head, arguments.to_vec()),
    }
}
