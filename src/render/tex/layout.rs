//! LaTeX that knows about how large it will be, and where it may be broken.
//!
//! Neither MathJax 3 nor `\left` and `\right` let a formula wrap. But every reader of notebooks wraps between
//! formulas, so a wide one is written as several in a row.

use std::rc::Rc;

use crate::halt::{self, litter, stack};

/// In ems: what fits in a cell of JupyterLab on a small screen, and on a line of an exported PDF.
pub const LINE_WIDTH: f64 = 38.0;
/// Once a part is this wide, it ends at the next joint. Smaller parts would fill the lines better, but take longer to set.
const PART_WIDTH: f64 = 5.0;
pub const SCRIPT_SCALE: f64 = 0.72;

#[derive(Clone)]
pub struct Tex(Rc<Node>);

struct Node {
    width: f64,
    /// In lines of text.
    height: f64,
    shape: Shape,
}

enum Shape {
    Text(String),
    /// A good place for a break: the text, and what stands for it before and after a break.
    Joint {
        whole: &'static str,
        before: &'static str,
        after: &'static str,
    },
    /// Each item is balanced, so a break may come between any two.
    Row(Vec<Tex>),
    /// Never broken.
    Rigid(Vec<Tex>),
}

impl Drop for Node {
    fn drop(&mut self) {
        if let Shape::Row(items) | Shape::Rigid(items) = &mut self.shape {
            litter::drop_branches(|| std::mem::take(items));
        }
    }
}

impl Tex {
    fn new(width: f64, height: f64, shape: Shape) -> Self {
        halt::poll();
        Self(Rc::new(Node {
            width,
            height,
            shape,
        }))
    }

    pub fn text(text: impl Into<String>, width: f64) -> Self {
        Self::new(width, 1.0, Shape::Text(text.into()))
    }

    /// Markup that takes no room.
    pub fn markup(text: impl Into<String>) -> Self {
        Self::text(text, 0.0)
    }

    pub fn joint(
        whole: &'static str,
        before: &'static str,
        after: &'static str,
        width: f64,
    ) -> Self {
        Self::new(
            width,
            1.0,
            Shape::Joint {
                whole,
                before,
                after,
            },
        )
    }

    pub fn row(items: impl Into<Vec<Self>>) -> Self {
        let items = items.into();
        Self::new(
            items.iter().map(Self::width).sum(),
            tallest(&items),
            Shape::Row(items),
        )
    }

    pub fn rigid(items: impl Into<Vec<Self>>, width: f64, height: f64) -> Self {
        Self::new(width, height, Shape::Rigid(items.into()))
    }

    /// A template with the items in the places of its `#` signs.
    pub fn template(template: &str, items: &[&Self], width: f64, height: f64) -> Self {
        let mut parts = Vec::new();
        for (index, markup) in template.split('#').enumerate() {
            parts.push(Self::markup(markup));
            parts.extend(items.get(index).copied().cloned());
        }
        Self::rigid(parts, width, height)
    }

    pub fn joined(items: impl IntoIterator<Item = Self>, separator: &Self) -> Self {
        let separated = items.into_iter().flat_map(|item| [separator.clone(), item]);
        Self::row(separated.skip(1).collect::<Vec<_>>())
    }

    pub fn width(&self) -> f64 {
        self.0.width
    }

    pub fn height(&self) -> f64 {
        self.0.height
    }

    pub fn is_wide(&self) -> bool {
        self.width() > LINE_WIDTH
    }

    /// Between brackets that grow with it. With `may_break`, wide contents get brackets that need no partner.
    pub fn fenced(&self, open: &str, close: &str, may_break: bool) -> Self {
        let bracket_width = if self.height() > 1.5 { 0.9 } else { 0.55 };
        let width = self.width() + 2.0 * bracket_width;
        if !may_break || width <= LINE_WIDTH {
            return Self::template(
                &format!(r"\left{open} #\right{close} "),
                &[self],
                width,
                self.height(),
            );
        }
        let size = if self.height() > 1.5 { "bigg" } else { "big" };
        let bracket =
            |side: char, shape: &str| Self::text(format!(r"\{size}{side}{shape} "), bracket_width);
        Self::row([bracket('l', open), self.clone(), bracket('r', close)])
    }

