//! The contents of the messages.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::wire::PROTOCOL_VERSION;
use crate::eval::Bundle;
use crate::interpreter::Report;
use crate::render::plot;

const MIME_TYPE: &str = "text/x-yacas";

#[derive(Serialize, Default)]
pub struct Nothing {}

#[derive(Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
pub enum Reply<T> {
    Ok(T),
    Error(Error),
    Aborted,
}

#[derive(Serialize, Clone)]
pub struct Error {
    pub ename: &'static str,
    pub evalue: String,
    pub traceback: Vec<String>,
}

impl From<Report> for Error {
    fn from(report: Report) -> Self {
        Self {
            ename: report.kind.name(),
            traceback: report.text(true).lines().map(str::to_owned).collect(),
            evalue: report.message,
        }
    }
}

#[derive(Serialize)]
pub struct KernelInfo {
    protocol_version: &'static str,
    implementation: &'static str,
    implementation_version: &'static str,
    language_info: LanguageInfo,
    banner: &'static str,
    help_links: [Nothing; 0],
    debugger: bool,
    supported_features: [&'static str; 1],
}

/// JupyterLab's own mode for Yacas fails at any letter beyond ASCII, after which what is typed is neither saved nor run.
/// Scala's has the same comments, strings and numbers, and takes `'` within a name.
const EDITOR_MODE: &str = "scala";
pub const EDITOR_MIME_TYPE: &str = "text/x-scala";

#[derive(Serialize)]
struct LanguageInfo {
    name: &'static str,
    version: &'static str,
    mimetype: &'static str,
    file_extension: &'static str,
    codemirror_mode: &'static str,
    /// The Python package brings it. Without that, exports are not highlighted.
    pygments_lexer: &'static str,
}

pub const KERNEL_INFO: Reply<KernelInfo> = Reply::Ok(KernelInfo {
    protocol_version: PROTOCOL_VERSION,
    implementation: "yacas-rs",
    implementation_version: env!("CARGO_PKG_VERSION"),
    language_info: LanguageInfo {
        name: "yacas",
        version: "1.9",
        mimetype: MIME_TYPE,
        file_extension: ".ys",
        codemirror_mode: EDITOR_MODE,
        pygments_lexer: "yacas",
    },
    banner: concat!(
        "yacas-rs ",
        env!("CARGO_PKG_VERSION"),
        ". Type ?name for help, or ?? for the index."
    ),
    help_links: [],
    debugger: true,
    supported_features: ["debugger"],
});

fn yes() -> bool {
    true
}

#[derive(Deserialize)]
pub struct Execute {
    pub code: String,
    #[serde(default)]
    pub silent: bool,
    #[serde(default = "yes")]
    pub store_history: bool,
    #[serde(default)]
    pub user_expressions: Option<BTreeMap<String, String>>,
    #[serde(default)]
    pub allow_stdin: bool,
    #[serde(default = "yes")]
    pub stop_on_error: bool,
}

/// Any content, with the number of its cell.
#[derive(Serialize)]
pub struct Counted<T> {
    pub execution_count: u64,
    #[serde(flatten)]
    pub content: T,
}

#[derive(Serialize)]
pub struct Executed {
    pub user_expressions: BTreeMap<String, Reply<Display>>,
    pub payload: [Nothing; 0],
}

#[derive(Serialize, Deserialize)]
pub struct Code {
    pub code: String,
}

#[derive(Serialize)]
pub struct Status {
    pub execution_state: &'static str,
}

#[derive(Serialize)]
pub struct Stream<'a> {
    pub name: &'static str,
    pub text: &'a str,
}

#[derive(Serialize, Default)]
pub struct Display {
    pub data: BTreeMap<&'static str, String>,
    pub metadata: Nothing,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transient: Option<Transient>,
}

#[derive(Serialize)]
pub struct Transient {
    pub display_id: String,
}

impl From<Bundle> for Display {
    fn from(
        Bundle {
            text,
            latex,
            svg,
            html,
            markdown,
        }: Bundle,
    ) -> Self {
        let encoded = |convert: fn(&str) -> Option<Vec<u8>>| {
            Some(BASE64_STANDARD.encode(convert(svg.as_ref()?)?))
        };
        let png = encoded(|svg| plot::export::to_png(svg, 1));
        // Without it, nbconvert needs Inkscape to export a notebook as LaTeX or PDF.
        let pdf = encoded(plot::export::to_pdf);
        let forms = [
            ("text/plain", Some(text)),
            ("text/latex", latex),
            ("text/html", html),
            ("text/markdown", markdown),
            ("image/svg+xml", svg),
            ("image/png", png),
            ("application/pdf", pdf),
        ];
        Self {
            data: forms
                .into_iter()
                .filter_map(|(kind, form)| Some((kind, form?)))
                .collect(),
            ..Self::default()
        }
    }
}

/// A request for completion or help. The cursor counts characters.
#[derive(Deserialize)]
pub struct Question {
    pub code: String,
    cursor_pos: Option<usize>,
}

impl Question {
    pub fn cursor_in_bytes(&self) -> usize {
        self.cursor_pos
            .and_then(|cursor| self.code.char_indices().nth(cursor))
            .map_or(self.code.len(), |(at, _)| at)
    }
}

#[derive(Serialize)]
pub struct Completed {
    pub matches: Vec<String>,
    pub cursor_start: usize,
    pub cursor_end: usize,
    pub metadata: CompletionKinds,
}

#[derive(Serialize)]
pub struct CompletionKinds {
    #[serde(rename = "_jupyter_types_experimental")]
    pub kinds: Vec<CompletionKind>,
}

#[derive(Serialize)]
pub struct CompletionKind {
    pub start: usize,
    pub end: usize,
    pub text: String,
    #[serde(rename = "type")]
    pub kind: &'static str,
}

#[derive(Serialize)]
pub struct Inspected {
    pub found: bool,
    #[serde(flatten)]
    pub help: Display,
}

#[derive(Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
pub enum IsComplete {
    Complete,
    Incomplete { indent: &'static str },
    Invalid,
}

#[derive(Serialize, Deserialize)]
pub struct Shutdown {
    #[serde(default)]
    pub restart: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Comm {
    pub comm_id: String,
    #[serde(skip_deserializing)]
    pub data: Nothing,
}

#[derive(Serialize)]
pub struct Prompt<'a> {
    pub prompt: &'a str,
    pub password: bool,
}

#[derive(Deserialize)]
pub struct Answer {
    pub value: String,
}
