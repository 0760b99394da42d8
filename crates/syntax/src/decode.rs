//! From bytes to text.

use crate::Error;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// UTF-8 is borrowed. UTF-16 shows by its mark or its zero bytes. Other bytes are read only where
/// the Western code pages agree that they are a dash, a space or a multiplication sign.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok(text);
    }
    let strange = bytes.iter().position(|byte| !matches!(byte, 0..=0x7f | 0x96 | 0xa0 | 0xb7 | 0xd7));
    match strange.filter(|_| encoding == UTF_8) {
        None if encoding == UTF_8 => Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0),
        None => Err(Error::new("the text is not valid UTF-16").with_hint("save the file as UTF-8")),
        Some(_) => {
            let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            Err(Error::at(valid.len(), "the text is not valid UTF-8").with_hint("save the file as UTF-8").locate(valid))
        }
    }
}
