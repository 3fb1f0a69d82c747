//! Results as text for people, and as JSON for programs.

pub mod json;
pub mod lines;
pub mod solution;
pub mod text;
