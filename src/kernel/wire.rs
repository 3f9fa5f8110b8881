//! Messages as frames: routing, signatures and JSON.

use std::sync::{Arc, Mutex, PoisonError};

use bytes::Bytes;
use hmac::{Hmac, KeyInit, Mac};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::Sha256;
use uuid::Uuid;

use super::frames::{Frames, size_of_frames};
use super::log::dropped_message;
use super::messages::Nothing;

pub const PROTOCOL_VERSION: &str = "5.5";
const DELIMITER: &[u8] = b"<IDS|MSG>";
const REMEMBERED_SIGNATURES: usize = 1 << 16;
/// The route and the header go back with every reply, and a parsed header takes many times its length.
const LONGEST_ENVELOPE: usize = 1 << 16;

/// A message from a client, with a right signature.
pub struct Request {
    identities: Frames,
    /// As it came, to be sent back as the parent.
    header: Bytes,
    pub kind: String,
    /// The message that it answers, if it names one.
    pub parent_id: Option<String>,
    /// The notebook's cell that it runs, if the client says.
    pub cell_id: Option<String>,
    content: Bytes,
}

impl Request {
    /// About the memory that it takes.
    pub fn size(&self) -> usize {
        size_of::<Self>()
            + size_of_frames(&self.identities)
            + self.header.len()
            + self.content.len()
    }

    pub fn content<T: DeserializeOwned>(&self) -> Result<T, String> {
        serde_json::from_slice(&self.content)
            .map_err(|error| format!("the content of {} is malformed: {error}", self.kind))
    }
}

#[derive(Serialize)]
struct Header<'a> {
    msg_id: &'a str,
    session: &'a str,
    username: &'a str,
    date: String,
    msg_type: &'a str,
    version: &'a str,
}

#[derive(Deserialize)]
struct Kind {
    msg_type: String,
}

#[derive(Deserialize)]
struct Parent {
    msg_id: Option<String>,
}

#[derive(Deserialize)]
struct Metadata {
    #[serde(rename = "cellId")]
    cell_id: Option<String>,
}

/// Signs and checks. With an empty key there are no signatures.
#[derive(Clone)]
pub struct Session {
    id: Arc<str>,
    signer: Option<Hmac<Sha256>>,
}

impl Session {
    pub fn new(key: &str) -> Self {
        let signer = Hmac::new_from_slice(key.as_bytes())
            .ok()
            .filter(|_| !key.is_empty());
        Self {
            id: new_id().into(),
            signer,
        }
    }

    fn digest(&self, parts: &[Bytes]) -> Option<Hmac<Sha256>> {
        self.signer
            .clone()
            .map(|signer| parts.iter().fold(signer, Mac::chain_update))
    }

    fn frames(
        &self,
        route: &[Bytes],
        id: &str,
        kind: &str,
        parent: Option<&Request>,
        metadata: &impl Serialize,
        content: &impl Serialize,
    ) -> Frames {
        let date = format!("{:.6}", jiff::Timestamp::now());
        let header = Header {
            msg_id: id,
            session: &self.id,
            username: "kernel",
            date,
            msg_type: kind,
            version: PROTOCOL_VERSION,
        };
        let empty = Bytes::from_static(b"{}");
        let parts = [
            json(&header),
            parent.map_or(empty, |parent| parent.header.clone()),
            json(metadata),
            json(content),
        ];
        let digest = self
            .digest(&parts)
            .map(|digest| digest.finalize().into_bytes());
        let signature: String = digest
            .iter()
            .flatten()
            .map(|byte| format!("{byte:02x}"))
            .collect();
        route
            .iter()
            .cloned()
            .chain([Bytes::from_static(DELIMITER), signature.into()])
            .chain(parts)
            .collect()
    }

    /// A message to the client that sent `parent`.
    pub fn addressed(
        &self,
        parent: &Request,
        id: &str,
        kind: &str,
        content: &impl Serialize,
    ) -> Frames {
        self.frames(
            &parent.identities,
            id,
            kind,
            Some(parent),
            &Nothing {},
            content,
        )
    }

    pub fn reply(&self, request: &Request, content: &impl Serialize) -> Frames {
        self.addressed(
            request,
            &new_id(),
            &request.kind.replace("_request", "_reply"),
            content,
        )
    }

    pub fn broadcast(
        &self,
        parent: Option<&Request>,
        kind: &str,
        content: &impl Serialize,
    ) -> Frames {
        self.broadcast_with_metadata(parent, kind, &Nothing {}, content)
    }

