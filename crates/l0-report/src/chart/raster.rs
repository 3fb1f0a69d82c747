//! A grid of numbers, drawn as colours.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::colors::{Colors, LEVELS};

/// The most cells along a side, which is more than a page has pixels.
const MOST_CELLS: usize = 1024;

/// A grid of numbers for [`Chart::raster`](super::Chart::raster), with row 0 at the top.
///
/// Where there are more values than pixels, [`Colors`] says how they are pooled. Memory does not
/// grow with the grid. A cell with no finite value is grey.
#[derive(Clone, Debug)]
pub struct Raster {
    /// The rows and columns of the whole grid, and of the cells that it is pooled into.
    pub(super) size: (usize, usize),
    pooled: (usize, usize),
    /// Row after row: the sum or the extreme, and the number of values.
    cells: Vec<(f64, f64)>,
    pub(super) colors: Colors,
    range: Option<(f64, f64)>,
}

impl Raster {
    /// A grid with no values yet.
    pub fn new(rows: usize, cols: usize, colors: Colors) -> Self {
        Self::pooled((rows.max(1), cols.max(1)), (MOST_CELLS, MOST_CELLS), colors)
    }

    /// Calls `value(row, col)` for every entry, column after column.
    pub fn from_fn(
        rows: usize,
        cols: usize,
        colors: Colors,
        mut value: impl FnMut(usize, usize) -> f64,
    ) -> Self {
        let mut raster = Self::new(rows, cols, colors);
        for col in 0..cols {
            (0..rows).for_each(|row| raster.add(row, col, value(row, col)));
        }
        raster
    }

    /// Gives the entry at `row` and `col`, in any order.
    ///
    /// # Panics
    /// If that is outside the grid.
    pub fn add(&mut self, row: usize, col: usize, value: f64) {
        assert!(row < self.size.0 && col < self.size.1, "outside the raster");
        if value.is_finite() {
            self.pool(row, col, (value, 1.0));
        }
    }

    /// The values at the two ends of the colours, past which they stay the same. Default: the
    /// least and the greatest; for diverging colours, ± the greatest magnitude.
    #[must_use]
    pub fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    fn pooled(size: (usize, usize), most: (usize, usize), colors: Colors) -> Self {
        let pooled = (size.0.min(most.0.max(1)), size.1.min(most.1.max(1)));
        Self { size, pooled, cells: vec![(0.0, 0.0); pooled.0 * pooled.1], colors, range: None }
    }

    fn pool(&mut self, row: usize, col: usize, (value, count): (f64, f64)) {
        let (row, col) = (row * self.pooled.0 / self.size.0, col * self.pooled.1 / self.size.1);
        let cell = &mut self.cells[row * self.pooled.1 + col];
        cell.1 += count;
        match self.colors {
            Colors::Sequential => cell.0 += value,
            Colors::Diverging if value.abs() > cell.0.abs() => cell.0 = value,
            Colors::Diverging => {}
        }
    }

    /// The same grid in at most so many cells. A browser would shrink it by dropping some.
    pub(super) fn shrunk(&self, rows: usize, cols: usize) -> Self {
        let mut small = Self::pooled(self.pooled, (rows, cols), self.colors);
        for (index, &cell) in self.cells.iter().enumerate() {
            small.pool(index / self.pooled.1, index % self.pooled.1, cell);
        }
        Self { size: self.size, range: self.range, ..small }
    }

    fn values(&self) -> impl Iterator<Item = Option<f64>> {
        self.cells.iter().map(|&(value, count)| {
            let is_sum = self.colors == Colors::Sequential;
            (count > 0.0).then(|| if is_sum { value / count } else { value })
        })
    }

    /// The values at the two ends of the colours, which differ.
    pub(super) fn ends(&self) -> (f64, f64) {
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let (low, high) = self.values().flatten().fold((f64::MAX, f64::MIN), widen);
        let found = match self.colors {
            _ if low > high => (0.0, 0.0),
            Colors::Sequential => (low, high),
            Colors::Diverging => (low.min(-high), high.max(-low)),
        };
        let spare = if self.colors == Colors::Diverging { (-1.0, 1.0) } else { (0.0, 1.0) };
        let choices = self.range.into_iter().chain([found, (low.min(0.0), high.max(0.0))]);
        choices.into_iter().find(|(low, high)| low < high && low.is_finite()).unwrap_or(spare)
    }

    /// The place of each cell in the palette.
    fn levels(&self) -> Vec<u8> {
        let ((low, high), last) = (self.ends(), f64::from(LEVELS - 1));
        let level = |value: f64| (((value - low) / (high - low)).clamp(0.0, 1.0) * last).round();
        self.values().map(|value| value.map_or(LEVELS, |value| level(value) as u8)).collect()
    }

    /// The cells as a PNG file inside a `data:` URL.
    pub(super) fn to_url(&self) -> String {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.pooled.1 as u32, self.pooled.0 as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(self.colors.palette());
        let written = encoder.write_header().and_then(|mut it| it.write_image_data(&self.levels()));
        written.expect("there is a level for each cell, and memory takes any write");
        format!("data:image/png;base64,{}", STANDARD.encode(file))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lone_spike_survives_any_shrinking() {
        let spike = |row, col| if (row, col) == (4000, 2) { -3.0 } else { 0.0 };
        let raster = Raster::from_fn(5000, 3, Colors::Diverging, spike).shrunk(2, 2);
        assert_eq!(raster.ends(), (-3.0, 3.0));
        assert_eq!(raster.levels(), [LEVELS / 2, LEVELS / 2, LEVELS / 2, 0]);
    }

    #[test]
    fn sequential_values_are_averaged_without_the_missing_ones() {
        let values = [[1.0, 3.0, f64::NAN, f64::NAN], [f64::NAN, 8.0, f64::INFINITY, f64::NAN]];
        let raster = Raster::from_fn(2, 4, Colors::Sequential, |row, col| values[row][col]);
        assert_eq!(raster.shrunk(1, 2).values().collect::<Vec<_>>(), [Some(4.0), None]);
        assert_eq!(raster.range(0.0, 2.0).levels()[..3], [LEVELS / 2, LEVELS - 1, LEVELS]);
    }

    #[test]
    fn a_flat_or_empty_grid_still_has_a_scale() {
        for colors in [Colors::Sequential, Colors::Diverging] {
            for value in [0.0, -2.0, 2.0, f64::NAN] {
                let (low, high) = Raster::from_fn(2, 2, colors, |_, _| value).ends();
                assert!(low < high && (value.is_nan() || (low..=high).contains(&value)));
            }
        }
    }
}
