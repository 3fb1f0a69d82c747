//! Reads an HDF5 dataset in order, a few layers at a time.

use std::io::{self, Cursor, Read};

use hdf5_reader::error::{Error, Result};
use hdf5_reader::{Dataset, Datatype, H5Type, SliceInfo, SliceInfoElem};

/// The values in a slab, unless one layer of chunks has more.
const SLAB: u64 = 1 << 19;

/// The bytes of a dataset whose elements have `size` bytes each.
pub struct Slabs<'a> {
    dataset: &'a Dataset,
    size: usize,
    next_layer: u64,
    slab: Cursor<Vec<u8>>,
    explain: fn(Error) -> io::Error,
}

impl<'a> Slabs<'a> {
    /// The dataset must have an axis, and no empty one.
    pub fn new(dataset: &'a Dataset, size: usize, explain: fn(Error) -> io::Error) -> Self {
        Self { dataset, size, next_layer: 0, slab: Cursor::default(), explain }
    }

    fn next_slab<const N: usize>(&mut self) -> Result<Vec<u8>> {
        let shape = self.dataset.shape();
        // A chunk is unpacked whole, so a slab ends where chunks do.
        let chunk = self.dataset.chunks().and_then(|it| it.first().copied()).unwrap_or(1).max(1);
        let layers = (SLAB / shape[1..].iter().product::<u64>()).max(1);
        let start = self.next_layer;
        self.next_layer = shape[0].min(start + layers.next_multiple_of(chunk.into()));
        let mut slab = SliceInfo::all(shape.len());
        slab.selections[0] = SliceInfoElem::Slice { start, end: self.next_layer, step: 1 };
        Ok(self.dataset.read_slice::<Raw<N>>(&slab)?.iter().flat_map(|raw| raw.0).collect())
    }
}

impl Read for Slabs<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let is_spent = self.slab.position() == self.slab.get_ref().len() as u64;
        if is_spent && self.next_layer < self.dataset.shape()[0] {
            let slab = match self.size {
                1 => self.next_slab::<1>(),
                2 => self.next_slab::<2>(),
                4 => self.next_slab::<4>(),
                8 => self.next_slab::<8>(),
                _ => self.next_slab::<16>(),
            };
            self.slab = Cursor::new(slab.map_err(self.explain)?);
        }
        self.slab.read(bytes)
    }
}

/// An element as it is stored, whatever it means.
#[derive(Clone)]
struct Raw<const N: usize>([u8; N]);

impl<const N: usize> H5Type for Raw<N> {
    fn hdf5_type() -> Datatype {
        Datatype::Opaque { size: N as u32, tag: String::new() }
    }

    fn from_bytes(bytes: &[u8], _: &Datatype) -> Result<Self> {
        let bytes = bytes.first_chunk().copied().map(Self);
        bytes.ok_or_else(|| Error::InvalidData("an element is cut short".into()))
    }

    fn element_size(_: &Datatype) -> usize {
        N
    }
}
