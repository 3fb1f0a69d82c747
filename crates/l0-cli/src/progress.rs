//! Progress on standard error, when that is a terminal.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use console::Term;
use indicatif::{
    ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle, TermLike, WeakProgressBar,
};
use l0solve::Solver;

use crate::print::text::{number, percent};

/// A search that ends sooner shows nothing.
const DELAY: Duration = Duration::from_millis(200);
const DRAWS_A_SECOND: u8 = 20;
/// Columns left free for the `^C` that a terminal echoes. If that wrapped to a new line, the new
/// line would be cleared and the old one would stay.
const MARGIN: u16 = 7;

static SHOWN: Mutex<Option<WeakProgressBar>> = Mutex::new(None);

/// Runs `search` under a line that shows the incumbent, bound, gap and nodes.
pub fn with_line<T>(solver: Solver, search: impl FnOnce(&Solver) -> T) -> T {
    if !io::stderr().is_terminal() {
        return search(&solver);
    }
    let line = styled(ProgressBar::no_length(), "{wide_msg}");
    let shown = line.clone();
    let result = search(&solver.on_progress(move |progress| {
        if progress.elapsed >= DELAY {
            shown.set_message(format!(
                "{:.1} s  best {}  bound {}  gap {}  nodes {}",
                progress.elapsed.as_secs_f64(),
                number(progress.incumbent),
                number(progress.lower_bound),
                percent(progress.gap()),
                progress.nodes
            ));
        }
    }));
    line.finish_and_clear();
    result
}

/// A bar that counts `things`, and clears itself when dropped.
pub fn bar(count: usize, things: &'static str) -> ProgressBar {
    let bar = ProgressBar::new(count as u64).with_prefix(things);
    styled(bar, "{wide_bar} {pos}/{len} {prefix}, {eta} left")
}

/// Removes whatever is shown, for a process that is about to end at once.
pub fn clear() {
    let shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner).take();
    if let Some(bar) = shown.and_then(|bar| bar.upgrade()) {
        bar.finish_and_clear();
    }
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    if !bar.is_hidden() {
        let terminal = Box::new(Narrowed(Term::buffered_stderr()));
        bar.set_draw_target(ProgressDrawTarget::term_like_with_hz(terminal, DRAWS_A_SECOND));
        *SHOWN.lock().unwrap_or_else(PoisonError::into_inner) = Some(bar.downgrade());
    }
    let style = ProgressStyle::with_template(template).expect("the templates above are valid");
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}

/// A terminal, less the [`MARGIN`].
#[derive(Debug)]
struct Narrowed(Term);

macro_rules! pass_on {
    ($($method:ident($($name:ident: $kind:ty)?))*) => {
        $(fn $method(&self, $($name: $kind)?) -> io::Result<()> {
            self.0.$method($($name)?)
        })*
    };
}

impl TermLike for Narrowed {
    fn width(&self) -> u16 {
        self.0.size().1.saturating_sub(MARGIN).max(1)
    }

    pass_on! {
        move_cursor_up(lines: usize) move_cursor_down(lines: usize)
        move_cursor_left(columns: usize) move_cursor_right(columns: usize)
        write_line(text: &str) write_str(text: &str) clear_line() flush()
    }
}
