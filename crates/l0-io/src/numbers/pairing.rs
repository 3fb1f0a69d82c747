//! Lines the rows of responses up with those of the matrix.

use std::collections::{HashMap, HashSet};

use l0_core::Matrix;
use l0_core::notice::Notice;

use crate::columns::Columns;
use crate::error::{Result, fail, quote};
use crate::names::{self, are_row_numbers};

impl Columns {
    /// Takes the rows that have these `labels`, in their order, if these rows have labels too.
    /// The `roles` are those of the file that gave the labels, and of this one.
    pub(super) fn pair(
        self,
        labels: &[String],
        [owner, this]: [&str; 2],
        notes: &mut Vec<Notice>,
    ) -> Result<Self> {
        let Some(own) = self.row_labels.as_deref().filter(|&own| own != labels) else {
            return Ok(self);
        };
        let (extra, absent) = (only_in(own, labels), only_in(labels, own));
        let are_numbered = [own, labels].map(are_row_numbers);
        if are_numbered.contains(&true) && !(extra.is_empty() && absent.is_empty()) {
            let cause = "since one file only numbers them";
            let notice =
                warning!("by_position", "paired the rows with {owner}'s by position, {cause}");
            notes.extend(are_numbered.contains(&false).then_some(notice));
            return Ok(self);
        } else if !absent.is_empty() {
            let side = |labels: &[String], owner: &str| {
                (!labels.is_empty()).then(|| format!("only {owner} has {}", names::list(labels)))
            };
            let sides = [side(&absent, owner), side(&extra, this)];
            fail!(
                "the row labels are not {owner}'s: {}; correct them, or remove them to pair \
                 the rows by position",
                sides.into_iter().flatten().collect::<Vec<_>>().join(", and ")
            );
        }
        let wanted: HashSet<&String> = labels.iter().collect();
        let mut order = Vec::from_iter((0..own.len()).filter(|&row| wanted.contains(&own[row])));
        if !order.iter().map(|&row| &own[row]).eq(labels) {
            let mut seen = HashSet::new();
            let mut sides = order
                .iter()
                .map(|&row| (this, &own[row]))
                .chain(labels.iter().map(|it| (owner, it)));
            if let Some((side, label)) = sides.find(|&label| !seen.insert(label)) {
                fail!(
                    "the rows are not in {owner}'s order, and cannot be paired with its rows, since \
                     {} labels several in {side}; merge or rename those",
                    quote(label)
                );
            }
            let rows: HashMap<&String, usize> = own.iter().zip(0..).collect();
            order = labels.iter().map(|label| rows[label]).collect();
        }
        notes.push(match extra.len() {
            0 => detail!(
                "paired",
                "paired the rows with {owner}'s by label, since their order differs"
            ),
            _ => detail!(
                "paired",
                "used the {} of its {} rows that {owner} has, paired by label",
                order.len(),
                own.len()
            ),
        });
        Ok(self.on_rows(&order))
    }

    /// Only the rows in `order`. What spoils another row is no fault.
    pub(super) fn on_rows(mut self, order: &[usize]) -> Self {
        let entry = |row: usize, col| self.matrix.column(col)[order[row]];
        self.matrix = Matrix::from_fn(order.len(), self.matrix.cols(), entry);
        self.row_labels =
            self.row_labels.map(|own| order.iter().map(|&it| own[it].clone()).collect());
        self.wavelengths = self.wavelengths.map(|own| order.iter().map(|&it| own[it]).collect());
        self.faults.retain(|&col, _| self.matrix.column(col).iter().any(|it| it.is_infinite()));
        self
    }
}

pub(super) fn only_in(labels: &[String], others: &[String]) -> Vec<String> {
    let others: HashSet<&String> = others.iter().collect();
    labels.iter().filter(|label| !others.contains(label)).cloned().collect()
}

/// Whether there are labels that do more than count the rows.
pub(super) fn are_names(labels: Option<&[String]>) -> bool {
    labels.is_some_and(|labels| !are_row_numbers(labels))
}
