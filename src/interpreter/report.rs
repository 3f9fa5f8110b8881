//! An error as the user reads it: the message, the line with the place marked, and the calls that led there.

use std::fmt::Write;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::eval::{ErrorKind, Failure};
use crate::expr::Span;

/// How many bytes of a long line are shown on each side of the place.
const CONTEXT: usize = 200;
const LONGEST_MESSAGE: usize = 100_000;

pub struct Report {
    pub kind: ErrorKind,
    pub message: String,
    hint: Option<String>,
    excerpt: Option<Box<Excerpt>>,
    calls: String,
}

struct Excerpt {
    name: String,
    line: usize,
    column: usize,
    text: String,
    marked: Range<usize>,
}

impl Excerpt {
    fn new(span: &Span) -> Self {
        let (text, start) = (
            &span.source.text,
            span.range.start.min(span.source.text.len()),
        );
        let from = text.ceil_char_boundary(
            span.source
                .line_start(start)
                .max(start.saturating_sub(CONTEXT)),
        );
        let line_end = text[start..]
            .find('\n')
            .map_or(text.len(), |length| start + length);
        let to = text.floor_char_boundary(line_end.min(start + CONTEXT));
        Self {
            name: span.source.name.clone(),
            column: span.column(),
            line: span.line(),
            text: text[from..to].to_owned(),
            marked: start - from..span.range.end.clamp(start, to) - from,
        }
    }
}

fn shortened(text: &str) -> String {
    let kept = &text[..text.floor_char_boundary(LONGEST_MESSAGE)];
    format!(
        "{kept}{}",
        if kept.len() < text.len() {
            "... (shortened)"
        } else {
            ""
        }
    )
}

impl Report {
    pub fn new(failure: &Failure) -> Self {
        let mut calls = String::new();
        let frames: Vec<_> = failure
            .frames
            .iter()
            .filter(|frame| frame.is_users)
            .collect();
        let lines: Vec<_> = frames
            .iter()
            .map(|frame| (frame.name, frame.span.as_ref().map(|span| span.place())))
            .collect();
        for run in lines.chunk_by(|a, b| a == b) {
            let place = run[0]
                .1
                .as_ref()
                .map_or_else(String::new, |place| format!(", called from {place}"));
            let times = if run.len() > 1 {
                format!(" ({} times)", run.len())
            } else {
                String::new()
            };
            let _ = write!(calls, "\n  in {}{place}{times}", run[0].0);
        }
        if failure.omitted > 0 {
            let _ = write!(
                calls,
                "\n  ({} more calls lie before the last)",
                failure.omitted
            );
        }
        let (message, hint) = (
            shortened(&failure.message),
            failure.hint.as_deref().map(shortened),
        );
        Self {
            kind: failure.kind,
            message,
            hint,
            excerpt: failure.span.as_deref().map(Excerpt::new).map(Box::new),
            calls,
        }
    }

    fn render(&self, level: Level, renderer: Renderer) -> String {
        let mut group = Group::with_title(level.secondary_title(&self.message));
        if let Some(Excerpt {
            name,
            line,
            text,
            marked,
            ..
        }) = self.excerpt.as_deref()
        {
            let snippet = Snippet::source(text)
                .path(name)
                .line_start(*line)
                .annotation(AnnotationKind::Primary.span(marked.clone()));
            group = group.element(snippet);
        }
        let mut rendered = renderer
            .render(&[group.elements(self.hint.iter().map(|hint| Level::HELP.message(hint)))]);
        // The renderer counts columns from where a long line was cut.
        if let Some(Excerpt {
            name,
            line,
            column,
            text,
            marked,
        }) = self.excerpt.as_deref()
        {
            let place = |column: usize| format!("{name}:{line}:{column}");
            rendered = rendered.replacen(
                &place(text[..marked.start].chars().count() + 1),
                &place(*column),
                1,
            );
        }
        rendered + &self.calls
    }

    pub fn text(&self, in_colour: bool) -> String {
        self.render(
            Level::ERROR,
            if in_colour {
                Renderer::styled()
            } else {
                Renderer::plain()
            },
        )
    }

    pub(super) fn as_warning(&self) -> String {
        self.render(Level::WARNING, Renderer::plain()) + "\n"
    }
}
