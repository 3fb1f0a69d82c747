//! Makes an error of a panic in a library that parses a damaged file.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::error::{Fault, Result};

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `parse`, whose state must not be used again if it fails.
pub fn guarded<T>(format: &str, parse: impl FnOnce() -> Result<T>) -> Result<T> {
    static QUIETED: Once = Once::new();
    // Every other panic is still reported as it was.
    QUIETED.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() || cfg!(panic = "abort") {
                report(panic);
            }
        }));
    });
    let was_guarded = IS_GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(parse));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| Err(Fault::new(format!("the {format} is damaged"))))
}
