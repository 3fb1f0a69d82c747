//! The parts of the tuned algorithm that can be switched off, to test and to measure them.

/// One part of the tuned algorithm. None changes the optimum.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Acceleration {
    /// A first incumbent by forward selection with swaps.
    Heuristic,
    /// Each relaxation starts from its parent's solution.
    WarmStart,
    /// A relaxation stops as soon as it is known whether it prunes.
    EarlyStop,
    /// The dual bound fixes variables in and out.
    Fixing,
    /// The last slot is filled in closed form.
    SingleSweep,
    /// The last two slots are.
    PairSweep,
    /// The last three slots are.
    TripleSweep,
    /// Coordinate descent stands in for the homotopy on wide and ridge problems.
    Descent,
    /// Long searches on weakly correlated columns turn some curvature into a ridge.
    Curvature,
    /// The near twins of a variable that was just excluded are branched on with no relaxation.
    Twins,
    /// A matrix with a structure that the caller knows is also bounded by the caller.
    Windows,
    /// Descent, curvature, windows, unboxing, the perspective bound and the local search are used
    /// only where they are likely to pay.
    Restraint,
    /// The penalty form is searched one size at a time.
    SizeSplit,
    /// The box is tightened to one that provably holds the optimum.
    ProvenBox,
    /// With no box, a node is bounded by what its exclusions cost the fit on all columns.
    Exclusion,
    /// A chosen box is dropped where a proof without it is cheap.
    Unboxing,
    /// The perspective bound, with the best diagonal for each node.
    StrongPerspective,
    /// The perspective bound, with the ridge and the least eigenvalue as its diagonal.
    CheapPerspective,
    /// A local search shares the time with the tree.
    LocalSearch,
}

impl Acceleration {
    /// Every acceleration.
    pub const ALL: [Self; 19] = [
        Self::Heuristic,
        Self::WarmStart,
        Self::EarlyStop,
        Self::Fixing,
        Self::SingleSweep,
        Self::PairSweep,
        Self::TripleSweep,
        Self::Descent,
        Self::Curvature,
        Self::Twins,
        Self::Windows,
        Self::Restraint,
        Self::SizeSplit,
        Self::ProvenBox,
        Self::Exclusion,
        Self::Unboxing,
        Self::StrongPerspective,
        Self::CheapPerspective,
        Self::LocalSearch,
    ];
}

/// A set of accelerations; all of them by default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Accelerations {
    disabled: u32,
}

impl Accelerations {
    pub fn without(self, acceleration: Acceleration) -> Self {
        Self { disabled: self.disabled | 1 << acceleration as u32 }
    }

    pub fn has(self, acceleration: Acceleration) -> bool {
        self.disabled & 1 << acceleration as u32 == 0
    }
}
