//! The Newton direction of the ascent.
//!
//! In the unknowns u = δs + Aᵀδν − x∘δd and δd, the negated Hessian has the blocks 2W + P and
//! τ·W∘W + R, joined by Q, where P, Q and R tie only the variables of one term. Eliminating u then
//! takes an inverse and products entry by entry, half the work of factoring the whole. The price
//! and the multipliers are a border.

use l0_core::kernels::{axpy, dot};
use l0_core::lanes::Lanes;

use super::quadratic::Quadratic;
use super::square::{Square, top};
use super::state::{Budget, State, decision};

/// What one variable adds to the negated Hessian: stiffness·(u + lag·δd)², and within its term's
/// square, along_u·u + along_d·δd.
#[derive(Clone, Copy)]
struct Local {
    stiffness: f64,
    lag: f64,
    along_u: f64,
    along_d: f64,
}

/// A vector over u and δd.
type Pair = [Lanes; 2];

#[derive(Default)]
pub(super) struct Direction {
    pub s: Lanes,
    pub d: Lanes,
    pub multipliers: Vec<f64>,
    pub price: f64,
    /// The relaxed x, and each term's relaxed decision.
    pub x: Lanes,
    pub z: Vec<f64>,
    /// W.
    pub inverse: Square,
    pub scratch: Lanes,
    locals: Vec<Local>,
    /// The weight of each term's square.
    rates: Vec<f64>,
    /// The factor and the inverse of the block of u, and the factor of its Schur complement.
    first: Square,
    first_inverse: Square,
    second: Square,
    border: Square,
}

impl Direction {
    /// Sets `x` and `z`.
    pub fn relax(&mut self, node: &Quadratic, state: &State, factor: &Square, barrier: f64) {
        self.x.clone_from(&state.half);
        factor.solve_upper(&mut self.x);
        self.z.clear();
        self.rates.clear();
        for (term, gain) in node.terms.iter().zip(&state.gains) {
            let (_, z, rate) = decision(gain - state.price * term.weight, barrier);
            let (z, rate) = if term.weight > 0.0 { (z, rate) } else { (1.0, 0.0) };
            self.z.push(z);
            self.rates.push(rate);
        }
    }

