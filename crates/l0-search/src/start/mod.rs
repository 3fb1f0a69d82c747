//! Before the search: a first incumbent, or proof that there is none.

pub(crate) mod least_error;
mod pair_swap;
pub(crate) mod stepwise;
