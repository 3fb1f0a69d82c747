//! Where the rows are divided into sections. It depends on the incumbent, and not on the threads.

use std::ops::Range;

use super::rows::Rows;
use super::section::{Guide, Section};

/// A section is this share of the rows, but between these lengths, in kernels.
const SHARE: usize = 32;
const LENGTHS: [usize; 2] = [48, 200];
/// It runs so many kernels into the next.
const OVERLAP: usize = 10;

/// Sections that meet where the spikes are sparse: there the overlap costs little, and what lies
/// beyond it has no bearing on what comes before.
///
/// If they are `forced`, they are as short as they can be.
pub(crate) fn sections(rows: &Rows, guide: &Guide, forced: bool) -> Vec<Section> {
    let length = (rows.signal.len() / SHARE).clamp(LENGTHS[0] * rows.band, LENGTHS[1] * rows.band);
    let sizes = if forced { [2, rows.band] } else { [length, OVERLAP * rows.band] };
    let [length, overlap] = sizes.map(|size| rows.on_grid(size));
    let crowding = |row: usize| {
        (!guide.rests_at(row), crowding(rows, guide, row.saturating_sub(rows.band)..row + overlap))
    };
    let (end, mut start, mut sections) = (rows.signal.len(), 0, Vec::new());
    while start + 2 * length + overlap <= end {
        let candidates =
            (start + length..start + length + length / 2).step_by(rows.on_grid(rows.band / 2 + 1));
        let Some(handover) = candidates.min_by_key(|&row| crowding(row)) else { break };
        sections.push(Section::new(rows, start, handover, handover + overlap));
        start = handover;
    }
    sections.push(Section::new(rows, start, end, end));
    sections
}

/// A measure of how much the incumbent's spikes at some `places` overlap.
pub(crate) fn crowding(rows: &Rows, guide: &Guide, places: Range<usize>) -> usize {
    let nearby = guide.from(places.start).iter().take_while(|&&place| place < places.end);
    nearby
        .map(|&place| (guide.from(place).len() - guide.from(place + rows.band).len()).pow(2))
        .sum()
}
