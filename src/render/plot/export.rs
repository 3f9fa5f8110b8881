//! A plot's SVG as PNG and as PDF.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref};
use resvg::tiny_skia::{self, PathSegment};
use resvg::usvg;

use crate::halt::{interrupt, memory};

const RENDERING_BYTES_PER_BYTE: usize = 16;
const POINTS_PER_PIXEL: f32 = 0.75;
/// The only fills that are not opaque are those of bars.
const TRANSLUCENT: Name = Name(b"Translucent");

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
fn convert(
    svg: &str,
    write: impl FnOnce(&usvg::Tree) -> Option<Vec<u8>> + Send + 'static,
) -> Option<Vec<u8>> {
    memory::check_room(svg.len() * RENDERING_BYTES_PER_BYTE);
    let svg = svg.to_owned();
    interrupt::abandonable(move || {
        let resolvers = usvg::Resolvers {
            font: &OwnFont,
            ..Default::default()
        };
        write(&usvg::Tree::from_str(&svg, &usvg::Options::default(), &resolvers).ok()?)
    })
}

/// With so many pixels to each unit of the SVG.
pub fn to_png(svg: &str, scale: u8) -> Option<Vec<u8>> {
    convert(svg, move |tree| {
        let size = tree.size().to_int_size();
        let mut pixels = tiny_skia::Pixmap::new(
            size.width() * u32::from(scale),
            size.height() * u32::from(scale),
        )?;
        let transform = tiny_skia::Transform::from_scale(scale.into(), scale.into());
        resvg::render(tree, transform, &mut pixels.as_mut());
        pixels.encode_png().ok()
    })
}

/// One page of vector graphics. Text is drawn as outlines, so it needs no font.
pub fn to_pdf(svg: &str) -> Option<Vec<u8>> {
    convert(svg, |tree| {
        let [width, height] =
            [tree.size().width(), tree.size().height()].map(|pixels| pixels * POINTS_PER_PIXEL);
        let mut content = Content::new();
        // PDF measures upward, and SVG downward.
        content.transform([POINTS_PER_PIXEL, 0.0, 0.0, -POINTS_PER_PIXEL, 0.0, height]);
        content
            .set_line_cap(LineCapStyle::RoundCap)
            .set_line_join(LineJoinStyle::RoundJoin);
        draw_group(&mut content, tree.root());

        let [catalog, pages, page, stream, translucent] = [1, 2, 3, 4, 5].map(Ref::new);
        let mut pdf = Pdf::new();
        pdf.catalog(catalog).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        let mut page = pdf.page(page);
        page.parent(pages)
            .media_box(Rect::new(0.0, 0.0, width, height))
            .contents(stream);
        page.resources()
            .ext_g_states()
            .pair(TRANSLUCENT, translucent);
        page.finish();
        pdf.ext_graphics(translucent).non_stroking_alpha(0.4);
        let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
        packer.write_all(&content.finish()).ok()?;
        pdf.stream(stream, &packer.finish().ok()?)
            .filter(Filter::FlateDecode);
        Some(pdf.finish())
    })
}

fn draw_group(content: &mut Content, group: &usvg::Group) {
    let tiny_skia::Transform {
        sx,
        ky,
        kx,
        sy,
        tx,
        ty,
    } = group.transform();
    content.save_state().transform([sx, ky, kx, sy, tx, ty]);
    for node in group.children() {
        match node {
            usvg::Node::Group(inner) => draw_group(content, inner),
            usvg::Node::Text(text) => draw_group(content, text.flattened()),
            usvg::Node::Path(path) => draw_path(content, path),
            usvg::Node::Image(_) => {}
        }
    }
    content.restore_state();
}

fn channels(paint: &usvg::Paint) -> [f32; 3] {
    match paint {
        usvg::Paint::Color(colour) => {
            [colour.red, colour.green, colour.blue].map(|part| f32::from(part) / 255.0)
        }
        _ => [0.0; 3],
    }
}

fn draw_path(content: &mut Content, path: &usvg::Path) {
    content.save_state();
    if let Some(fill) = path.fill() {
        let [red, green, blue] = channels(fill.paint());
        content.set_fill_rgb(red, green, blue);
        if fill.opacity().get() < 1.0 {
            content.set_parameters(TRANSLUCENT);
        }
    }
    if let Some(stroke) = path.stroke() {
        let [red, green, blue] = channels(stroke.paint());
        content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(stroke.width().get());
        content.set_dash_pattern(stroke.dasharray().unwrap_or_default().iter().copied(), 0.0);
    }
    outline(content, path.data());
    match (path.fill(), path.stroke()) {
        (Some(_), Some(_)) => content.fill_nonzero_and_stroke(),
        (Some(_), None) => content.fill_nonzero(),
        (None, _) => content.stroke(),
    };
    content.restore_state();
}

fn outline(content: &mut Content, path: &tiny_skia::Path) {
    let mut last = tiny_skia::Point::zero();
    for segment in path.segments() {
        match segment {
            PathSegment::MoveTo(to) => content.move_to(to.x, to.y),
            PathSegment::LineTo(to) => content.line_to(to.x, to.y),
            PathSegment::QuadTo(control, to) => {
                // The same curve as a cubic has its controls two thirds of the way to this one.
                let [a, b] = [last, to].map(|end| {
                    [
                        (end.x + 2.0 * control.x) / 3.0,
                        (end.y + 2.0 * control.y) / 3.0,
                    ]
                });
                content.cubic_to(a[0], a[1], b[0], b[1], to.x, to.y)
            }
            PathSegment::CubicTo(a, b, to) => content.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y),
            PathSegment::Close => content.close_path(),
        };
        if let PathSegment::MoveTo(to)
        | PathSegment::LineTo(to)
        | PathSegment::QuadTo(_, to)
        | PathSegment::CubicTo(_, _, to) = segment
        {
            last = to;
        }
    }
}
