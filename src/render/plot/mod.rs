//! Plots, as SVG on a white card, which reads alike in light and dark themes.

mod canvas;
pub mod curves;
pub mod sampling;
pub mod surface;

use resvg::{tiny_skia, usvg};

use crate::halt::{interrupt, memory};

const RENDERING_BYTES_PER_BYTE: usize = 16;

/// From the least value to the greatest.
#[derive(Clone, Copy)]
pub struct Range(pub f64, pub f64);

impl Range {
    pub fn length(self) -> f64 {
        self.1 - self.0
    }

    /// 0 at the start, and 1 at the end.
    fn fraction(self, value: f64) -> f64 {
        (value - self.0) / self.length()
    }

    pub fn at(self, fraction: f64) -> f64 {
        self.0 + fraction * self.length()
    }

    pub fn padded(self) -> Self {
        Self(self.at(-0.04), self.at(1.04))
    }

    /// The range of the finite values. A single value gets some room around it.
    pub fn around(values: impl Iterator<Item = f64>) -> Option<Self> {
        let finite = values.filter(|value| value.abs() < 1e300);
        let Self(low, high) = finite
            .map(|value| Self(value, value))
            .reduce(|a, b| Self(a.0.min(b.0), a.1.max(b.1)))?;
        let room = if high - low > 1e-12 * high.abs().max(low.abs()) {
            0.0
        } else if low == 0.0 {
            1.0
        } else {
            low.abs() / 2.0
        };
        Some(Self(low - room, high + room))
    }
}

#[derive(Default)]
pub struct Labels {
    pub title: String,
    pub axes: [String; 3],
}

/// A font that is built in, so that a picture is the same on every machine.
struct OwnFont;

impl usvg::FontResolver for OwnFont {
    fn select_font(&self, _: &usvg::Font) -> Option<usvg::FontKey> {
        Some(usvg::FontKey(0))
    }

    fn select_fallback(
        &self,
        _: char,
        _: &usvg::Font,
        _: &[usvg::FontKey],
    ) -> Option<usvg::FontKey> {
        None
    }

    fn load(&self, _: usvg::FontKey) -> Option<usvg::FontData> {
        Some(usvg::FontData::new(dejavu::sans::regular(), 0))
    }
}

/// A large picture takes seconds, in code that does not poll.
pub fn to_png(svg: &str) -> Option<Vec<u8>> {
    memory::check_room(svg.len() * RENDERING_BYTES_PER_BYTE);
    let svg = svg.to_owned();
    interrupt::abandonable(move || render(&svg))
}

fn render(svg: &str) -> Option<Vec<u8>> {
    let resolvers = usvg::Resolvers {
        font: &OwnFont,
        ..Default::default()
    };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).ok()?;
    let size = tree.size().to_int_size();
    let mut pixels = tiny_skia::Pixmap::new(size.width(), size.height())?;
    resvg::render(
        &tree,
        tiny_skia::Transform::identity(),
        &mut pixels.as_mut(),
    );
    pixels.encode_png().ok()
}
