//! What the targets in `fuzz/` call. It exists only in builds for fuzzing.

use crate::expr::Source;
use crate::halt;
use crate::kernel::frames::{self, Packet, Trust, at_once};
use crate::kernel::wire::{Decoder, Session};
use crate::render::open_math::{Dictionary, xml};
use crate::syntax::{Operators, Printer, Reader, decode};

/// A limit may be met. A panic ends the process before it is caught.
fn within_limits(work: impl FnOnce()) {
    let _ = halt::catch(work);
}

pub fn syntax(bytes: &[u8]) {
    within_limits(|| {
        let (source, operators) = (
            Source::new("input", &decode(bytes).unwrap_or_default()),
            Operators::standard(),
        );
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
        let mut dictionary = Dictionary::<()> {
            entries: &[],
            holds: &mut |_| Ok(false),
        };
        if let Ok((object, _)) = xml::read(&decode(bytes).unwrap_or_default())
            && let Ok(value) = dictionary.decode(&object)
            && let Ok(object) = dictionary.encode(&value)
        {
            xml::write(&object);
        }
    });
}

/// The bytes are all that a client sends on one connection. A bad greeting does not end it.
pub fn wire(mut bytes: &[u8]) {
    thread_local! {
    static DECODERS: [(Session, Decoder); 2] =
    ["", "key"].map(Session::new).map(|session| (session.clone(), Decoder::new(session)));
    }
    let _ = at_once(frames::read_greeting(&mut bytes));
    while let Ok(packet) = at_once(frames::read(&mut bytes, Trust::None)) {
        let Packet::Message(frames) = packet else {
            continue;
        };
        DECODERS.with(|decoders| {
            for (session, decoder) in decoders {
                if let Ok(request) = decoder.decode(frames.clone()) {
                    session.reply(&request, &request.content::<serde_json::Value>().ok());
                }
            }
        });
    }
}
