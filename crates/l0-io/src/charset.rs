//! The characters that a cell's bytes stand for.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

/// A cell's text: UTF-8 if it is valid, and otherwise Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}
