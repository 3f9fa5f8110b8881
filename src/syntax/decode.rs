//! Text from a file's bytes, however an editor saved it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads UTF-8, UTF-16 with or without a byte-order mark, and otherwise Windows-1252.
///
/// Bytes that fit no one of these are refused, with the line: any reading of them would change some of the text.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    // A byte-order mark overrides the guess.
    let (text, encoding, is_damaged) = guess(bytes).decode(bytes);
    if !is_damaged {
        // DOS editors end a file with Ctrl-Z.
        return Ok(text.trim_end_matches('\u{1a}').to_owned());
    }
    let sound = match std::str::from_utf8(bytes) {
        Err(error) if encoding == UTF_8 => String::from_utf8_lossy(&bytes[..error.valid_up_to()]),
        _ => text.split('\u{fffd}').next().unwrap_or_default().into(),
    };
    let line = 1 + sound.replace("\r\n", "\n").matches(['\r', '\n']).count();
    Err(format!(
        "line {line} has bytes that are not {}, as the rest is; save it all as UTF-8",
        encoding.name()
    ))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let zeros_at = |parity| {
        let half = bytes.iter().skip(parity).step_by(2);
        half.filter(|&&byte| byte == 0).count()
    };
    match (zeros_at(0), zeros_at(1)) {
        // Code is mostly ASCII, whose high bytes in UTF-16 are zero.
        (even, odd) if odd > even && odd * 8 > bytes.len() => UTF_16LE,
        (even, odd) if even > odd && even * 8 > bytes.len() => UTF_16BE,
        _ if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => UTF_8,
        _ => WINDOWS_1252,
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "größe := \"é€\";";
        let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
            format!("{mark}{text}")
                .encode_utf16()
                .flat_map(bytes)
                .collect()
        };
        let saved = [
            text.as_bytes().to_vec(),
            format!("\u{feff}{text}").into_bytes(),
            utf16(u16::to_le_bytes, "\u{feff}"),
            utf16(u16::to_be_bytes, "\u{feff}"),
            utf16(u16::to_le_bytes, ""),
            utf16(u16::to_be_bytes, ""),
            b"gr\xf6\xdfe := \"\xe9\x80\";\x1a".to_vec(),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).unwrap(), text);
        }
    }

    #[test]
    fn mixed_encodings_are_refused_with_the_line() {
        for bytes in [
            &b"s := \"\xc3\xa9\";\r\n// caf\xe9\n"[..],
            b"\xef\xbb\xbfa;\r// caf\xe9",
            b"\xff\xfea\0\n\0\0\xd8b\0",
        ] {
            assert!(decode(bytes).unwrap_err().starts_with("line 2 "));
        }
    }
}
