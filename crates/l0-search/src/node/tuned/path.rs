//! The relaxation by a warm homotopy: exact, and the faster one when columns are correlated.

use std::ops::ControlFlow;

use homotopy::{End, Homotopy, Target};

use super::job::{Effort, Job};
use crate::bound::dual::DualBound;
use crate::model::Sparse;

/// Breakpoints between looks at the clock.
const CLOCK_INTERVAL: usize = 16;

/// Follows the path as far as the job needs, and sets `x`. Returns whether `dual` was evaluated.
pub(super) fn relax(
    homotopy: &mut Homotopy,
    job: &Job,
    dual: &mut DualBound,
    x: &mut Sparse,
) -> bool {
    let (question, price) = (&job.question, job.price);
    let (budget, mut effort) = (question.slots as f64, job.effort);
    loop {
        let target = match effort {
            _ if question.is_priced => Target::lambda(price),
            // The sparsest solution that shows that the node cannot be pruned, if there is one.
            Effort::UntilDecided => Target::error(0.999 * question.cutoff).or_budget(budget),
            _ => Target::budget(budget),
        };
        let (mut steps, mut seems_pruned) = (0, false);
        let end = homotopy.solve_with(target, &mut |point| {
            steps += 1;
            let (bound, value) = match question.is_priced {
                true if point.lambda > price => {
                    (f64::NEG_INFINITY, point.error + price * point.norm)
                }
                true => (point.dual, point.error + price * point.norm),
                false if point.norm > budget => (point.dual - point.lambda * budget, f64::INFINITY),
                false => (point.dual - point.lambda * budget, point.error),
            };
            seems_pruned = effort != Effort::Full && bound >= question.cutoff;
            let is_hopeless =
                effort == Effort::UntilDecided && point.is_settled && value < question.cutoff;
            let is_late = steps % CLOCK_INTERVAL == 0 && (job.should_stop)();
            if seems_pruned || is_hopeless || is_late {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        x.clear();
        homotopy.x().iter().enumerate().for_each(|(variable, &value)| x.push(variable, value));
        let (size, active) = (job.model.size() as f64, x.support.len() as f64);
        let each = 100.0 + size * (1.5 + 0.1 * active) + 0.3 * active * active;
        l0_core::work::count(steps as f64 * each);
        let bound = dual.evaluate(job.model, job.terms, x, question);
        if bound.prunes(question.cutoff) || !seems_pruned || end != End::Observer {
            return true;
        }
        // The path's running figures had drifted, or the margin was within rounding.
        effort = Effort::Full;
    }
}
