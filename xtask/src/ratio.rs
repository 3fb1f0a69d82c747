//! Geometric means, of times that a limit may have cut short.

use std::fmt;

use crate::markdown::figure;
use crate::run::Run;

/// The geometric mean; NaN for no values.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (count, sum) = values.into_iter().fold((0.0, 0.0), |(n, sum), v| (n + 1.0, sum + v.ln()));
    f64::exp(sum / count)
}

/// How many times longer one method takes than another, over the same problems.
///
/// An unsolved run counts as the time limit, and the figure is then shown as a bound: "≥" if the
/// numerator was cut short, "≤" if the denominator was, and "?" if both were.
#[derive(Clone, Debug, Default)]
pub struct Ratio {
    ratios: Vec<f64>,
    understated: bool,
    overstated: bool,
}

impl Ratio {
    pub fn add(&mut self, numerator: &Run, denominator: &Run, time_limit: f64) {
        self.ratios.push(counted(numerator, time_limit) / counted(denominator, time_limit));
        self.understated |= !numerator.is_solved();
        self.overstated |= !denominator.is_solved();
    }
}

/// The time that a run counts as.
pub fn counted(run: &Run, time_limit: f64) -> f64 {
    if run.is_solved() { run.seconds } else { time_limit }
}

impl fmt::Display for Ratio {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = match (self.understated, self.overstated) {
            _ if self.ratios.is_empty() => return formatter.write_str("–"),
            (false, false) => "",
            (true, false) => "≥ ",
            (false, true) => "≤ ",
            (true, true) => "? ",
        };
        write!(formatter, "{mark}{} ×", figure(geometric_mean(self.ratios.iter().copied())))
    }
}

#[test]
fn a_run_cut_short_counts_as_the_limit_and_makes_a_bound() {
    use crate::run::Ending::{Optimal, TimeLimit};
    let run = |status, seconds| Run::example(status, seconds, None);
    let mut ratio = Ratio::default();
    assert_eq!(ratio.to_string(), "–");
    ratio.add(&run(Optimal, 4.0), &run(Optimal, 2.0), 8.0);
    assert_eq!(ratio.to_string(), "2.00 ×");
    ratio.add(&run(TimeLimit, 9.5), &run(Optimal, 1.0), 8.0);
    assert_eq!(ratio.to_string(), "≥ 4.00 ×");
    ratio.add(&run(Optimal, 1.0), &run(TimeLimit, 8.0), 8.0);
    assert!(ratio.to_string().starts_with('?'));
}
