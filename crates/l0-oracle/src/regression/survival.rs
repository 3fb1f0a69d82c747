//! Cox's partial likelihood with Efron's ties, straight from its definition.

use super::Modelled;

/// Calls `take` for each event with the mean weight of its tie, and with each of the `rows`' weight
/// in its risk set.
fn risk_sets(modelled: &Modelled, rows: &[usize], mut take: impl FnMut(f64, Vec<f64>)) {
    let (times, weights) = (&modelled.case.response, &modelled.case.weights);
    for &event in rows.iter().filter(|&&row| modelled.events[row]) {
        let is_tied = |row: usize| modelled.events[row] && times[row] == times[event];
        let tie = Vec::from_iter(rows.iter().copied().filter(|&row| is_tied(row)));
        let gone = tie.iter().filter(|&&row| row < event).count() as f64 / tie.len() as f64;
        let at_risk = |&row: &usize| {
            weights[row]
                * if is_tied(row) { 1.0 - gone } else { f64::from(times[row] >= times[event]) }
        };
        let mean = tie.iter().map(|&row| weights[row]).sum::<f64>() / tie.len() as f64;
        take(mean, rows.iter().map(at_risk).collect());
    }
}

/// The deviance that is approached as each tie becomes the only rows at risk.
pub fn limit(modelled: &Modelled) -> f64 {
    let (mut limit, rows) = (0.0, modelled.rows());
    let mut events = rows.iter().filter(|&&row| modelled.events[row]);
    risk_sets(modelled, &rows, |mean, weights| {
        let (times, event) = (&modelled.case.response, *events.next().expect("there is one each"));
        let tied = rows
            .iter()
            .zip(weights)
            .filter(|it| modelled.events[*it.0] && times[*it.0] == times[event]);
        limit += 2.0 * mean * tied.map(|it| it.1).sum::<f64>().ln();
    });
    limit
}

/// −2 times the log partial likelihood of the `linear` predictors of `rows`. Half of its Hessian
/// and of its negated gradient along the `directions` are added to the `equations`.
pub fn deviance(
    modelled: &Modelled,
    (rows, linear): (&[usize], &[f64]),
    directions: &[Vec<f64>],
    equations: &mut [Vec<f64>],
) -> f64 {
    let observed = Vec::from_iter(
        rows.iter().map(|&row| modelled.case.weights[row] * f64::from(modelled.events[row])),
    );
    let sum = |weights: &[f64], values: &[f64]| {
        weights.iter().zip(values).map(|(w, x)| w * x).sum::<f64>()
    };
    let mut half = -sum(&observed, linear);
    risk_sets(modelled, rows, |mean, mut chances| {
        let at_risk = chances.iter().zip(linear).filter(|it| *it.0 > 0.0);
        let top = at_risk.fold(f64::MIN, |top, it| top.max(*it.1));
        chances
            .iter_mut()
            .zip(linear)
            .for_each(|(chance, eta)| *chance *= (eta - top).min(0.0).exp());
        let total: f64 = chances.iter().sum();
        half += mean * (top + total.ln());
        let centres = Vec::from_iter(directions.iter().map(|it| sum(&chances, it) / total));
        for (a, equation) in equations.iter_mut().enumerate() {
            for b in 0..directions.len() {
                let product =
                    |at: usize| (directions[a][at] - centres[a]) * (directions[b][at] - centres[b]);
                equation[b] +=
                    mean * (0..rows.len()).map(|at| chances[at] * product(at)).sum::<f64>() / total;
            }
            equation[directions.len()] -= mean * centres[a];
        }
    });
    for (equation, direction) in equations.iter_mut().zip(directions) {
        equation[directions.len()] += sum(&observed, direction);
    }
    2.0 * half
}
