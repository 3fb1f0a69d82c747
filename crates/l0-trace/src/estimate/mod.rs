//! What the user left to be estimated.

pub(crate) mod noise;
