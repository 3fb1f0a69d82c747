//! Lines a file that has an entry for each variable up with the columns of the matrix.

use std::collections::HashMap;

use l0_core::notice::Notice;

use crate::error::{Result, counted, fail};
use crate::names::{self, fold};

/// What is known of a matrix's columns.
#[derive(Clone, Debug, Default)]
pub struct ColumnIndex {
    /// How many there are.
    pub count: usize,
    /// Their names, if the matrix has a header.
    pub names: Option<Vec<String>>,
    /// Those that a file need not mention.
    pub excluded: Vec<usize>,
}

/// For each column of the matrix, the place of its entry in a file.
pub type Places = Vec<Option<usize>>;

impl ColumnIndex {
    /// So many columns, which may have names.
    pub fn new(count: usize, names: Option<&[String]>) -> Self {
        Self { count, names: names.map(<[String]>::to_vec), excluded: Vec::new() }
    }

    fn is_needed(&self, col: usize) -> bool {
        !self.excluded.contains(&col)
    }

    /// The number of columns that are not excluded.
    pub(crate) fn needed(&self) -> usize {
        (0..self.count).filter(|&col| self.is_needed(col)).count()
    }

    /// Where `labels` name each column, in any case. `None` if they name none.
    pub(crate) fn find(&self, labels: &[String]) -> Option<Places> {
        let exact: HashMap<&String, usize> = labels.iter().zip(0..).collect();
        let folded: HashMap<String, usize> = labels.iter().map(|it| fold(it)).zip(0..).collect();
        let place = |name: &String| exact.get(name).or_else(|| folded.get(&fold(name))).copied();
        let places = Vec::from_iter(self.names.as_ref()?.iter().map(place));
        places.iter().any(Option::is_some).then_some(places)
    }

    /// Places so many `entries` by their `labels` if these name columns, and else in order.
    pub(crate) fn arrange(
        &self,
        (entries, kind): (usize, &str),
        labels: Option<&[String]>,
        notes: &mut Vec<Notice>,
    ) -> Result<Places> {
        let named =
            labels.filter(|&it| Some(it) != self.names.as_deref() && !names::are_row_numbers(it));
        if let Some((labels, places)) = named.and_then(|it| Some((it, self.find(it)?))) {
            let is_in_place = |(col, at): (usize, &Option<usize>)| at.is_none_or(|at| at == col);
            if entries != self.count || !places.iter().enumerate().all(is_in_place) {
                self.check_names(labels, &places)?;
                notes.push(detail!(
                    "paired",
                    "paired its entries with the matrix's columns by name"
                ));
                return Ok(places);
            }
        }
        if entries == self.count {
            return Ok((0..entries).map(Some).collect());
        } else if entries != self.needed() {
            let (found, verb) = (counted(entries, kind), if entries == 1 { "was" } else { "were" });
            fail!("{found} {verb} found, but x has {}", self.count);
        }
        notes.push(detail!(
            "unexcluded",
            "took its {kind}s for those of the columns that are not excluded"
        ));
        let mut next = 0..;
        Ok((0..self.count).map(|col| self.is_needed(col).then(|| next.next())?).collect())
    }

    /// Refuses labels that leave out a column, or that belong to none or to several.
    fn check_names(&self, labels: &[String], places: &Places) -> Result<()> {
        let mut uses = vec![0; labels.len()];
        places.iter().flatten().for_each(|&at| uses[at] += 1);
        let absent = self.names.iter().flatten().enumerate();
        let absent = absent.filter(|&(col, _)| places[col].is_none() && self.is_needed(col));
        let with_uses = |wanted: fn(usize) -> bool| {
            Vec::from_iter(
                (0..labels.len()).filter(|&at| wanted(uses[at])).map(|at| labels[at].clone()),
            )
        };
        let faults = [
            ("only the matrix has", absent.map(|(_, name)| name.clone()).collect()),
            ("no column is left for", with_uses(|uses| uses == 0)),
            ("several columns are called", with_uses(|uses| uses > 1)),
        ];
        let faults = faults.iter().filter(|fault| !fault.1.is_empty());
        let faults =
            Vec::from_iter(faults.map(|(what, who)| format!("{what} {}", names::list(who))));
        if !faults.is_empty() {
            fail!(
                "the names are not those of the matrix's columns: {}; correct them, or remove \
                 them to go by position",
                faults.join(", and ")
            );
        }
        Ok(())
    }
}
