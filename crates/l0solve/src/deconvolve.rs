//! Spikes in a signal.

use std::ops::ControlFlow;

use l0_core::{Error, Matrix};
pub use l0_trace::{
    Baseline, Deconvolution, Event, Events, Measured, Mode, Preset, Remark, SampleAxis, Shape,
    Stretch, Trace, Vary,
};

use crate::solver::Solver;

impl Solver {
    /// Finds the spikes in a trace, with a lower bound that holds for the whole of it.
    ///
    /// No matrix is formed for a long trace. With no time or node limit, the
    /// work is capped, and a proof that the cap cuts short has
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

    /// Deconvolves each column of `signals` in place of the trace's own signal.
    ///
    /// The columns run in parallel. `on_result` is called on this thread with each column's index
    /// and result, in order, as soon as those before it are done; if it breaks, no more columns are
    /// started. A bad column gives an error and the others go on.
    ///
    /// The node limit applies to each column. The time limit is for all of them, and each proof may
    /// take an even share of what is left. Once it has passed, or after a cancellation, no more
    /// columns are started.
    pub fn deconvolve_many(
        &self,
        trace: &Trace,
        signals: &Matrix,
        on_result: impl FnMut(usize, Result<Deconvolution, Error>) -> ControlFlow<()>,
    ) {
        l0_trace::deconvolve_many(&self.settings, trace, signals, on_result);
    }

    /// Returns `trace` with one kernel for all the columns of `signals`, if it left its kernel to be
    /// estimated or refined. Up to 32 evenly spread columns are fitted. A shape gets the median of
    /// their parameters, and taps get their mean.
    ///
    /// # Errors
    /// If none of those columns has clear spikes.
    pub fn share_kernel(&self, trace: &Trace, signals: &Matrix) -> Result<Trace, Error> {
        l0_trace::share_kernel(&self.settings, trace, signals)
    }
}
