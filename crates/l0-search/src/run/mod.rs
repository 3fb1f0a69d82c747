//! A whole search: its box, its tree, and what it proved.

mod chosen_box;
pub(crate) mod conclusion;
mod gaps;
mod in_order;
mod many;
mod solve;
mod state;
mod tree;

pub use conclusion::stopped;
pub use gaps::Gaps;
pub use in_order::in_order;
pub use many::solve_many;
pub(crate) use solve::start_support;
pub use solve::{Search, solve, solve_with_gram};
pub use state::{Opening, Run};
pub(crate) use tree::check_algorithm;
pub use tree::{Tree, Unproven};
