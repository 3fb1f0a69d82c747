//! Lays a chart out and writes its SVG.

use super::axis::Scale;
use super::{Axis, Chart, Raster};
use crate::text::escape;

/// A generous mean width of a character, since fonts cannot be measured here.
const CHARACTER: f64 = 6.9;
const ROW: f64 = 19.0;
/// The same for most charts, so that stacked ones line up.
const LEFT_MARGIN: f64 = 66.0;
const RIGHT_MARGIN: f64 = 22.0;
/// Room for the scale of a raster's colours, and the width of its bar.
const KEY_MARGIN: f64 = 72.0;
const KEY_BAR: f64 = 10.0;
/// A map's frame stays at least this wide and high, however long and thin the map is.
const LEAST_SIDE: f64 = 60.0;
/// Series may reach this far past the frame, so that a marker on its edge is whole.
const OVERHANG: f64 = 6.0;

pub(super) fn document(width: f64, height: f64, description: &str, body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\" font-size=\"12\" \
         font-family=\"system-ui,'Segoe UI',Helvetica,Arial,sans-serif\" fill=\"#39424e\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>\n",
        escape(description)
    )
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    if content.is_empty() || !(x + y).is_finite() {
        return String::new();
    }
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, escape(content))
}

fn text_width(content: &str) -> f64 {
    CHARACTER * content.chars().count() as f64
}

fn widest(ticks: &[(f64, String)]) -> f64 {
    ticks.iter().map(|(_, label)| text_width(label)).fold(0.0, f64::max)
}

