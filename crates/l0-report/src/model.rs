//! The model of a trace, in words.

use l0solve::{Deconvolution, Trace};

use crate::text::number;

/// The kernel's shape with its parameters, or that it was refined; else nothing.
pub fn kernel(trace: &Trace, found: &Deconvolution) -> String {
    match found.shape {
        Some(shape) => {
            let parameters = Vec::from_iter(shape.parameters().into_iter().map(number));
            format!("{}:{}", shape.name(), parameters.join(","))
        }
        None if trace.estimates_kernel() => "refined".into(),
        None => String::new(),
    }
}

/// The noise, the penalty, the kernel and the baseline, as far as they were not simply given.
pub fn facts(trace: &Trace, found: &Deconvolution) -> Vec<(&'static str, String)> {
    let origin = |is_estimated: bool| if is_estimated { "estimated" } else { "stated" };
    let mut facts = Vec::new();
    facts.extend(
        found
            .noise
            .map(|it| ("noise", format!("{} ({})", number(it), origin(trace.noise().is_none())))),
    );
    facts.extend(found.penalty.map(|penalty| ("penalty", number(penalty))));
    let kernel = kernel(trace, found);
    if !kernel.is_empty() {
        facts.push(("kernel", format!("{kernel} ({})", origin(trace.estimates_kernel()))));
    }
    let levels = || found.baseline.iter().copied();
    if let Some((low, high)) = levels().reduce(f64::min).zip(levels().reduce(f64::max)) {
        let range =
            if low == high { number(low) } else { format!("{} to {}", number(low), number(high)) };
        facts.push(("baseline", format!("{range} (estimated)")));
    }
    let estimates = match (trace.estimates_kernel(), found.baseline.is_empty()) {
        (true, true) => "kernel",
        (true, false) => "kernel and baseline",
        (false, false) => "baseline",
        (false, true) => return facts,
    };
    facts.push(("proof", format!("for this {estimates}")));
    facts
}
