//! The headers of a SEG-Y file, kept so that other samples can be written under them.

use std::io::{self, Write};

/// The code of the sample format for IBM's floats, and for IEEE's.
const IBM: u16 = 1;
const IEEE: u16 = 5;

/// Everything in a SEG-Y file but its samples.
#[derive(Clone, Debug, PartialEq)]
pub struct SegyHeaders {
    /// The bytes before the first trace, and the place among them of the sample format's code.
    pub(crate) opening: Vec<u8>,
    pub(crate) format_at: usize,
    /// The place of the number of traces, if the file states it.
    pub(crate) count_at: Option<usize>,
    pub(crate) is_big_endian: bool,
    /// Each trace's headers, and its number of samples.
    pub(crate) traces: Vec<(Vec<u8>, usize)>,
    pub(crate) closing: Vec<u8>,
}

impl SegyHeaders {
    /// Writes the trace at `index` with these `samples`, after what comes before it in the file and
    /// before what ends it. IBM's floats stay so, and any other format becomes IEEE's. NaN becomes 0.
    ///
    /// # Errors
    /// If `file` fails.
    pub fn write(&self, file: &mut impl Write, index: usize, samples: &[f64]) -> io::Result<()> {
        let is_ibm = self.opening[self.format_at..][..2] == self.ordered(IBM.to_be_bytes());
        if index == 0 {
            let (mut opening, format) = (self.opening.clone(), if is_ibm { IBM } else { IEEE });
            opening[self.format_at..][..2].copy_from_slice(&self.ordered(format.to_be_bytes()));
            if let Some(at) = self.count_at {
                let count = self.ordered((self.traces.len() as u64).to_be_bytes());
                opening[at..][..8].copy_from_slice(&count);
            }
            file.write_all(&opening)?;
        }
        let (headers, length) = &self.traces[index];
        let mut bytes = headers.clone();
        for value in samples.iter().take(*length).map(|&it| if it.is_nan() { 0.0 } else { it }) {
            let bits = if is_ibm { hexadecimal(value) } else { (value as f32).to_bits() };
            bytes.extend(self.ordered(bits.to_be_bytes()));
        }
        bytes.extend(self.closing.iter().filter(|_| index + 1 == self.traces.len()));
        file.write_all(&bytes)
    }

    fn ordered<const N: usize>(&self, mut big_endian: [u8; N]) -> [u8; N] {
        if !self.is_big_endian {
            big_endian.reverse();
        }
        big_endian
    }
}

/// A sign, a power of 16 that is biased by 64, and a fraction of 24 bits.
fn hexadecimal(value: f64) -> u32 {
    let power = ((value.abs().log2() / 4.0).floor() + 1.0).clamp(-64.0, 63.0);
    let fraction = (value.abs() * (24.0 - 4.0 * power).exp2()).round().min(16_777_215.0) as u32;
    let head = u32::from(value < 0.0) << 7 | (power + 64.0) as u32;
    if fraction == 0 { 0 } else { head << 24 | fraction }
}
