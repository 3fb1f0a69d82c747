//! How often the bounds that small problems seldom reach were used. Each says so in a trace event.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::{Mutex, PoisonError};

use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

/// A soak that never uses one of these has not checked it.
const BOUNDS: [&str; 6] = [
    "curvature",
    "16-bit screening",
    "the strong perspective bound",
    "the cheap perspective bound",
    "the cheap perspective bound, under constraints",
    "the perspective bound of a criterion",
];

static COUNTS: Mutex<BTreeMap<String, u64>> = Mutex::new(BTreeMap::new());

struct Counter;

impl<S: Subscriber> Layer<S> for Counter {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        event.record(&mut |_: &Field, name: &dyn Debug| {
            let mut counts = COUNTS.lock().unwrap_or_else(PoisonError::into_inner);
            *counts.entry(format!("{name:?}")).or_default() += 1;
        });
    }
}

/// Counts from now on, on all threads.
pub fn start() {
    let counter = Counter.with_filter(Targets::new().with_target("reached", Level::TRACE));
    // If this fails it is counting already.
    let _ = tracing::subscriber::set_global_default(tracing_subscriber::registry().with(counter));
}

/// Each bound, and the nodes that it was used at.
pub fn counts() -> [(&'static str, u64); BOUNDS.len()] {
    let counts = COUNTS.lock().unwrap_or_else(PoisonError::into_inner);
    BOUNDS.map(|name| (name, counts.get(&format!("{name:?}")).copied().unwrap_or(0)))
}
