//! What the trees share: the best models of each size, and the runs of `bnb` that prove them.

pub(crate) mod leaderboard;
pub(crate) mod proof;
