//! From bytes to text.

use crate::Error;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Stands for a byte of an unknown code page. It is harmless in a comment or a title, and an error in a value.
pub(crate) const UNKNOWN: char = char::REPLACEMENT_CHARACTER;

/// How files start that are not text: ZIP and the formats built on it, old Excel, gzip, PDF, MATLAB and NumPy.
const BINARY: [&[u8]; 6] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF-", b"MATLAB 5.0 MAT", b"\x93NUMPY"];

/// UTF-8 is borrowed. UTF-16 shows by its mark or its zero bytes. Other bytes are read only where the Western code
/// pages agree that they are a dash, a space, a multiplication sign or a raised digit.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    if BINARY.iter().any(|start| bytes.starts_with(start)) {
        return Err(Error::new("this is a binary file, not text").with_hint("unpack it, or export it as CSV or text"));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok(text);
    } else if encoding != UTF_8 {
        return Err(Error::new("the text is not valid UTF-16").with_hint("save the file as UTF-8"));
    }
    let agreed = |c: char| if c.is_ascii() || "–\u{a0}·×¹²³".contains(c) { c } else { UNKNOWN };
    Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.chars().map(agreed).collect())
}

pub(crate) fn unknown_byte(at: usize) -> Error {
    Error::at(at, "the text is not valid UTF-8").with_hint("save the file as UTF-8")
}
