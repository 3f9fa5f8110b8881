//! Text from a file's bytes, however an editor saved it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads UTF-8, UTF-16 with or without a byte-order mark, and otherwise Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    let zeros_at = |parity| {
        bytes
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let encoding: &'static Encoding = match (zeros_at(0), zeros_at(1)) {
        // Code is mostly ASCII, whose high bytes in UTF-16 are zero.
        (even, odd) if odd > even && odd * 8 > bytes.len() => UTF_16LE,
        (even, odd) if even > odd && even * 8 > bytes.len() => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess. DOS editors end a file with Ctrl-Z.
    encoding
        .decode(bytes)
        .0
        .trim_end_matches('\u{1a}')
        .to_owned()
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
            assert_eq!(decode(&bytes), text);
        }
    }
}
