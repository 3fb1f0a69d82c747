//! The text of an ENVI header: `key = value`, with lists in braces that may span lines.

use std::collections::BTreeMap;
use std::io::Read;
use std::str::FromStr;

use crate::charset::decode;
use crate::error::{Fault, Result, fail, quote};
use crate::limits;

pub struct Header {
    /// By key in lower case.
    fields: BTreeMap<String, Field>,
}

struct Field {
    line: usize,
    value: String,
}

pub fn is_header(head: &[u8]) -> bool {
    let text = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head).trim_ascii_start();
    let mut lines = text.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let first = lines.find(|line| !matches!(line, [] | [b';' | b'#', ..]));
    first == Some(b"ENVI") && text.contains(&b'=')
}

impl Header {
    pub fn read(file: impl Read) -> Result<Self> {
        let mut bytes = Vec::new();
        if file.take(limits::LINE_BYTES as u64).read_to_end(&mut bytes)? == limits::LINE_BYTES {
            fail!("the header is longer than the limit of {} MiB", limits::LINE_BYTES >> 20);
        }
        let text = decode(&bytes).replace("\r\n", "\n");
        let mut lines =
            (1..).zip(text.split(['\n', '\r'])).filter(|(_, it)| !it.trim().starts_with(';'));
        let mut fields = BTreeMap::new();
        while let Some((line, text)) = lines.next() {
            let Some((key, mut last)) = text.split_once('=') else { continue };
            let mut value = last.trim().to_owned();
            while value.starts_with('{') && !last.contains('}') {
                let Some((_, more)) = lines.next() else {
                    fail!("line {line} of the header: a brace is opened and never closed");
                };
                last = more;
                value.extend([" ", more.trim()]);
            }
            let key = key.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
            fields.insert(key, Field { line, value });
        }
        Ok(Self { fields })
    }

    /// A value as it is written, with its braces.
    pub fn verbatim(&self, key: &str) -> Option<&str> {
        self.fields.get(key).map(|field| &field.value[..])
    }

    /// A value without its braces, unless it is empty.
    pub fn text(&self, key: &str) -> Option<&str> {
        let value = self.verbatim(key)?;
        let inside = value.strip_prefix('{').and_then(|rest| rest.rsplit_once('}'));
        Some(inside.map_or(value, |(inside, _)| inside).trim()).filter(|it| !it.is_empty())
    }

    pub fn number<T: FromStr>(&self, key: &str) -> Result<Option<T>> {
        self.text(key).map(|text| self.parse(key, text)).transpose()
    }

    pub fn required(&self, key: &str) -> Result<usize> {
        self.number(key)?.ok_or_else(|| Fault::new(format!("the ENVI header has no \"{key}\"")))
    }

    /// A list, which must have `count` entries, one for each `thing`.
    pub fn list<T: FromStr>(&self, key: &str, count: usize, thing: &str) -> Result<Option<Vec<T>>> {
        let Some(text) = self.text(key) else { return Ok(None) };
        let entries = || text.strip_suffix(',').unwrap_or(text).split(',').map(str::trim);
        let found = entries().count();
        if found != count {
            return Err(self.fault(key, &format!("has {found} entries, for {count} {thing}")));
        }
        entries().map(|entry| self.parse(key, entry)).collect::<Result<_>>().map(Some)
    }

    /// What is wrong with a field that the header has.
    pub fn fault(&self, key: &str, cause: &str) -> Fault {
        let line = self.fields.get(key).map_or(0, |field| field.line);
        Fault::new(format!("line {line} of the header: \"{key}\" {cause}"))
    }

    fn parse<T: FromStr>(&self, key: &str, text: &str) -> Result<T> {
        text.parse().map_err(|_| self.fault(key, &format!("cannot be {}", quote(text))))
    }
}
