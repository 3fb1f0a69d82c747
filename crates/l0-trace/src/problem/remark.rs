//! What the user should know before trusting the spikes.

use std::fmt;

use l0_core::notice::{Notice, plain};
use l0_core::warning;

/// Something about the data, or a sign that the model does not suit them. It prints as a sentence
/// that names the option that helps.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Remark {
    /// So many samples are missing, and were left out of the misfit.
    Missing(usize),
    /// So many samples were left out as clipped.
    Clipped(usize),
    /// So many samples pile up at the signal's highest or lowest value, and were fitted.
    LooksClipped(usize),
    /// The signal seems to stand on this offset, which the model lacks.
    Offset(f64),
    /// The signal seems to drift, and the model does not.
    Drift,
    /// The kernel fits far better when it is made so many times as wide.
    WrongWidth(f64),
    /// The strong spikes drew clusters of others, as a kernel that is not exact makes them, and the
    /// penalty was raised until they went.
    Clustered,
    /// The residual is far from white noise.
    NotWhite,
    /// The noise rivals the signal.
    Faint,
}

impl Remark {
    /// The remark as data, for a front end.
    #[doc(hidden)]
    pub fn notice(&self) -> Notice {
        let samples = |count: usize, kind: &str| {
            format!("{count} {kind}sample{}", if count == 1 { "" } else { "s" })
        };
        let refine = "try `refine_kernel=true`, or set `noise` or `penalty`";
        match *self {
            Self::Missing(count) => {
                warning!("missing", "left out {}", samples(count, "missing ")).omitting()
            }
            Self::Clipped(count) => {
                warning!("clipped", "left out {}", samples(count, "clipped ")).omitting()
            }
            Self::LooksClipped(count) => {
                let piled = samples(count, "");
                warning!("looks_clipped", "the signal looks clipped, with {piled} at its extremes")
                    .advise("`mask_clipped=true` leaves them out")
            }
            Self::Offset(level) => {
                let digits = (2.0 - level.abs().log10().floor()).clamp(0.0, 30.0) as usize;
                warning!("offset", "the signal seems to have an offset, of about {level:.digits$}")
                    .advise("`baseline=constant` fits one")
            }
            Self::Drift => {
                warning!("drift", "the signal seems to drift").advise("`baseline=drift` fits that")
            }
            Self::WrongWidth(ratio) => {
                warning!("width", "the kernel fits far better when it is {ratio:.2} times as wide")
                    .advise("`refine_kernel=true` fits it")
            }
            Self::Clustered => {
                let cause = "the kernel does not fit the strong events exactly";
                warning!(
                    "clustered",
                    "{cause}, so the penalty was raised, and weak ones may be missed"
                )
                .advise(refine)
            }
            Self::NotWhite => {
                let cause = "the noise is coloured or the model misses something";
                warning!("not_white", "the residual is far from white, so {cause}").advise(refine)
            }
            Self::Faint => {
                warning!("faint", "the noise rivals the signal, so spikes may be missed or false")
                    .advise("check the kernel, or set `noise` or `penalty`")
            }
        }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.notice().spelled(plain))
    }
}