    pub fn broadcast_with_metadata(
        &self,
        parent: Option<&Request>,
        kind: &str,
        metadata: &impl Serialize,
        content: &impl Serialize,
    ) -> Frames {
        let topic = Bytes::copy_from_slice(kind.as_bytes());
        self.frames(&[topic], &new_id(), kind, parent, metadata, content)
    }

    /// Tells a subscriber that its subscription is in force.
    pub fn welcome(&self, topic: Bytes) -> Option<Frames> {
        let content = serde_json::json!({"subscription": str::from_utf8(&topic).ok()?});
        Some(self.frames(
            &[topic],
            &new_id(),
            "iopub_welcome",
            None,
            &Nothing {},
            &content,
        ))
    }
}

pub fn new_id() -> String {
    Uuid::new_v4().to_string()
}

fn json(value: &impl Serialize) -> Bytes {
    serde_json::to_vec(value).unwrap_or_default().into()
}

fn from_hex(text: &[u8]) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    text.chunks(2)
        .map(|pair| Some((digit(pair[0])? * 16 + digit(*pair.get(1)?)?) as u8))
        .collect()
}

/// The starts of the latest signatures, in a ring. Searching it all takes microseconds, and its size never changes.
struct Seen {
    marks: Vec<u64>,
    next: usize,
}

/// Reads the messages of all sockets, and remembers the latest signatures so that a replay is refused.
pub struct Decoder {
    session: Session,
    seen: Mutex<Seen>,
}

impl Decoder {
    pub fn new(session: Session) -> Self {
        Self {
            session,
            seen: Mutex::new(Seen {
                marks: vec![u64::MAX; REMEMBERED_SIGNATURES],
                next: 0,
            }),
        }
    }

    /// Gives a sound message, and logs any other.
    pub fn admit(&self, frames: Frames) -> Option<Request> {
        self.decode(frames).map_err(dropped_message).ok()
    }

    pub fn decode(&self, frames: Frames) -> Result<Request, String> {
        let at = frames
            .iter()
            .position(|frame| frame == DELIMITER)
            .ok_or("it has no delimiter")?;
        let [signature, header, parent, metadata, content, ..] = &frames[at + 1..] else {
            return Err("it has too few parts".to_owned());
        };
        if let Some(digest) = self.session.digest(&frames[at + 2..at + 6]) {
            let signature = from_hex(signature)
                .filter(|bytes| digest.verify_slice(bytes).is_ok())
                .ok_or("its signature is wrong")?;
            self.remember(
                signature
                    .iter()
                    .take(8)
                    .fold(0, |mark, &byte| mark << 8 | u64::from(byte)),
            )?;
        }
        if size_of_frames(&frames[..at]) + header.len() > LONGEST_ENVELOPE {
            return Err("its header is too long".to_owned());
        }
        // The header is sent back as it is, so all of it must be sound.
        let fields: serde_json::Map<_, _> = serde_json::from_slice(header)
            .map_err(|error| format!("its header is malformed: {error}"))?;
        let Kind { msg_type } = serde_json::from_value(fields.into())
            .map_err(|error| format!("its header is malformed: {error}"))?;
        let parent_id = serde_json::from_slice(parent)
            .ok()
            .and_then(|parent: Parent| parent.msg_id);
        let cell_id = serde_json::from_slice(metadata)
            .ok()
            .and_then(|metadata: Metadata| metadata.cell_id)
            .filter(|id| id.len() < LONGEST_ENVELOPE);
        Ok(Request {
            cell_id,
            identities: frames[..at].to_vec(),
            header: header.clone(),
            kind: msg_type,
            parent_id,
            content: content.clone(),
        })
    }

    fn remember(&self, mark: u64) -> Result<(), &'static str> {
        let Seen { marks, next } = &mut *self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        if marks.contains(&mark) {
            return Err("it is a replay");
        }
        marks[*next] = mark;
        *next = (*next + 1) % marks.len();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_signed_message_is_read_once() {
        let frames = Session::new("key").broadcast(None, "kernel_info_request", &[1]);
        let decoder = Decoder::new(Session::new("key"));
        assert_eq!(
            decoder.decode(frames.clone()).ok().unwrap().kind,
            "kernel_info_request"
        );
        assert_eq!(decoder.decode(frames).err().unwrap(), "it is a replay");
    }

    #[test]
    fn another_key_is_refused() {
        let frames = Session::new("other").broadcast(None, "shutdown_request", &[1]);
        assert_eq!(
            Decoder::new(Session::new("key"))
                .decode(frames)
                .err()
                .unwrap(),
            "its signature is wrong"
        );
    }
}
