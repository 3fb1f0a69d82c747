//! Works out what separates the cells of a text file.

use super::split::{SPACES, Splitter};
use crate::Decimal;
use crate::charset::decode;
use crate::error::{Result, fail, quote};
use crate::grid::{Cell, Notation, Request, Row};

/// In order of preference: text and numbers often hold commas, and seldom the others.
const CANDIDATES: [u8; 4] = [b'\t', b';', b'|', b','];
/// Leaves a line of one number whole, since no number holds it.
const NONE: u8 = b'\t';

/// Chooses the delimiter for a file that starts with these lines.
pub fn choose(sample: &[Vec<u8>], request: Request<'_>) -> Result<u8> {
    let lines: Vec<&[u8]> = sample
        .iter()
        .map(|line| line.trim_ascii())
        .filter(|line| !line.is_empty() && !line.starts_with(b"# ") && !line.starts_with(b"% "))
        .collect();
    if let Some(stated) = request.options.delimiter
        && lines.iter().any(|line| line.contains(&stated))
    {
        return Ok(stated);
    }
    if request.list && lines.len() > 1 {
        // It may be a table of names and labels after all.
        let is_in_all = |delimiter: &u8| lines.iter().all(|line| line.contains(delimiter));
        return Ok(CANDIDATES.into_iter().find(is_in_all).unwrap_or(NONE));
    }
    let best = best_fit(&lines);
    let is_single = matches!(best, b',' | SPACES) && is_one_column(&lines, best, request)?;
    Ok(if is_single { NONE } else { best })
}

/// The delimiter that leaves the least text which is not a number.
fn best_fit(lines: &[&[u8]]) -> u8 {
    let mut judged = lines.to_vec();
    if lines.iter().any(|line| has_digit(line)) {
        judged.retain(|line| has_digit(line));
    }
    if judged.len() > 8 {
        // Titles are at the top.
        judged.drain(..judged.len() / 2);
    }
    let trials = CANDIDATES.map(|delimiter| Trial::new(&judged, delimiter));
    let splitting = trials.iter().filter(|trial| 2 * trial.split_lines >= judged.len().max(1));
    let Some(best) = splitting.min_by_key(|trial| trial.words.iter().map(Vec::len).sum::<usize>())
    else {
        return SPACES;
    };
    // `1,5 2,5` has decimal commas between spaces; `12 High Street,3` has a comma between cells.
    let spaced = Trial::new(&judged, SPACES).words;
    let explains_it = !spaced.iter().any(|word| word.contains(&best.delimiter));
    if explains_it && spaced.len() < best.words.len() { SPACES } else { best.delimiter }
}

/// What some lines look like under one delimiter.
struct Trial {
    delimiter: u8,
    split_lines: usize,
    words: Vec<Vec<u8>>,
}

impl Trial {
    fn new(lines: &[&[u8]], delimiter: u8) -> Self {
        /// Enough to judge by, however long a line is.
        const BYTES: usize = 4096;
        let mut trial = Self { delimiter, split_lines: 0, words: Vec::new() };
        let (mut splitter, mut row) = (Splitter::new(delimiter), Row::default());
        for line in lines {
            row.bytes = line[..line.len().min(BYTES)].to_vec();
            // A quote that runs on to the next line leaves the cells before it to judge by.
            let _ = splitter.split(&mut row, |_| Ok(false));
            trial.split_lines += usize::from(row.len() > 1);
            let whole_cells = row.len().saturating_sub(usize::from(line.len() > BYTES));
            let cells = row.cells().take(whole_cells.max(1));
            trial.words.extend(cells.filter(|cell| Cell::of(cell).is_word()).map(<[u8]>::to_vec));
        }
        trial
    }
}

/// Whether lines such as `1,5` or `1 234` are one number each, although `delimiter` splits them.
fn is_one_column(lines: &[&[u8]], delimiter: u8, request: Request<'_>) -> Result<bool> {
    let first = lines.iter().position(|line| !Cell::of(line).is_word()).unwrap_or(lines.len());
    let (above, data) = lines.split_at(first);
    let is_split = |line: &[u8]| line.contains(&delimiter);
    let Some(example) = data.iter().find(|line| is_split(line)) else { return Ok(false) };
    let is_data = |line: &&[u8]| is_split(line) && line.first().is_some_and(u8::is_ascii_digit);
    if above.iter().any(is_data) || data.iter().any(|line| Cell::of(line).is_word()) {
        return Ok(false);
    }
    let mut pieces = data.iter().flat_map(|line| line.split(|&byte| byte == delimiter));
    // Nobody writes the whole numbers `05` and `-0`.
    let has_fragments = pieces.any(|piece| matches!(piece, [b'0', b'0'..=b'9', ..] | b"-0"));
    let header = above.last().map(|line| is_split(line));
    let shows_comma =
        |line: &&[u8]| matches!(Cell::of(line), Cell::Number(_, Notation::Shows(Decimal::Comma)));
    if header == Some(true) && (!request.one_column || !has_fragments) {
        Ok(false)
    } else if has_fragments || !request.one_column {
        Ok(has_fragments)
    } else if header == Some(false) || !data.iter().all(|line| is_split(line)) {
        Ok(true)
    } else if let Some(decimal) = request.options.decimal {
        Ok(decimal == Decimal::Comma || !data.iter().any(shows_comma))
    } else if data.len() == 1 {
        Ok(false)
    } else {
        fail!(
            "{} could be one number or several; pass --decimal {} if it is one, or --delimiter {} \
             if it is several",
            quote(&decode(example)),
            if data.iter().any(shows_comma) { "comma" } else { "point" },
            if delimiter == SPACES { "space" } else { "comma" }
        )
    }
}

fn has_digit(line: &[u8]) -> bool {
    line.iter().any(u8::is_ascii_digit)
}