fn stroke(path: &str, color: &str, attributes: &str) -> String {
    format!(r#"<path d="{path}" fill="none" stroke="{color}" {attributes}/>"#)
}

fn image(raster: &Raster, [left, top, width, height]: [f64; 4]) -> String {
    format!(
        "<image x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" \
         preserveAspectRatio=\"none\" style=\"image-rendering:pixelated\" href=\"{}\"/>",
        raster.to_url()
    )
}

/// A raster that fills the frame, and the scale of its colours to the right.
fn picture(raster: &Raster, x: &Scale, y: &Scale) -> String {
    let (width, height) = (x.end - x.start, y.start - y.end);
    let raster = raster.shrunk(height as usize, width as usize);
    let ((low, high), left) = (raster.ends(), x.end + 8.0);
    let bar = Raster::from_fn(128, 1, raster.colors, |row, _| 63.5 - row as f64);
    let scale = Axis::linear("").range(low, high).scale(std::iter::empty(), y.start, y.end);
    let label = |(value, label): &(f64, String)| {
        text(left + KEY_BAR + 4.0, scale.pixel(*value) + 4.0, "", label)
    };
    image(&raster, [x.start, y.end, width, height])
        + &image(&bar, [left, y.end, KEY_BAR, height])
        + &scale.ticks(42.0).iter().map(label).collect::<String>()
}

impl Chart {
    pub(super) fn draw(&self) -> String {
        let (heading, top) = self.heading();
        let bottom = self.height - if self.x.label.is_empty() { 26.0 } else { 46.0 };
        let heights = || self.series.iter().flat_map(|series| series.heights());
        let y_ticks = self.y.scale(heights(), bottom, top).ticks(42.0);
        let left = LEFT_MARGIN.max(widest(&y_ticks) + 32.0);
        let right = self.width - if self.raster.is_some() { KEY_MARGIN } else { RIGHT_MARGIN };
        let (width, height) = self.frame_size(right - left, bottom - top);
        let abscissas = self.series.iter().flat_map(|series| &series.points).map(|point| point.0);
        let x = self.x.scale(abscissas, left, left + width);
        let y = self.y.scale(heights(), top + height, top);
        let frame = self.frame(&x, &y, &y.ticks(42.0))
            + &self.raster.iter().map(|raster| picture(raster, &x, &y)).collect::<String>();
        [heading, self.shading(&x, &y), frame, self.plot(&x, &y), self.remarks(&x, &y)].join("\n")
    }

    /// How much of this room the frame takes.
    fn frame_size(&self, width: f64, height: f64) -> (f64, f64) {
        let ranges = self.x.range.zip(self.y.range).filter(|_| self.has_square_cells);
        let Some((x, y)) = ranges else { return (width, height) };
        let ratio = ((x.1 - x.0) / (y.1 - y.0)).abs();
        let side = |ideal: f64, room: f64| ideal.round().max(LEAST_SIDE).min(room);
        (side(height * ratio, width), side(width / ratio, height))
    }

    /// The title and the legend, and the height that they take.
    fn heading(&self) -> (String, f64) {
        let bold = r##"font-size="14" font-weight="600" fill="#16202c""##;
        let mut svg = text(LEFT_MARGIN, 21.0, bold, &self.title);
        let mut used = if self.title.is_empty() { 6.0 } else { 26.0 };
        let mut left = f64::INFINITY;
        for series in &self.series {
            let Some(name) = &series.name else { continue };
            let width = 26.0 + text_width(name);
            if left + width > self.width {
                (left, used) = (LEFT_MARGIN, used + ROW);
            }
            svg += &format!("<g {PEN}>{}</g>", series.swatch(left, used - 8.0));
            svg += &text(left + 26.0, used - 4.0, "", name);
            left += width + 14.0;
        }
        (svg, used + 8.0)
    }

    fn frame(&self, x: &Scale, y: &Scale, y_ticks: &[(f64, String)]) -> String {
        let (left, right, bottom, top) = (x.start, x.end, y.start, y.end);
        let (mut grid, mut labels) = (String::new(), String::new());
        for (value, label) in x.ticks(56f64.max(1.6 * widest(&x.ticks(56.0)))) {
            grid += &format!("M{:.1},{top}V{bottom}", x.pixel(value));
            labels += &text(x.pixel(value), bottom + 17.0, CENTRED, &label);
        }
        for (value, label) in y_ticks {
            grid += &format!("M{left:.1},{:.1}H{right}", y.pixel(*value));
            labels += &text(left - 7.0, y.pixel(*value) + 4.0, r#"text-anchor="end""#, label);
        }
        labels += &text((left + right) / 2.0, bottom + 37.0, CENTRED, &self.x.label);
        let upright = format!(r#"{CENTRED} transform="rotate(-90)""#);
        labels += &text(-(top + bottom) / 2.0, 17.0, &upright, &self.y.label);
        let axes = format!("M{left:.1},{top}V{bottom}H{right}");
        stroke(&grid, "#e7eaee", "") + &stroke(&axes, "#8b949e", "") + &labels
    }

    /// The spans, at least a pixel wide, and joined where they touch.
    fn shading(&self, x: &Scale, y: &Scale) -> String {
        let ends = self.spans.iter().map(|&(from, to)| (x.clamped(from), x.clamped(to)));
        let mut spans: Vec<_> =
            ends.filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))).collect();
        spans.sort_by(|a, b| a.0.total_cmp(&b.0));
        spans.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1.0;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        let rectangle = |&(from, to): &(f64, f64)| {
            format!("M{from:.1},{}H{:.1}V{}H{from:.1}Z", y.end, to.max(from + 1.0), y.start)
        };
        format!(
            r##"<path d="{}" fill="#fdeec8"/>"##,
            spans.iter().map(rectangle).collect::<String>()
        )
    }

    /// A nested viewport clips the series, and needs no id that another chart could repeat.
    fn plot(&self, x: &Scale, y: &Scale) -> String {
        let (left, top) = (x.start - OVERHANG, y.end - OVERHANG);
        let (width, height) = (x.end + OVERHANG - left, y.start + OVERHANG - top);
        let paths: Vec<String> = self.series.iter().map(|series| series.draw(x, y)).collect();
        format!(
            "<svg x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" \
             viewBox=\"{left:.1} {top:.1} {width:.1} {height:.1}\" {PEN}>{}</svg>",
            paths.join("\n")
        )
    }

    /// Guides and notes. Their text turns inwards near the right edge.
    fn remarks(&self, x: &Scale, y: &Scale) -> String {
        let beside = |left: f64, height: f64, content: &str| {
            if left + 5.0 + text_width(content) > self.width {
                text(left - 5.0, height, r#"text-anchor="end""#, content)
            } else {
                text(left + 5.0, height, "", content)
            }
        };
        let mut svg = String::new();
        for (value, label) in &self.guides {
            let left = x.pixel(*value);
            if (x.start..=x.end).contains(&left) {
                let path = format!("M{left:.1},{}V{}", y.end, y.start);
                svg += &stroke(&path, "#8b949e", r#"stroke-dasharray="3 3""#);
                svg += &beside(left, y.end + 11.0, label);
            }
        }
        for (at_x, at_y, note) in &self.notes {
            svg += &beside(x.pixel(*at_x), y.pixel(*at_y) - 6.0, note);
        }
        svg
    }
}

const PEN: &str = r#"fill="none" stroke-linecap="round" stroke-linejoin="round""#;
const CENTRED: &str = r#"text-anchor="middle""#;
