//! Lower bounds on the solutions of a node.

pub(crate) mod by_perspective;
pub(crate) mod convex;
pub(crate) mod curvature;
pub(crate) mod dual;
pub(crate) mod ellipsoid;
pub(crate) mod proven_box;
mod screen;
pub(crate) mod sweep;
