//! A dense symmetric matrix, and its rough projection onto the semidefinite ones.

use std::sync::Mutex;
use std::thread;

use l0_core::dense::multiply;
use l0_core::faer::{MatMut, MatRef};
use l0_core::kernels::dot;
use l0_core::lanes::{Lanes, padded};

/// Columns of a product that are formed together.
const BLOCK: usize = 64;
/// Eigenvalues under this share of the largest get only part of their sign.
const RESOLUTION: f64 = 0.07;

/// The threads that look for Q, and what ends their work early.
#[derive(Clone, Copy)]
pub(crate) struct Workers<'a> {
    pub threads: usize,
    pub should_stop: &'a dyn Fn() -> bool,
}

pub(super) struct Symmetric {
    size: usize,
    entries: Lanes,
}

impl Symmetric {
    pub fn zeros(size: usize) -> Self {
        Self { size, entries: Lanes::zeros(size * padded(size)) }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn get(&self, row: usize, col: usize) -> f64 {
        self.entries[col * padded(self.size) + row]
    }

    #[inline]
    pub fn set(&mut self, row: usize, col: usize, value: f64) {
        let stride = padded(self.size);
        self.entries[col * stride + row] = value;
        self.entries[row * stride + col] = value;
    }

    pub fn sum(&self) -> f64 {
        self.entries.iter().sum()
    }

    /// The matrix of `entry(row, col, value)`, which must be symmetric too.
    pub fn map(&self, entry: impl Fn(usize, usize, f64) -> f64) -> Self {
        let mut mapped = Self::zeros(self.size);
        for (col, column) in mapped.entries.chunks_mut(padded(self.size)).enumerate() {
            for (row, value) in column[..self.size].iter_mut().enumerate() {
                *value = entry(row, col, self.get(row, col));
            }
        }
        mapped
    }

    fn columns(&self) -> Vec<&[f64]> {
        self.entries.chunks(padded(self.size)).collect()
    }

    fn view(&self) -> MatRef<'_, f64> {
        let stride = padded(self.size);
        MatRef::from_column_major_slice_with_stride(&self.entries, self.size, self.size, stride)
    }

    /// The product with a matrix that commutes with this one.
    fn times(&self, other: &Self, workers: Workers) -> Option<Self> {
        let (mut product, stride) = (Self::zeros(self.size), padded(self.size));
        let (left, right) = (self.view(), other.view());
        let blocks = Mutex::new(product.entries.chunks_mut(BLOCK * stride).enumerate());
        let form_block = || {
            let (block, columns) = blocks.lock().ok()?.next()?;
            let (first, count) = (block * BLOCK, columns.len() / stride);
            let block = MatMut::from_column_major_slice_mut(columns, stride, count);
            let rows = self.size - first;
            multiply(
                block.subrows_mut(first, rows),
                left.subrows(first, rows),
                right.subcols(first, count),
            );
            Some(())
        };
        thread::scope(|scope| {
            for _ in 1..workers.threads.min(self.size / BLOCK / 2) {
                // If the system refuses a thread, the others do its share.
                let helper = || while form_block().is_some() {};
                let _ = thread::Builder::new().spawn_scoped(scope, helper);
            }
            while !(workers.should_stop)() && form_block().is_some() {}
        });
        (!(workers.should_stop)()).then_some(())?;
        for col in 0..self.size {
            (col + 1..self.size).for_each(|row| product.set(row, col, product.get(row, col)));
        }
        Some(product)
    }

    /// A little over the largest size of an eigenvalue, by power iteration.
    fn norm(&self) -> f64 {
        let (mut vector, mut norm) = (self.columns()[0][..self.size].to_vec(), 0.0);
        for _ in 0..24 {
            let length = dot(&vector, &vector).sqrt();
            vector = self.columns().iter().map(|column| dot(&vector, column) / length).collect();
            norm = dot(&vector, &vector).sqrt();
        }
        1.12 * norm
    }

    /// Roughly the matrix with its negative eigenvalues set to zero: (S + sign(S)·S)/2.
    ///
    /// The sign comes from the scaled Newton–Schulz iteration of Chen and Chow (2014), which needs
    /// only products. Each step maps eigenvalues in `least`..1 to a narrower range.
    pub fn positive_part(&self, workers: Workers) -> Option<Self> {
        let norm = self.norm();
        let (mut sign, mut least) = (self.map(|_, _, value| value / norm), RESOLUTION);
        while least < 0.9 {
            let scale = (3.0 / (1.0 + least + least * least)).sqrt();
            let (linear, cubic) = (1.5 * scale, 0.5 * scale.powi(3));
            let cube = sign.times(&sign, workers)?.times(&sign, workers)?;
            sign = sign.map(|i, j, value| linear * value - cubic * cube.get(i, j));
            least = linear * least - cubic * least.powi(3);
        }
        let size = self.times(&sign, workers)?;
        Some(self.map(|i, j, value| (value + size.get(i, j)) / 2.0))
    }
}
