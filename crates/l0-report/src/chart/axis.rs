//! Axes: their range, their ticks, and the map from values to pixels.

use crate::text::significant;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Linear,
    Integer,
    Log,
}

/// A labelled axis. Its range covers the data unless one is given.
#[derive(Clone, Debug)]
pub struct Axis {
    pub(super) label: String,
    kind: Kind,
    pub(super) range: Option<(f64, f64)>,
}

impl Axis {
    /// A linear axis.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), kind: Kind::Linear, range: None }
    }

    /// A linear axis with ticks at whole numbers only.
    pub fn integer(label: impl Into<String>) -> Self {
        Self { kind: Kind::Integer, ..Self::linear(label) }
    }

    /// A logarithmic axis. Points at or below zero are left out.
    pub fn log(label: impl Into<String>) -> Self {
        Self { kind: Kind::Log, ..Self::linear(label) }
    }

    /// Shows exactly `from` to `to`, which may descend. What lies outside is clipped.
    #[must_use]
    pub fn range(self, from: f64, to: f64) -> Self {
        Self { range: Some((from, to)), ..self }
    }

    /// Lays the axis over `values`, from pixel `start` to pixel `end`.
    pub(super) fn scale(&self, values: impl Iterator<Item = f64>, start: f64, end: f64) -> Scale {
        let kind = self.kind;
        let stated = self.range.map(|(from, to)| (kind.warp(from), kind.warp(to)));
        let (from, to) = stated
            .filter(|(from, to)| (to - from).is_normal())
            .unwrap_or_else(|| padded_range(values.map(|value| kind.warp(value))));
        Scale { kind, from, to, start, end }
    }
}

impl Kind {
    fn warp(self, value: f64) -> f64 {
        if self == Self::Log { value.log10() } else { value }
    }
}

fn padded_range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let finite = values.filter(|value| value.is_finite());
    let (low, high) =
        finite.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    if low > high {
        return (0.0, 1.0);
    }
    let size = low.abs().max(high.abs());
    let padding = match high - low {
        spread if spread > 1e-12 * size && spread.is_normal() => 0.04 * spread,
        _ if size.is_normal() => 0.5 * size,
        _ => 1.0,
    };
    (low - padding, high + padding)
}

/// An axis laid over pixels.
pub(super) struct Scale {
    kind: Kind,
    from: f64,
    to: f64,
    pub start: f64,
    pub end: f64,
}

impl Scale {
    /// Where `value` is drawn; not finite if it cannot be.
    pub fn pixel(&self, value: f64) -> f64 {
        let share = (self.kind.warp(value) - self.from) / (self.to - self.from);
        self.start + share * (self.end - self.start)
    }

    /// Where `value` is drawn, or the nearer end of the axis.
    pub fn clamped(&self, value: f64) -> f64 {
        self.pixel(value).max(self.start.min(self.end)).min(self.start.max(self.end))
    }

    /// Round values with their labels, about `spacing` pixels apart or more.
    pub fn ticks(&self, spacing: f64) -> Vec<(f64, String)> {
        let (low, high) = (self.from.min(self.to), self.from.max(self.to));
        let count = ((self.end - self.start).abs() / spacing).max(2.0);
        let values = match self.kind {
            Kind::Linear => {
                // One tick gives no scale, and two leave a sign without one.
                let values = |count: f64| multiples(low, high, round_step((high - low) / count));
                let mut choices = [1.0, 1.5, 2.2].into_iter().map(|more| values(more * count));
                choices.find(|values| values.len() >= 3).unwrap_or_else(|| values(count))
            }
            Kind::Integer => multiples(low, high, round_step((high - low) / count).max(1.0)),
            Kind::Log => log_ticks(low, high, count),
        };
        // Enough digits to tell neighbouring ticks apart.
        let closeness = |pair: &[f64]| pair[0].abs().max(pair[1].abs()) / (pair[1] - pair[0]);
        let digits = values.windows(2).map(closeness).fold(1.0, f64::max).log10().min(14.0) + 2.5;
        let labels =
            values.iter().map(|&value| significant(value, digits as usize).replace('-', "−"));
        values.iter().copied().zip(labels).collect()
    }
}

/// The least of 1, 2 and 5 times a power of ten that is about `least` or more.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
    steps.find(|&step| step >= 0.85 * least).unwrap_or(10.0 * power)
}

fn multiples(low: f64, high: f64, step: f64) -> Vec<f64> {
    let (first, last) = ((low / step - 1e-9).ceil(), (high / step + 1e-9).floor());
    let indices = (0..100).map(|offset| first + f64::from(offset));
    indices.take_while(|&index| index <= last).map(|index| index * step).collect()
}

/// Ticks between the exponents `low` and `high`.
fn log_ticks(low: f64, high: f64, count: f64) -> Vec<f64> {
    let decades = high - low;
    if decades < 0.8 {
        let (low, high) = (10f64.powf(low), 10f64.powf(high));
        return multiples(low, high, round_step((high - low) / count));
    }
    let digits: &[f64] =
        if decades < 2.0 || 3.0 * decades <= count { &[1.0, 2.0, 5.0] } else { &[1.0] };
    multiples(low.floor(), high, (decades / count).ceil())
        .into_iter()
        .flat_map(|exponent| digits.iter().map(move |digit| digit * 10f64.powi(exponent as i32)))
        .filter(|value| (low - 1e-9..=high + 1e-9).contains(&value.log10()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64]) -> Vec<String> {
        let ticks = axis.scale(values.iter().copied(), 0.0, 400.0).ticks(80.0);
        ticks.into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(Axis::linear(""), &[-0.1, 0.3]), ["−0.1", "0", "0.1", "0.2", "0.3"]);
        assert_eq!(labels(Axis::integer(""), &[1.0, 3.0]), ["1", "2", "3"]);
        assert_eq!(labels(Axis::log(""), &[0.0, 0.01, 10.0]), ["0.01", "0.1", "1", "10"]);
    }

    #[test]
    fn a_short_axis_still_shows_its_scale() {
        let scale = Axis::linear("").scale([-0.45, 0.45].into_iter(), 0.0, 95.0);
        assert!(scale.ticks(42.0).len() >= 3);
    }

    #[test]
    fn ticks_differ_beside_a_huge_offset() {
        let labels = labels(Axis::linear(""), &[1.7e9, 1.7e9 + 4.0]);
        assert_eq!(labels.len(), 5);
        assert!(labels.windows(2).all(|pair| pair[0] != pair[1]), "{labels:?}");
    }
}
