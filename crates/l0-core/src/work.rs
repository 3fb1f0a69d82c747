//! An estimate, in nanoseconds, of the work that this thread has done.
//!
//! The search shares its effort between methods by this and never by a clock, so that on one thread
//! it repeats exactly. Each dear routine counts itself. A factor of two does no harm.

use std::cell::Cell;

thread_local!(static WORK: Cell<u64> = const { Cell::new(0) });

/// Adds about so many nanoseconds.
#[inline]
pub fn count(nanoseconds: f64) {
    WORK.set(WORK.get().wrapping_add(nanoseconds as u64));
}

/// Adds a pass over so many bytes, which is slower once they outgrow the caches.
#[inline]
pub fn count_bytes(bytes: usize) {
    count(bytes as f64 * if bytes > 16 << 20 { 0.04 } else { 0.015 });
}

/// Measures the work of one thread from the moment that it was made.
#[derive(Clone, Copy)]
pub struct Meter(u64);

impl Meter {
    /// Starts at 0.
    pub fn start() -> Self {
        Self(WORK.get())
    }

    /// The work since the start.
    #[inline]
    pub fn read(self) -> f64 {
        WORK.get().wrapping_sub(self.0) as f64
    }
}