    fn write(&self, text: &mut String) {
        halt::check_text(text.len());
        match &self.0.shape {
            Shape::Text(own) => text.push_str(own),
            Shape::Joint { whole, .. } => text.push_str(whole),
            Shape::Row(items) | Shape::Rigid(items) => {
                stack::deeper(|| items.iter().for_each(|item| item.write(text)))
            }
        }
    }

    pub fn whole(&self) -> String {
        let mut text = String::new();
        self.write(&mut text);
        text
    }

    /// Formulas to set one after another. None is much wider than a line, unless something rigid in it is.
    pub fn parts(&self) -> Vec<Part> {
        if self.width() <= LINE_WIDTH * 0.6 {
            return vec![Part {
                text: self.whole(),
                width: self.width(),
            }];
        }
        let mut breaker = Breaker::default();
        breaker.add(self);
        breaker.end_part();
        breaker.parts
    }
}

pub fn tallest<'a>(items: impl IntoIterator<Item = &'a Tex>) -> f64 {
    items.into_iter().map(Tex::height).fold(1.0, f64::max)
}

/// One formula of several.
pub struct Part {
    pub text: String,
    pub width: f64,
}

/// The parts in dollar signs. A browser breaks the line between any two. TeX would rather run into the margin than leave
/// a line much too short, so it gets an empty line there, which a browser takes as a space.
pub fn in_dollars(parts: &[Part]) -> String {
    let (mut text, mut filled) = (String::new(), 0.0);
    for part in parts {
        if filled > 0.0 && filled + part.width > LINE_WIDTH {
            let is_short = filled < LINE_WIDTH * 0.8 || part.width > LINE_WIDTH / 3.0;
            text += if is_short { "\n\n" } else { " " };
            filled = 0.0;
        } else if !text.is_empty() {
            text += " ";
        }
        filled += part.width;
        let words: Vec<_> = part
            .text
            .split(' ')
            .filter(|word| !word.is_empty())
            .collect();
        text += &format!("$\\displaystyle {}$", words.join(" "));
    }
    text
}

#[derive(Default)]
struct Breaker {
    parts: Vec<Part>,
    current: String,
    width: f64,
}

impl Breaker {
    fn end_part(&mut self) {
        if !self.current.trim().is_empty() {
            self.parts.push(Part {
                text: std::mem::take(&mut self.current),
                width: self.width,
            });
        }
        self.width = 0.0;
    }

    fn add(&mut self, tex: &Tex) {
        match &tex.0.shape {
            Shape::Joint { before, after, .. } if self.width >= PART_WIDTH => {
                self.current.push_str(before);
                self.end_part();
                self.current.push_str(after);
                self.width = tex.width();
            }
            // A short term stays in one piece.
            Shape::Row(items) if tex.width() > LINE_WIDTH / 3.0 => {
                stack::deeper(|| items.iter().for_each(|item| self.add(item)));
            }
            _ => {
                if self.width > 2.0 && self.width + tex.width() > LINE_WIDTH + 2.0 {
                    self.end_part();
                }
                tex.write(&mut self.current);
                self.width += tex.width();
            }
        }
    }
}

#[test]
fn a_wide_row_breaks_at_its_joints() {
    let comma = Tex::joint(", ", ",", "", 0.5);
    let list = |count| Tex::joined(vec![Tex::text("x", 6.0); count], &comma).fenced("(", ")", true);
    let texts = |count| Vec::from_iter(list(count).parts().into_iter().map(|part| part.text));
    assert_eq!(texts(2), [r"\left( x, x\right) "]);
    assert_eq!(
        texts(7),
        [r"\bigl( x,", "x,", "x,", "x,", "x,", "x,", r"x\bigr) "]
    );
}

#[test]
fn a_line_that_stays_short_ends_its_paragraph() {
    let breaks = |width| {
        in_dollars(&[(); 9].map(|()| Part {
            text: "x".into(),
            width,
        }))
        .matches("\n\n")
        .count()
    };
    assert_eq!([breaks(6.0), breaks(25.0)], [0, 8]);
}
