//! The work at one node, in each of the two algorithms, and for a problem with structure.

pub(crate) mod chooser;
pub(crate) mod exploring;
pub(crate) mod paper;
pub(crate) mod structured;
pub(crate) mod tuned;
