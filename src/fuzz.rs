//! What the targets in `fuzz/` call. It exists only in builds for fuzzing.

use bytes::Bytes;

use crate::expr::Source;
use crate::halt;
use crate::kernel::wire::{Decoder, Session};
use crate::render::open_math::Dictionary;
use crate::syntax::{Operators, Printer, Reader, decode};

/// A limit may be met. A panic ends the process before it is caught.
fn within_limits(work: impl FnOnce()) {
    let _ = halt::catch(work);
}

pub fn syntax(bytes: &[u8]) {
    within_limits(|| {
        let (source, operators) = (Source::new("input", &decode(bytes)), Operators::standard());
        let [mut statements, mut tokens, mut lisp] = [(); 3].map(|()| Reader::new(source.clone()));
        while let Ok(Some((statement, _))) = statements.statement(&operators) {
            Printer::new(&operators).print(&statement);
        }
        while !tokens.rest().is_empty() && tokens.token().is_ok() {}
        let _ = lisp.lisp(false);
    });
}

pub fn open_math(bytes: &[u8]) {
    within_limits(|| {
        if let Ok((object, _)) = Dictionary(&[]).read(&decode(bytes)) {
            Dictionary(&[]).write(&object);
        }
    });
}

/// A zero byte separates frames.
pub fn wire(bytes: &[u8]) {
    let frames: Vec<_> = bytes.split(|&byte| byte == 0).map(Bytes::copy_from_slice).collect();
    for session in ["", "key"].map(Session::new) {
        if let Ok(request) = Decoder::new(session.clone()).decode(frames.clone()) {
            session.reply(&request, &request.content::<serde_json::Value>().ok());
        }
    }
}
