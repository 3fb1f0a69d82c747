//! What the user should know before trusting the spikes.

use std::fmt;

/// Something about the data, or a sign that the model does not suit them. It prints as a sentence
/// that names the command's option that helps.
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

impl fmt::Display for Remark {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let samples = |count: usize, kind: &str| {
            format!("{count} {kind}sample{}", if count == 1 { "" } else { "s" })
        };
        let sentence = match *self {
            Self::Missing(count) => format!("left out {}", samples(count, "missing ")),
            Self::Clipped(count) => format!("left out {}", samples(count, "clipped ")),
            Self::LooksClipped(count) => format!(
                "the signal looks clipped, with {} at its extremes; --mask-clipped leaves them out",
                samples(count, "")
            ),
            Self::Offset(level) => {
                let digits = (2.0 - level.abs().log10().floor()).clamp(0.0, 30.0) as usize;
                format!(
                    "the signal seems to have an offset, of about {level:.digits$}; --baseline constant fits one"
                )
            }
            Self::Drift => "the signal seems to drift; --baseline drift fits that".into(),
            Self::WrongWidth(ratio) => format!(
                "the kernel fits far better when it is {ratio:.2} times as wide; --refine-kernel fits it"
            ),
            Self::Clustered => {
                "the kernel does not fit the strong events exactly, so the penalty was raised, and \
                weak ones may be missed; try --refine-kernel, or set --noise or --penalty"
                    .into()
            }
            Self::NotWhite => {
                "the residual is far from white, so the noise is coloured or the model misses \
                something; try --refine-kernel, or set --noise or --penalty"
                    .into()
            }
            Self::Faint => {
                "the noise rivals the signal, so spikes may be missed or false; check the kernel, \
                or set --noise or --penalty"
                    .into()
            }
        };
        formatter.write_str(&sentence)
    }
}
