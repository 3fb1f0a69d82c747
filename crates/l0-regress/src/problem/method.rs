//! How the subsets are searched.

/// The search for the models. The stepwise ones are for comparison: they give one model of each
/// size, and prove nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Branch and bound.
    #[default]
    Exhaustive,
    /// Adds the best term at each step.
    Forward,
    /// Removes the least useful term at each step.
    Backward,
    /// Forward selection, then exchanges of one term for as long as any helps.
    Replacement,
}

impl Method {
    /// The name used on the command line and in leaps: `exhaustive`, `forward`, `backward` or `seqrep`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Exhaustive => "exhaustive",
            Self::Forward => "forward",
            Self::Backward => "backward",
            Self::Replacement => "seqrep",
        }
    }
}
