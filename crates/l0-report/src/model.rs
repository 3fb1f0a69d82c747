//! The model of a trace, in words.

use l0solve::{Deconvolution, Event, Trace};

use crate::text::{number, significant};

/// What must be said wherever events are shown.
pub const LOCAL_OPTIMUM: &str = "The events are a local optimum, each figure with its standard error. \
                                 The status and the bound are those of the spikes.";

/// A row of headings, then one for each event, whose cells are such as "12.30 ± 0.04".
pub fn events(trace: &Trace, events: &[Event]) -> Vec<Vec<String>> {
    let columns = trace.tabulate(events);
    let shown = || columns.chunks(2).filter(|pair| !matches!(pair[0].0, "amplitude" | "stretch"));
    let heading = |name| trace.time_name().filter(|_| name == "time").unwrap_or(name).to_owned();
    let row = |at: usize| shown().map(|pair| with_error(pair[0].1[at], pair[1].1[at])).collect();
    [shown().map(|pair| heading(pair[0].0)).collect()]
        .into_iter()
        .chain((0..events.len()).map(row))
        .collect()
}

/// A value to the second digit of its error, but to no more than eight.
fn with_error(value: f64, error: f64) -> String {
    let power = |it: f64| it.abs().log10().floor();
    if !error.is_normal() || !value.is_normal() {
        return number(value);
    }
    let digits = (power(value) - power(error) + 2.0).clamp(1.0, 8.0);
    format!("{} ± {}", significant(value, digits as usize), significant(error, 2))
}

/// The kernel's shape with its parameters, or that it was refined; else nothing.
pub fn kernel(trace: &Trace, found: &Deconvolution) -> String {
    match found.shape {
        Some(shape) => {
            let parameters = Vec::from_iter(shape.parameters().into_iter().map(number));
            let mark = if parameters.is_empty() { "" } else { ":" };
            format!("{}{mark}{}", shape.name(), parameters.join(","))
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
    facts.extend((found.ridge > 0.0).then(|| ("ridge", number(found.ridge))));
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
