//! Independent jobs on all threads, whose results are passed on in order.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;
use std::thread;

use crate::settings::Settings;

/// Runs so many jobs, each with its share of the threads and no progress reports. At most `backlog`
/// results queue for `on_result`. A cancellation, or a job that returns `None`, starts no more.
pub fn in_order<T: Send>(
    settings: &Settings,
    (count, backlog): (usize, usize),
    job: impl Fn(&Settings, usize) -> Option<T> + Sync,
    mut on_result: impl FnMut(usize, T) -> ControlFlow<()>,
) {
    let threads = settings.thread_count();
    let workers = threads.min(count);
    let settings =
        Settings { threads: (threads / workers.max(1)).max(1), progress: None, ..settings.clone() };
    let next = AtomicUsize::new(0);
    let run_next = || {
        if settings.cancel.as_ref().is_some_and(|cancel| cancel.is_cancelled()) {
            return None;
        }
        let index = Some(next.fetch_add(1, Relaxed)).filter(|&index| index < count)?;
        Some((index, job(&settings, index)?))
    };
    if workers <= 1 {
        let _ =
            std::iter::from_fn(run_next).try_for_each(|(index, result)| on_result(index, result));
        return;
    }
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(backlog);
        for sender in std::iter::repeat_n(sender, workers) {
            scope.spawn(move || {
                std::iter::from_fn(run_next).try_for_each(|done| sender.send(done).ok())
            });
        }
        let (mut waiting, mut due) = (BTreeMap::new(), 0);
        for (index, result) in receiver {
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(&due) {
                if on_result(due, result).is_break() {
                    return;
                }
                due += 1;
            }
        }
    });
}
