//! What the user should know before trusting the spikes.

use std::fmt;

use l0_core::notice::{Notice, plain};
use l0_core::{detail, warning};

use super::event::Vary;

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
    /// The baseline seems to jump just before this sample.
    Step(usize),
    /// The kernel is one-sided, but is centred on its spike, which then lies so many samples late.
    OneSided(usize),
    /// The signal is not sparse, so its weaker events were taken for noise.
    NotSparse,
    /// The signal is not sparse, and its spikes stand for all that the kernel can resolve.
    Dense,
    /// The spikes come in clusters, each of which one event would explain.
    Shattered {
        /// The first spike of the largest such cluster.
        first: usize,
        /// Its last.
        last: usize,
        /// What the events would have of their own.
        vary: Vary,
    },
    /// No limit was set, and the proof was given up.
    Unproven,
}

impl Remark {
    /// The remark as data, for a front end.
    #[doc(hidden)]
    pub fn notice(&self) -> Notice {
        let samples = |count: usize, kind: &str| {
            format!("{count} {kind}sample{}", if count == 1 { "" } else { "s" })
        };
        match *self {
            Self::Missing(count) => {
                warning!("missing", "left out {}", samples(count, "missing ")).omitting()
            }
            Self::Clipped(count) => {
                detail!("clipped", "left out {}", samples(count, "clipped ")).omitting()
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
                .advise("`events=true` with `vary=phase` or `vary=width` fits each its own shape")
            }
            Self::Shattered { first, last, vary } => {
                let example = format!("such as those from {first} to {last}");
                let preset = if vary.phase { "ultrasound" } else { "peaks" };
                warning!("clustered", "the spikes come in clusters that one event would explain, {example}")
                    .advise(format!("`events=true` lists events, and `vary={vary}` or `preset={preset}` fits their shapes"))
            }
            Self::NotWhite => {
                detail!(
                    "not_white",
                    "the residual is far from white, and the penalty allows for that"
                )
            }
            Self::Step(sample) => warning!("step", "the baseline seems to jump at sample {sample}")
                .about(sample.to_string(), "jumps seem to be in the baseline, at samples")
                .advise("name each in `breaks`"),
            Self::OneSided(late) => warning!(
                "one_sided",
                "the kernel is one-sided, so each spike lies {late} samples after its onset"
            )
            .advise("`mode=causal` puts it there"),
            Self::NotSparse => warning!(
                "not_sparse",
                "the signal is not sparse, so all but its strongest events were taken for noise"
            )
            .advise("`preset=seismic` fits dense reflectors"),
            Self::Dense => {
                detail!(
                    "dense",
                    "the signal is not sparse, so a spike may stand for several that lie close"
                )
            }
            Self::Unproven => warning!(
                "unproven",
                "the spikes are the best found, but are not proven: the proof was getting nowhere"
            )
            .advise("`time_limit` lets it go on for that long"),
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
