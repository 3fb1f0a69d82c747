//! The extra bytes that an ENVI file may have around each frame. A minor frame is a run along the
//! axis that changes fastest, and a major frame is a plane of those.

use std::io::{self, BufReader, Read, SeekFrom};

use super::header::Header;
use crate::binary::dense::Dense;
use crate::error::{Result, fail};
use crate::source::Seekable;
use crate::spool::spool;

/// The values alone and their length, if the header states offsets. `file` is `length` bytes long.
pub fn strip(
    header: &Header,
    dense: &Dense,
    file: &mut Box<dyn Seekable>,
    (start, length): (u64, u64),
) -> Result<Option<(Box<dyn Seekable>, u64)>> {
    let offsets = |key| header.list::<u32>(key, 2, "sides").map(|it| it.unwrap_or(vec![0; 2]));
    let (major, minor) = (offsets("major frame offsets")?, offsets("minor frame offsets")?);
    if major.iter().chain(&minor).all(|&bytes| bytes == 0) {
        return Ok(None);
    }
    let (bytes, [planes, runs]) = (dense.bytes()?, [0, 1].map(|at| dense.axes[at] as u64));
    let extra = |sides: &[u32]| u128::from(sides[0]) + u128::from(sides[1]);
    let extras = u128::from(planes) * (extra(&major) + u128::from(runs) * extra(&minor));
    let (needed, found) = (u128::from(bytes) + extras, length.saturating_sub(start));
    if needed != found.into() {
        fail!("with its frame offsets the header describes {needed} bytes, but there are {found}");
    }
    file.seek(SeekFrom::Start(start + u64::from(major[0]) + u64::from(minor[0])))?;
    let (run, gaps) = (bytes / planes / runs, [extra(&minor) as u64, extra(&major) as u64]);
    let frames = Frames { file: BufReader::new(file).take(run), run, runs, gaps, done: 0 };
    let (kept, length) = spool(frames.take(bytes))?;
    Ok(Some((Box::new(kept), length)))
}

struct Frames<R> {
    /// Limited to the rest of the run in hand.
    file: io::Take<R>,
    /// The bytes of a run, the runs of a plane, and the bytes between two of each.
    run: u64,
    runs: u64,
    gaps: [u64; 2],
    done: u64,
}

impl<R: Read> Read for Frames<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        if self.file.limit() == 0 {
            self.done += 1;
            let ends_plane = self.done.is_multiple_of(self.runs);
            self.file.set_limit(self.gaps[0] + if ends_plane { self.gaps[1] } else { 0 });
            io::copy(&mut self.file, &mut io::sink())?;
            self.file.set_limit(self.run);
        }
        self.file.read(bytes)
    }
}
