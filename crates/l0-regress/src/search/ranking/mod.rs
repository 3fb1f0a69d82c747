//! What the searches share: the best models so far, and what is proven of them.

pub(crate) mod leaderboard;
pub(crate) mod proof;
mod selection;
mod standings;
