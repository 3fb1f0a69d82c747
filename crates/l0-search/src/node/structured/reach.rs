//! Whether the slots of a node are enough to meet each equality.

use l0_core::tolerance::EQUALITY;

use super::level::Level;
use crate::structure::Rules;

/// True if some equality is missed even with every forced term, and the `slots` free ones that
/// help the most, at their limits.
pub(super) fn falls_short(
    rules: &Rules,
    level: &Level,
    slots: usize,
    gains: &mut Vec<f64>,
) -> bool {
    let mut sides = rules.parts[0].equalities.iter().flat_map(|row| [(row, 1.0), (row, -1.0)]);
    sides.any(|(row, sign)| {
        let most = |column: usize| match sign * row.weights[column] {
            0.0 => 0.0,
            weight => weight * level.limits[column][usize::from(weight > 0.0)],
        };
        let forced = || rules.columns(&level.forced).map(most);
        let size = row.value.abs() + forced().map(f64::abs).sum::<f64>();
        let missing = sign * row.value - forced().sum::<f64>() - 4.0 * EQUALITY * size;
        if missing <= 0.0 {
            return false;
        }
        gains.clear();
        for term in level.free_terms() {
            gains.push(rules.terms[term].iter().map(|&column| most(column)).sum());
            if slots > 0 && gains[gains.len() - 1] >= missing {
                return false;
            }
        }
        if slots < gains.len() {
            gains.select_nth_unstable_by(slots, |a, b| b.total_cmp(a));
        }
        gains.iter().take(slots).sum::<f64>() < missing
    })
}
