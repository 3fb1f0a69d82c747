//! The rows that tie coefficients to binaries, and those of the constraints.

use l0_core::Problem;

use super::names::{Constraint, Variable};

/// The binaries that a problem needs, and every row but those of the fit.
pub(super) struct Links<'a> {
    problem: &'a Problem,
    /// Those that the sparsity counts.
    pub terms: Vec<Variable>,
    /// Those that give a coefficient's sign, under a least magnitude.
    pub signs: Vec<Variable>,
    pub constraints: Vec<Constraint>,
}

impl<'a> Links<'a> {
    /// `limits` is the box of each column, and `most` the limit on terms.
    pub fn new(problem: &'a Problem, limits: &[(f64, f64)], most: Option<usize>) -> Self {
        let (structure, cols) = (problem.structure(), limits.len());
        let count = if structure.counts_groups() { structure.group_count() } else { cols };
        let terms = (0..count).map(Variable::Binary).collect();
        let mut links = Self { problem, terms, signs: Vec::new(), constraints: Vec::new() };
        (0..problem.variables()).for_each(|index| links.tie(index, limits[index % cols]));
        if let Some(most) = most {
            let all = links.terms.iter().map(|&binary| (binary, 1.0)).collect();
            links.add("count".into(), all, false, most as f64);
        }
        if let Some(most) = structure.max_per_group {
            let mut members = vec![Vec::new(); structure.group_count()];
            (0..cols)
                .for_each(|col| members[structure.groups[col]].push((Variable::Binary(col), 1.0)));
            for (group, members) in members.into_iter().enumerate() {
                links.add(format!("group{group}"), members, false, most as f64);
            }
        }
        for term in structure.terms_in_use([]) {
            links.add(format!("in{term}"), vec![(Variable::Binary(term), 1.0)], true, 1.0);
        }
        for (name, rows) in [("eq", &structure.equalities), ("le", &structure.inequalities)] {
            let firsts = (0..problem.variables()).step_by(cols);
            let rows = firsts.flat_map(|first| rows.iter().map(move |row| (first, row)));
            for (number, (first, row)) in rows.enumerate() {
                let terms = (first..).map(Variable::Coefficient).zip(row.weights.iter().copied());
                // A row must name a variable, and zeros are written only for binaries.
                let is_empty = row.weights.iter().all(|&weight| weight == 0.0);
                let terms = terms.chain(is_empty.then_some((Variable::Binary(0), 0.0))).collect();
                links.add(format!("{name}{number}"), terms, name == "eq", row.value);
            }
        }
        links
    }

    fn add(&mut self, name: String, terms: Vec<(Variable, f64)>, is_equality: bool, value: f64) {
        self.constraints.push(Constraint { name, terms, is_equality, value });
    }

    /// l·b ≤ x ≤ u·b. Under a least magnitude T, it is l·n + T·p ≤ x ≤ u·p − T·n with p + n ≤ b.
    fn tie(&mut self, index: usize, (lower, upper): (f64, f64)) {
        let (structure, col) = (self.problem.structure(), index % self.problem.matrix().cols());
        let (x, b) = (Variable::Coefficient(index), Variable::Binary(structure.term(col)));
        let least = structure.min_magnitude(col);
        let is_alone = !structure.counts_groups() && !self.problem.shares_support();
        let (up, down) = if least == 0.0 {
            (vec![(x, 1.0), (b, -upper)], vec![(x, -1.0), (b, lower)])
        } else if is_alone && lower == 0.0 {
            (vec![(x, 1.0), (b, -upper)], vec![(x, -1.0), (b, least)])
        } else {
            let (p, n) = (Variable::Positive(index), Variable::Negative(index));
            self.signs.extend([p, n]);
            let is_needed = is_alone || structure.includes(col);
            self.add(format!("sign{index}"), vec![(p, 1.0), (n, 1.0), (b, -1.0)], is_needed, 0.0);
            (vec![(x, 1.0), (p, -upper), (n, least)], vec![(x, -1.0), (n, lower), (p, least)])
        };
        self.add(format!("up{index}"), up, false, 0.0);
        self.add(format!("lo{index}"), down, false, 0.0);
    }
}
