//! A small SVG chart. All text is escaped, and long series are thinned to the pixels.
//!
//! ```
//! use l0_report::chart::{Axis, Chart, Series};
//!
//! let svg = Chart::new(Axis::log("time (s)"), Axis::linear("share solved").range(0.0, 1.0))
//!     .title("Performance profile")
//!     .series(Series::steps([(0.01, 0.2), (0.5, 0.9), (10.0, 1.0)]).name("a < b"))
//!     .guide(1.0, "limit")
//!     .to_svg();
//! assert!(svg.contains("a &lt; b"));
//! ```
//!
//! A chart may also show a grid of numbers, with a scale of its colours:
//!
//! ```
//! use l0_report::chart::{Axis, Chart, Colors, Raster};
//!
//! let section = Raster::from_fn(5000, 40, Colors::Diverging, |row, col| ((row + col) as f64).sin());
//! let time = Axis::linear("time (s)").range(10.0, 0.0);
//! let svg = Chart::new(Axis::integer("trace"), time).raster(section).to_svg();
//! assert!(svg.contains("data:image/png"));
//! ```

mod axis;
mod colors;
mod draw;
mod raster;
mod series;

pub use axis::Axis;
pub use colors::Colors;
pub use raster::Raster;
pub use series::{BLACK, GREY, Series};

/// Series drawn over two axes, with a legend above them.
#[derive(Clone, Debug)]
pub struct Chart {
    x: Axis,
    y: Axis,
    title: String,
    width: f64,
    height: f64,
    raster: Option<Raster>,
    has_square_cells: bool,
    series: Vec<Series>,
    spans: Vec<(f64, f64)>,
    guides: Vec<(f64, String)>,
    notes: Vec<(f64, f64, String)>,
}

impl Chart {
    /// An empty chart of 640 by 400 pixels.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            x,
            y,
            title: String::new(),
            width: 640.0,
            height: 400.0,
            raster: None,
            has_square_cells: false,
            series: Vec::new(),
            spans: Vec::new(),
            guides: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Sets the heading.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Sets the size in pixels, margins included.
    #[must_use]
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { width: width.into(), height: height.into(), ..self }
    }

    /// Draws a series over the earlier ones.
    #[must_use]
    pub fn series(mut self, mut series: Series) -> Self {
        series.color.get_or_insert(self.series.len());
        self.series.push(series);
        self
    }

    /// Fills the frame with a raster, under any series. An axis with no range counts its rows or
    /// columns from 0; a stated range runs from the left or bottom edge to the other.
    #[must_use]
    pub fn raster(mut self, raster: Raster) -> Self {
        let (rows, cols) = (raster.size.0 as f64, raster.size.1 as f64);
        self.x.range.get_or_insert((-0.5, cols - 0.5));
        self.y.range.get_or_insert((rows - 0.5, -0.5));
        Self { raster: Some(raster), ..self }
    }

    /// Shrinks the frame until a unit is as long on both axes, as on a map. Both need a range.
    #[must_use]
    pub fn square_cells(self) -> Self {
        Self { has_square_cells: true, ..self }
    }

    /// Shades the x values from `from` to `to`.
    #[must_use]
    pub fn span(mut self, from: f64, to: f64) -> Self {
        self.spans.push((from, to));
        self
    }

    /// Draws a dashed vertical line, with a label at its top that may be empty.
    #[must_use]
    pub fn guide(mut self, x: f64, label: impl Into<String>) -> Self {
        self.guides.push((x, label.into()));
        self
    }

    /// Writes `text` just above and beside a point.
    #[must_use]
    pub fn note(mut self, x: f64, y: f64, text: impl Into<String>) -> Self {
        self.notes.push((x, y, text.into()));
        self
    }

    /// The chart as an SVG file, which may also be placed in HTML as it is.
    pub fn to_svg(&self) -> String {
        Self::grid(std::slice::from_ref(self), 1)
    }

    /// Several charts in one SVG file, filling rows of `columns`.
    pub fn grid(charts: &[Self], columns: usize) -> String {
        let (mut body, mut width, mut top) = (String::new(), 0.0f64, 0.0);
        for row in charts.chunks(columns.max(1)) {
            let mut left = 0.0;
            for chart in row {
                body += &format!("<g transform=\"translate({left} {top})\">{}</g>\n", chart.draw());
                left += chart.width;
            }
            width = width.max(left);
            top += row.iter().map(|chart| chart.height).fold(0.0, f64::max);
        }
        let titles: Vec<&str> = charts.iter().map(|chart| chart.title.as_str()).collect();
        draw::document(width, top, &titles.join(". "), &body)
    }
}
