//! Spikes in a signal.

use l0_core::Error;
pub use l0_trace::{Deconvolution, Mode, Stretch, Trace};

use crate::solver::Solver;

impl Solver {
    /// Finds the spikes in a trace, with a lower bound that holds for the whole of it.
    ///
    /// No matrix is formed for a long trace. With no time or node limit, the
    /// work on each window is capped, and a proof that the cap cuts short has
    /// [`Status::NodeLimit`](crate::Status::NodeLimit). Should the capped work take more than a minute plus 2 ms a sample, it
    /// ends there with [`Status::TimeLimit`](crate::Status::TimeLimit).
    ///
    /// ```
    /// use l0solve::{Mode, Solver, Sparsity, Trace};
    ///
    /// let signal = [0.0, 1.0, 2.1, 1.0, 0.1, 0.0, -2.0, -3.9, -2.0];
    /// let trace = Trace::new(signal, [0.5, 1.0, 0.5], Mode::Same)?
    ///     .with_sparsity(Sparsity::Penalty(0.1))?;
    /// let found = Solver::new().deconvolve(&trace)?;
    /// assert_eq!(found.solution.support, [2, 7]);
    /// assert!(found.solution.status.is_optimal());
    /// # Ok::<(), l0solve::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a setting is invalid or does not suit the trace.
    pub fn deconvolve(&self, trace: &Trace) -> Result<Deconvolution, Error> {
        l0_trace::deconvolve(&self.settings, trace)
    }
}
