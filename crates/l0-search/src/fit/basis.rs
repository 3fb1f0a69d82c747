//! Least squares on a growing list of unit columns, by modified Gram–Schmidt.

use std::ops::Range;

use l0_core::kernels::{axpy_with, dot_with};
use pulp::{Arch, Simd, WithSimd};

/// The QR factors of the columns pushed so far. Results are exact for columns that differ from
/// the given ones by a few roundings, however ill-conditioned they are.
#[derive(Clone, Default)]
pub struct Basis {
    /// Whether each projection is repeated, which makes its residual orthogonal to the last digits.
    is_repeated: bool,
    /// Q, column after column.
    directions: Vec<f64>,
    /// The rows of each outside which it is zero. Columns of a triangle, in order, have one each.
    spans: Vec<Range<usize>>,
    /// R, column after column, each down to its diagonal.
    triangle: Vec<f64>,
    /// How far rounding may have moved each column.
    noise: Vec<f64>,
    /// The last projection: what is left of the vector, Qᵀ times it, and its coefficients.
    residual: Vec<f64>,
    coordinates: Vec<f64>,
    coefficients: Vec<f64>,
}

impl Basis {
    /// A basis whose residuals are good for correlations too, at twice the cost.
    pub fn repeating() -> Self {
        Self { is_repeated: true, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.noise.is_empty()
    }

    pub fn len(&self) -> usize {
        self.noise.len()
    }

    pub fn clear(&mut self) {
        self.directions.clear();
        self.spans.clear();
        self.triangle.clear();
        self.noise.clear();
    }

    /// Forgets all but the first `len` columns.
    pub fn truncate(&mut self, len: usize) {
        self.directions.truncate(len * self.residual.len());
        self.spans.truncate(len);
        self.triangle.truncate(len * (len + 1) / 2);
        self.noise.truncate(len);
    }

    /// What the last projection left of its vector.
    pub fn residual(&self) -> &[f64] {
        &self.residual
    }

    /// Fits `vector` by the basis and returns the distance that is left.
    pub fn project(&mut self, vector: &[f64]) -> f64 {
        self.residual.clear();
        self.residual.extend_from_slice(vector);
        Arch::new().dispatch(Project(self))
    }

    /// The coefficients of the last projection.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// Whether the last projection's `distance` is more than rounding could make of a dependent
    /// column that has this `noise`.
    pub fn is_independent(&self, distance: f64, noise: f64) -> bool {
        let inherited = self.coefficients.iter().zip(&self.noise).map(|(x, noise)| x.abs() * noise);
        distance > noise + inherited.sum::<f64>()
    }

    /// Appends the vector last projected. If it is dependent, later distances are still lower
    /// bounds but later coefficients mean nothing.
    pub fn append(&mut self, distance: f64, noise: f64) {
        // Division, unlike a reciprocal, turns a lone entry into exactly ±1.
        let length = if distance > 1e-140 { distance } else { f64::INFINITY };
        self.directions.extend(self.residual.iter().map(|entry| entry / length));
        let start = self.residual.iter().position(|&entry| entry != 0.0).unwrap_or(0);
        let end = self.residual.iter().rposition(|&entry| entry != 0.0).map_or(0, |last| last + 1);
        self.spans.push(start..end);
        self.triangle.extend_from_slice(&self.coordinates);
        self.triangle.push(distance);
        self.noise.push(noise);
    }

    /// Appends `column` if it is independent of the basis, and says whether it was.
    pub fn try_push(&mut self, column: &[f64], noise: f64) -> bool {
        let distance = self.project(column);
        let independent = self.is_independent(distance, noise);
        if independent {
            self.append(distance, noise);
        }
        independent
    }
}

struct Project<'a>(&'a mut Basis);

impl WithSimd for Project<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let passes = 1 + usize::from(self.0.is_repeated);
        let Basis { directions, spans, triangle, residual, coordinates, coefficients, .. } = self.0;
        coordinates.clear();
        coordinates.resize(spans.len(), 0.0);
        for _ in 0..passes {
            let columns = directions.chunks_exact(residual.len()).zip(&*spans);
            for ((direction, span), total) in columns.zip(coordinates.iter_mut()) {
                let (direction, residual) = (&direction[span.clone()], &mut residual[span.clone()]);
                let coordinate = dot_with(simd, direction, residual);
                axpy_with(simd, -coordinate, direction, residual);
                *total += coordinate;
            }
        }
        coefficients.clone_from(coordinates);
        for col in (0..coefficients.len()).rev() {
            let column = &triangle[col * (col + 1) / 2..][..=col];
            coefficients[col] /= column[col];
            axpy_with(simd, -coefficients[col], column, &mut coefficients[..col]);
        }
        dot_with(simd, residual, residual).sqrt()
    }
}
