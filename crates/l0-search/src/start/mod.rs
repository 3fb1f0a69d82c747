//! Solutions without a proof, or proof that there is none.

pub(crate) mod explorer;
pub(crate) mod least_error;
mod pair_swap;
pub(crate) mod stepwise;
