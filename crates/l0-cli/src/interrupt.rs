//! Ctrl-C ends a search with its best solution, and anything else at once. So does SIGTERM, which
//! schedulers send.

use std::sync::{Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use l0solve::Cancel;

use crate::exit::Exit;
use crate::progress;

/// Wrappers such as `timeout` deliver one signal twice, which is not the user insisting.
const ECHO: Duration = Duration::from_secs(1);

static SEARCH: Mutex<Option<Cancel>> = Mutex::new(None);

pub fn install() {
    static INSTALLED: Once = Once::new();
    *SEARCH.lock().unwrap_or_else(PoisonError::into_inner) = None;
    INSTALLED.call_once(|| {
        let mut cancelled_at = Instant::now();
        on_signal(move || match &*SEARCH.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(search) if !search.is_cancelled() => {
                cancelled_at = Instant::now();
                search.cancel();
            }
            Some(_) if cancelled_at.elapsed() < ECHO => {}
            _ => {
                progress::clear();
                std::process::exit(Exit::Interrupted.code().into());
            }
        });
    });
}

/// From now on, the first Ctrl-C raises this flag instead of ending the process.
pub fn arm() -> Cancel {
    SEARCH.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(Cancel::new).clone()
}

/// With no handler, a signal still ends the process.
///
/// The ctrlc crate would take SIGHUP along with SIGTERM, and so undo `nohup`.
#[cfg(unix)]
fn on_signal(mut handle: impl FnMut() + Send + 'static) {
    use signal_hook::consts::{SIGINT, SIGTERM};

    if let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) {
        std::thread::spawn(move || signals.forever().for_each(|_| handle()));
    }
}

#[cfg(not(unix))]
fn on_signal(handle: impl FnMut() + Send + 'static) {
    let _ = ctrlc::set_handler(handle);
}
