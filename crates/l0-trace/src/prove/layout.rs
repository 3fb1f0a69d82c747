//! Where the rows are divided into sections. It depends on the incumbent, and not on the threads.

use super::rows::Rows;
use super::section::{Guide, Section};

/// The least length of a section, and how far it runs into the next, in kernels.
const LENGTH: usize = 48;
const OVERLAP: usize = 10;

/// Sections that meet where the spikes are sparse: there the overlap costs little, and what lies
/// beyond it has no bearing on what comes before.
pub(crate) fn sections(rows: &Rows, guide: &Guide) -> Vec<Section> {
    let (length, overlap) = (rows.on_grid(LENGTH * rows.band), rows.on_grid(OVERLAP * rows.band));
    let crowding = |row: usize| {
        let nearby = guide.from(row - rows.band).iter().take_while(|&&place| place < row + overlap);
        let crowd = |&place: &usize| guide.from(place).len() - guide.from(place + rows.band).len();
        (!guide.rests_at(row), nearby.map(|place| crowd(place).pow(2)).sum::<usize>())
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
