//! OpenMath's XML encoding of objects.

use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event};

use super::{as_symbol, symbol};
use crate::expr::{Expr, Symbol, sym};
use crate::halt;
use crate::number::Integer;
use crate::syntax::atom_text;

const DEEPEST_INDENT: usize = 60;

pub fn write(object: &Expr) -> String {
    let mut out = "<OMOBJ>\n".to_owned();
    write_at(object, 1, &mut out);
    out + "</OMOBJ>\n"
}

fn write_line(text: &str, depth: usize, out: &mut String) {
    halt::check_text(out.len() + text.len());
    out.extend([&"  ".repeat(depth.min(DEEPEST_INDENT)), text, "\n"]);
}

fn write_at(object: &Expr, depth: usize, out: &mut String) {
    let line = match object {
        _ if let Some([dictionary, name]) = as_symbol(object) => {
            format!(
                "<OMS cd=\"{}\" name=\"{}\"/>",
                escape(dictionary),
                escape(name)
            )
        }
        Expr::Call(call) => {
            write_line(&format!("<{}>", call.head()), depth, out);
            for item in call.items().iter() {
                call.descend(|| write_at(item, depth + 1, out));
            }
            format!("</{}>", call.head())
        }
        Expr::Symbol(name) => format!("<OMV name=\"{}\"/>", escape(&*name.name())),
        Expr::Text(text) => format!(
            "<OMSTR>{}</OMSTR>",
            escape(text.as_str()).replace('\r', "&#13;")
        ),
        Expr::Short(_) | Expr::Long(_) => format!("<OMF dec=\"{}\"/>", atom_text(object)),
        _ => format!("<OMI>{}</OMI>", atom_text(object)),
    };
    write_line(&line, depth, out);
}

/// An element whose end has not come yet.
struct Element<'a> {
    tag: BytesStart<'a>,
    text: String,
    children: Vec<Expr>,
}

impl Element<'_> {
    fn kind(&self) -> String {
        self.tag.local_name().as_ref().to_owned()
    }

    fn attribute(&self, key: &str) -> Result<String, String> {
        let Ok(Some(found)) = self.tag.try_get_attribute(key) else {
            return Err(format!("<{}> has no {key}", self.kind()));
        };
        let value = unescape(&found.value).map_err(|error| error.to_string())?;
        Ok(value.into_owned())
    }

    fn into_object(self) -> Result<Expr, String> {
        let kind = self.kind();
        let number = |found: Option<Expr>| {
            found.ok_or_else(|| format!("<{kind}> holds no number of its kind"))
        };
        match (&*kind, &self.children[..]) {
            ("OMOBJ", [only]) => Ok(only.clone()),
            ("OMI", []) => number(integer(&self.text)),
            ("OMF", []) if let Ok(digits) = self.attribute("hex") => number(double(&digits)),
            ("OMF", []) => number(decimal(&self.attribute("dec")?)),
            ("OMV", []) => Ok(Expr::named(&self.attribute("name")?)),
            ("OMSTR", []) => Ok(Expr::text(self.text)),
            ("OMS", []) => Ok(symbol(&self.attribute("cd")?, &self.attribute("name")?)),
            // Attributes annotate an object, and do not change it.
            ("OMATTR", [_, object]) => Ok(object.clone()),
            ("OMA" | "OME", [_, ..]) | ("OMBIND", [_, _, _]) | ("OMBVAR", _) => {
                Ok(Expr::call(Symbol::new(&kind), self.children))
            }
            _ => Err(format!("<{kind}> is not supported, or has the wrong parts")),
        }
    }
}

/// The first object in the text, and how many bytes it took.
pub fn read(text: &str) -> Result<(Expr, usize), String> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut open = Vec::new();
    loop {
        halt::poll();
        let start = reader.buffer_position() as usize;
        let closed = step(&mut reader, text, &mut open)
            .map_err(|reason| format!("{reason}, at byte {start} of the OpenMath text"))?;
        match (closed, open.last_mut()) {
            (Some(object), Some(parent)) => parent.children.push(object),
            (Some(object), None) => {
                return Ok((
                    object,
                    text.ceil_char_boundary(reader.buffer_position() as usize),
                ));
            }
            (None, _) => {}
        }
    }
}

/// Reads one event, and gives the object that it completes, if any.
fn step<'a>(
    reader: &mut quick_xml::Reader<&'a [u8]>,
    text: &str,
    open: &mut Vec<Element<'a>>,
) -> Result<Option<Expr>, String> {
    let start = reader.buffer_position() as usize;
    let event = reader.read_event().map_err(|error| error.to_string())?;
    let raw = text
        .get(start..reader.buffer_position() as usize)
        .unwrap_or_default();
    match (event, open.last_mut()) {
        (Event::Start(tag), Some(_)) if tag.local_name().as_ref() == "OMATP" => {
            reader
                .read_to_end(tag.name())
                .map_err(|error| error.to_string())?;
            return Ok(Some(sym::Empty.into()));
        }
        (Event::Start(tag), _) => open.push(Element {
            tag,
            text: String::new(),
            children: Vec::new(),
        }),
        (Event::CData(_), Some(element)) => {
            element.text += raw.trim_start_matches("<![CDATA[").trim_end_matches("]]>");
        }
        (Event::Text(_) | Event::GeneralRef(_), Some(element)) => {
            element.text += &unescape(raw).map_err(|error| error.to_string())?;
        }
        (Event::End(_), _) => {
            let element = open.pop().ok_or("a tag closes that is not open")?;
            return element.into_object().map(Some);
        }
        (Event::Eof, _) => return Err("the object is incomplete".to_owned()),
        _ => {}
    }
    Ok(None)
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
