//! The result of `l0solve regress`.

use l0_report::Report;
use l0_request::{Record, Value, record, regress};
use l0solve::{Criterion, Estimate, Family, Model, Regression, Status, Subsets};

use super::estimates;
use crate::coefficients::Coefficients;
use crate::console::plain;
use crate::print::solution;
use crate::print::text::{duration, number, percent, table};
use crate::session::Outcome;

/// A longer list of variables is shown as its difference from an earlier model.
const LIST_WIDTH: usize = 44;
/// A shortened table shows the sizes up to this one, and those within it of the selected one.
const NEAR: usize = 3;
/// In a shortened table, a list of variables that is longer than this is cut.
const LONGEST_LIST: usize = 70;

pub struct Models<'a> {
    pub regression: &'a Regression,
    pub subsets: &'a Subsets,
    pub target: &'a str,
    pub classes: Option<&'a [String; 2]>,
    pub dropped_rows: usize,
    pub predictions: Option<&'a [f64]>,
    /// Those of the rows that were predicted.
    pub labels: Option<&'a [String]>,
    /// Whether the summary ends with them.
    pub lists_predictions: bool,
    /// Whether the summary leaves out the sizes that are far from the selected one.
    pub is_shortened: bool,
    pub is_selected_only: bool,
}

impl<'a> Models<'a> {
    fn term_names(&self, terms: &[usize]) -> Vec<&'a str> {
        terms.iter().map(|&term| &self.regression.terms()[term].name[..]).collect()
    }

    fn model_json(&self, model: &Model) -> Record {
        let unsaid: &[&str] = if model.separating.is_empty() { &["separating"] } else { &[] };
        regress::model(self.regression, model).optional(&["cv"]).without(unsaid)
    }

    /// What is proven of the selected model and, if that is not the same, of the sizes.
    fn headline(&self) -> String {
        let Subsets { selection, criterion, status, .. } = *self.subsets;
        let (size, value) = (self.subsets.selected_model().size, score(selection.score, criterion));
        let verdict = match selection.status {
            Status::Optimal if !matches!(criterion, Criterion::CrossValidation { .. }) => {
                format!("optimal (proven: no model has a better {criterion})")
            }
            Status::Separated => {
                "separated (the best subset, but it has no finite coefficients)".into()
            }
            other => solution::verdict(other),
        };
        let is_open = !selection.status.is_optimal() && selection.status != Status::Separated;
        let mut lines =
            format!("Selected by {criterion}: size {size}, at {value}\nStatus: {verdict}\n");
        if is_open && selection.lower_bound.is_finite() {
            lines +=
                &format!("No model is better than {}\n", score(selection.lower_bound, criterion));
        }
        if status != selection.status {
            lines += &format!("The best of each size: {}\n", solution::verdict(status));
        }
        lines
    }

    fn model_table(&self) -> String {
        let Subsets { models, selected, criterion, .. } = self.subsets;
        // Columns that would say the same of every model are left blank, and so vanish.
        let shown = |is_shown: bool, text: String| if is_shown { text } else { String::new() };
        let has_ranks = models.iter().any(|model| model.rank != 1);
        let has_statuses = models.iter().any(|model| model.status != self.subsets.status)
            || !self.subsets.status.is_optimal();
        let is_gaussian = self.regression.family() == Family::Gaussian;
        let header = vec![
            String::new(),
            "size".into(),
            shown(has_ranks, "rank".into()),
            if is_gaussian { "rss" } else { "deviance" }.into(),
            if is_gaussian { "R²" } else { "explained" }.into(),
            criterion.to_string(),
            shown(has_statuses, "status".into()),
            shown(has_statuses, "gap".into()),
            "variables".into(),
        ];
        let is_listed = |model: &Model| {
            !self.is_shortened
                || model.size <= NEAR
                || model.size.abs_diff(models[*selected].size) <= NEAR
        };
        let rows = models.iter().enumerate().filter_map(|(index, model)| {
            if !is_listed(model) {
                let is_first = index == 0 || is_listed(&models[index - 1]);
                return is_first.then(|| vec![String::new(), "…".into()]);
            }
            let earlier = models[..index].iter().rfind(|it| it.rank == 1);
            let mut variables = self.variables(model, earlier);
            if self.is_shortened && variables.len() > LONGEST_LIST {
                variables =
                    format!("{} …", &variables[..variables.floor_char_boundary(LONGEST_LIST)]);
            }
            Some(vec![
                shown(index == *selected, "*".into()),
                model.size.to_string(),
                shown(has_ranks && model.rank > 0, model.rank.to_string()),
                number(model.deviance),
                format!("{:.4}", model.r2),
                model.score(*criterion).map_or(String::new(), |it| score(it, *criterion)),
                shown(has_statuses, model.status.to_string()),
                shown(has_statuses, percent(model.gap())),
                variables,
            ])
        });
        table("<>>>>><><", [header].into_iter().chain(rows))
    }

    /// A model's terms: all of them, or how they differ from those of an `earlier` model.
    fn variables(&self, model: &Model, earlier: Option<&Model>) -> String {
        let whole = self.term_names(&model.terms).join(", ");
        let Some(earlier) = earlier.filter(|_| whole.len() > LIST_WIDTH) else { return whole };
        let changes = |of: &Model, to: &Model, sign: &str| -> String {
            let only = of.terms.iter().filter(|index| !to.terms.contains(index));
            only.map(|&index| format!(" {sign} {}", self.regression.terms()[index].name)).collect()
        };
        let (added, removed) = (changes(model, earlier, "+"), changes(earlier, model, "-"));
        let name =
            if self.is_selected_only { "rank 1".into() } else { format!("size {}", earlier.size) };
        let difference = format!("({name}){added}{removed}");
        if difference.len() < whole.len() { difference } else { whole }
    }
}

