//! Lower bounds on the solutions of a node.

pub(crate) mod curvature;
pub(crate) mod dual;
pub(crate) mod ellipsoid;
pub(crate) mod proven_box;
pub(crate) mod sweep;
