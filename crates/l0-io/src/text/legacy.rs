//! Guesses the encoding of text that is not UTF-8, with the detector that Firefox uses.

use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_JP, Encoding, WINDOWS_1252};

/// The most bytes of distinct words that the detector is given.
const EVIDENCE_BYTES: usize = 1 << 16;
/// Fewer different letters than this could be of any language, and Western ones are commonest.
const LETTERS: usize = 3;
/// What stands beside numbers in Windows-1252: `€`, dashes, quotes, `£`, `°`, `²`, `µ` and so on.
const SYMBOLS: &[u8] = b"\x80\x89\x91\x92\x93\x94\x96\x97\xa0\xa3\xa5\xb0\xb1\xb2\xb3\xb5\xb7\xd7";

/// The encoding of these lines, unless it is UTF-8 or Windows-1252, which cells may mix.
pub fn guess<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Option<&'static Encoding> {
    let (mut seen, mut words, mut bytes) = (HashSet::new(), Vec::new(), 0);
    // No character of any encoding holds these bytes.
    let is_separator = |byte: &u8| *byte < b'0' || *byte == b';';
    for word in lines.filter(|line| !line.is_ascii()).flat_map(|line| line.split(is_separator)) {
        if !word.is_ascii() && bytes < EVIDENCE_BYTES && seen.insert(word) {
            bytes += word.len();
            words.push(word);
        }
    }
    let invalid: Vec<&[u8]> =
        words.iter().copied().filter(|it| str::from_utf8(it).is_err()).collect();
    let is_letter = |byte: &u8| !byte.is_ascii() && !SYMBOLS.contains(byte);
    let letters: HashSet<u8> = invalid.concat().into_iter().filter(is_letter).collect();
    // Some words of other encodings are valid UTF-8 by chance, but not most.
    if letters.len() < LETTERS || 3 * invalid.len() < words.len() {
        return None;
    }
    (detect(&invalid.join(&b' ')) != WINDOWS_1252)
        .then(|| detect(&words.join(&b' ')))
        .filter(|&encoding| encoding != WINDOWS_1252)
}

fn detect(text: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(text, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A few words of GBK pass for EUC-JP, which is far rarer in tables, and usually has kana.
    let has_kana = || guess.decode(text).0.contains(|it| ('ぁ'..='ヺ').contains(&it));
    if guess == EUC_JP && !has_kana() {
        return detector.guess(Some(b"cn"), Utf8Detection::Deny);
    }
    guess
}