impl Outcome for Models<'_> {
    fn summary(&self) -> String {
        let subsets = self.subsets;
        let kind = match self.regression.family() {
            Family::Gaussian => String::new(),
            family => format!("{} ", family.adjective()),
        };
        let stability =
            subsets.stability.as_ref().map(|it| estimates::stability(self.regression, subsets, it));
        let predictions = self.predictions.filter(|_| self.lists_predictions);
        format!(
            "Best {kind}models of {} from {} rows and {} predictors, in {}\n{}\n{}\
             Each fit is measured in sample, on the rows that chose it.\n\n\
             * The selected model\n{}{}{}",
            plain(self.target),
            subsets.rows,
            self.regression.names().len(),
            duration(subsets.elapsed),
            self.headline(),
            self.model_table(),
            estimates::estimates(self.regression, subsets),
            stability.unwrap_or_default(),
            predictions.map(|it| prediction_table(it, self.labels)).unwrap_or_default()
        )
    }

    fn json(&self) -> Record {
        let own = record! {
            target: self.target,
            classes: self.classes.map(Value::texts),
            dropped_rows: self.dropped_rows,
            selected: self.model_json(self.subsets.selected_model()),
            predictions: self.predictions,
            prediction_labels: self.labels,
        };
        let shared = regress::answer(self.regression, self.subsets, |it| self.model_json(it));
        shared.and(own).optional(&["classes", "predictions", "prediction_labels"])
    }

    fn coefficients(&self) -> Option<Coefficients> {
        let named =
            |it: &Estimate| (regress::variable(self.regression, it).to_owned(), it.coefficient);
        let (names, values): (Vec<String>, Vec<f64>) =
            self.subsets.estimates.iter().map(named).unzip();
        Some(Coefficients::of(values, Some(&names)))
    }

    fn page(&self, report: Report) -> String {
        report.with_response_name(self.target).regression(self.regression, self.subsets)
    }
}

fn prediction_table(predictions: &[f64], labels: Option<&[String]>) -> String {
    let spell = |&value: &f64| if value.is_nan() { "NA".into() } else { number(value) };
    let label = |row: usize| labels.map_or((row + 1).to_string(), |labels| labels[row].clone());
    let rows = predictions.iter().enumerate().map(|(row, value)| vec![label(row), spell(value)]);
    format!("\n{}", table(">>", [vec!["row".into(), "prediction".into()]].into_iter().chain(rows)))
}

fn score(value: f64, criterion: Criterion) -> String {
    match criterion {
        Criterion::Bic | Criterion::Ebic | Criterion::Aic | Criterion::Aicc | Criterion::Cp
            if value.abs() < 1e9 =>
        {
            format!("{value:.2}")
        }
        Criterion::AdjustedR2 => format!("{value:.4}"),
        _ => number(value),
    }
}