    /// After [`relax`](Self::relax), and with W in place: sets the direction, and returns twice the
    /// rise that it promises. Just after the barrier has fallen, the Hessian at the `earlier` one
    /// follows the central path far better. With none, d is held.
    pub fn find(
        &mut self,
        (node, state): (&Quadratic, &State),
        budget: Budget,
        barrier: f64,
        earlier: Option<f64>,
    ) -> Option<f64> {
        let size = node.kept.len();
        let mut gradient: Pair = [Lanes::zeros(size), Lanes::zeros(size)];
        self.locals.clear();
        for (term, &z) in node.terms.iter().zip(&self.z) {
            for at in term.members.clone() {
                let (x, value, d) = (self.x[at], state.values[at], state.d[at]);
                let (along_u, along_d) = (2.0 * value, value * (2.0 * x - value));
                let stiffness = if value == state.s[at] / d { 2.0 * z / d } else { 0.0 };
                self.locals.push(Local { stiffness, lag: x - value, along_u, along_d });
                gradient[0][at] = 2.0 * x - z * along_u;
                gradient[1][at] =
                    x * x - z * along_d + barrier * (d.recip() - self.inverse.get(at, at));
            }
        }
        self.factor(node, state, earlier).then_some(())?;

        // Each unknown of the border shifts every u, and what is inside each term's square.
        let mut shifts: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
        let mut slopes = Vec::new();
        for row in &node.rows {
            let along = |at: usize| -row.weights[at] * self.locals[at].along_u;
            let terms = node.terms.iter().map(|term| term.members.clone().map(along).sum());
            shifts.push((row.weights[..size].iter().map(|it| -it).collect(), terms.collect()));
            let miss = dot(&row.weights, &self.x) - dot(&row.softness, &state.multipliers);
            slopes.push(2.0 * (miss - row.value) - dot(&row.weights, &gradient[0]));
        }
        if let Budget::Slots(slots) = budget {
            let weights = Vec::from_iter(node.terms.iter().map(|term| -term.weight));
            slopes.push(barrier / state.price - dot(&weights, &self.z) - slots);
            shifts.push((vec![0.0; size], weights));
        }
        let frees_d = earlier.is_some();
        self.forward(node, &mut gradient, frees_d);
        let mut crosses = Vec::from_iter(shifts.iter().map(|shift| self.cross(node, shift)));
        crosses.iter_mut().for_each(|cross| self.forward(node, cross, frees_d));
        let product = |a: &Pair, b: &Pair| dot(&a[0], &b[0]) + dot(&a[1], &b[1]);
        let entry = |row: usize, col: usize| {
            let ((u, term), (other_u, other_term)) = (&shifts[row], &shifts[col]);
            let own = match node.rows.get(row) {
                Some(equality) => 2.0 * equality.softness.get(col).unwrap_or(&0.0),
                None => f64::from(row == col) * barrier / state.price.powi(2),
            };
            let whole = own
                + (0..size).map(|i| self.locals[i].stiffness * u[i] * other_u[i]).sum::<f64>()
                + (0..term.len()).map(|i| self.rates[i] * term[i] * other_term[i]).sum::<f64>();
            // Equalities may be redundant, or out of reach of every variable that can move.
            let ridge = f64::from(row == col) * (1e-9 * whole + 1e-12);
            whole + ridge - product(&crosses[row], &crosses[col])
        };
        self.border.set(shifts.len(), |col, column| {
            column.iter_mut().zip(top(col)..).for_each(|(it, row)| *it = entry(row, col));
        });
        self.border.factor().then_some(())?;
        slopes.iter_mut().zip(&crosses).for_each(|(slope, it)| *slope -= product(it, &gradient));
        let mut steps = Lanes::from_slice(&slopes);
        self.border.solve_lower(&mut steps);
        let decrement = product(&gradient, &gradient) + dot(&steps, &steps);
        self.border.solve_upper(&mut steps);
        for (cross, &step) in crosses.iter().zip(steps.iter()) {
            (0..2).for_each(|side| axpy(-step, &cross[side], &mut gradient[side]));
        }
        self.backward(node, &mut gradient, frees_d);

        [self.s, self.d] = gradient;
        (0..size).for_each(|at| self.s[at] += self.x[at] * self.d[at]);
        for (row, &step) in node.rows.iter().zip(steps.iter()) {
            axpy(-step, &row.weights, &mut self.s);
        }
        self.multipliers = steps[..node.rows.len()].to_vec();
        self.price = steps[..slopes.len()].get(node.rows.len()).copied().unwrap_or(0.0);
        decrement.is_finite().then_some(decrement)
    }

    /// The Hessian's column for an unknown of the border.
    fn cross(&self, node: &Quadratic, (of_u, of_terms): &(Vec<f64>, Vec<f64>)) -> Pair {
        let mut cross = [Lanes::zeros(of_u.len()), Lanes::zeros(of_u.len())];
        for ((term, rate), shift) in node.terms.iter().zip(&self.rates).zip(of_terms) {
            for at in term.members.clone() {
                let Local { stiffness, lag, along_u, along_d } = self.locals[at];
                cross[0][at] = stiffness * of_u[at] + rate * shift * along_u;
                cross[1][at] = stiffness * of_u[at] * lag + rate * shift * along_d;
            }
        }
        cross
    }

    fn factor(&mut self, node: &Quadratic, state: &State, barrier: Option<f64>) -> bool {
        let (size, inverse) = (node.kept.len(), &self.inverse);
        l0_core::vectorized!(|_simd| self.first.set(
            size,
            #[inline(always)]
            |col, column| {
                let entries = column.iter_mut().zip(&inverse.column(col)[top(col)..]);
                entries.for_each(|(entry, w)| *entry = 2.0 * w);
            }
        ));
        let parts = (node, &*self.locals, &*self.rates);
        add_local(&mut self.first, parts, |it| (it.stiffness, it.along_u));
        if !self.first.factor() {
            return false;
        }
        let Some(barrier) = barrier else { return true };
        self.first.invert(&mut self.scratch, &mut self.first_inverse);
        let middle = &self.first_inverse;
        // The diagonal of Q, if that is all there is of it.
        let (mut joins, is_scalar) = (vec![1.0; size], node.terms.len() == size);
        let mut joined = Vec::new();
        if is_scalar {
            join(parts, &mut joins, true);
        } else {
            joined = Vec::from_iter((0..size * size).map(|at| middle.get(at % size, at / size)));
            joined.chunks_mut(size).for_each(|column| join(parts, column, true));
            joined = (0..size * size).map(|at| joined[at % size * size + at / size]).collect();
            joined.chunks_mut(size).for_each(|column| join(parts, column, true));
        }
        l0_core::vectorized!(|_simd| self.second.set(
            size,
            #[inline(always)]
            |col, column| {
                let middle = if is_scalar { middle.column(col) } else { &joined[col * size..] };
                let rows = inverse.column(col)[top(col)..].iter().zip(&middle[top(col)..]);
                let own = joins[col];
                for ((entry, (w, middle)), join) in
                    column.iter_mut().zip(rows).zip(&joins[top(col)..])
                {
                    *entry = barrier * w * w - own * join * middle;
                }
                column[col - top(col)] += barrier / state.d[col].powi(2);
            }
        ));
        add_local(&mut self.second, parts, |it| (it.stiffness * it.lag * it.lag, it.along_d));
        self.second.factor()
    }

    /// Applies the inverse of the Hessian's lower factor.
    fn forward(&mut self, node: &Quadratic, [u, d]: &mut Pair, frees_d: bool) {
        self.first.solve_lower(u);
        if !frees_d {
            return d.fill(0.0);
        }
        let mut through = u.clone();
        self.first.solve_upper(&mut through);
        join((node, &self.locals, &self.rates), &mut through, true);
        axpy(-1.0, &through, d);
        self.second.solve_lower(d);
    }

    /// Applies the inverse of its upper factor.
    fn backward(&mut self, node: &Quadratic, [u, d]: &mut Pair, frees_d: bool) {
        if frees_d {
            self.second.solve_upper(d);
            let mut through = d.clone();
            join((node, &self.locals, &self.rates), &mut through, false);
            self.first.solve_lower(&mut through);
            axpy(-1.0, &through, u);
        }
        self.first.solve_upper(u);
    }
}

type Parts<'a> = (&'a Quadratic, &'a [Local], &'a [f64]);

/// Adds P or R, given each variable's diagonal entry and its weight in its term's square.
fn add_local(block: &mut Square, (node, locals, rates): Parts, of: impl Fn(&Local) -> (f64, f64)) {
    for (term, rate) in node.terms.iter().zip(rates) {
        for col in term.members.clone() {
            let (column, (diagonal, weight)) = (block.column_mut(col), of(&locals[col]));
            column[col] += diagonal;
            (col..term.members.end)
                .for_each(|row| column[row] += rate * weight * of(&locals[row]).1);
        }
    }
}

/// Multiplies `vector` by Qᵀ if it is over u, and by Q if it is over δd.
fn join((node, locals, rates): Parts, vector: &mut [f64], is_u: bool) {
    let sides = |it: &Local| if is_u { (it.along_u, it.along_d) } else { (it.along_d, it.along_u) };
    for (term, rate) in node.terms.iter().zip(rates) {
        let sum: f64 = term.members.clone().map(|at| sides(&locals[at]).0 * vector[at]).sum();
        for at in term.members.clone() {
            let local = &locals[at];
            vector[at] = local.stiffness * local.lag * vector[at] + rate * sum * sides(local).1;
        }
    }
}
