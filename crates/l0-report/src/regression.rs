//! The page of a best-subset regression.

use l0solve::{Criterion, Family, Model, Note, Regression, Selected, Status, Subsets};

use crate::chart::{Axis, Chart, GREY, Series};
use crate::membership::{self, Members};
use crate::page::{Column, Page, WIDTH};
use crate::text::{count, duration, number, shorten, significant};
use crate::{Report, estimates, fit, likelihood, proof, survival};

/// What the misfit is called, in full and in a table, and the share of it that a model removes.
const DEVIANCE: [&str; 3] = ["Deviance", "Deviance", "Deviance explained"];

impl Report {
    /// The page of a regression: what was proven, the recommended model, the criterion against
    /// size, which variables enter at each size, and the fit and its residuals.
    ///
    /// # Panics
    /// If `subsets` has a column that `regression` lacks.
    pub fn regression(&self, regression: &Regression, subsets: &Subsets) -> String {
        let (names, selected) = (regression.names(), subsets.selected_model());
        let (rows, columns) = (count(subsets.rows), count(names.len()));
        let response = shorten(&self.response_name, 100);
        let family = regression.family();
        let (kind, [misfit, short, share]) = match family {
            Family::Gaussian => (String::new(), ["Residual sum of squares", "RSS", "R²"]),
            _ => (format!(" in {} regression", family.adjective()), DEVIANCE),
        };
        let subtitle =
            format!("Best subsets for {response}{kind}, from {rows} rows and {columns} columns.");
        let mut page = self.page(&subtitle, subsets.notes.iter().map(Note::notice));
        summarise(&mut page, subsets, [misfit, share]);

        estimates::section(&mut page, regression, subsets);

        let criterion = subsets.criterion;
        page.heading(&format!("{criterion} against size"));
        page.charts(&[
            by_size(subsets, &criterion.to_string(), |model| model.score(criterion)),
            by_size(subsets, share, |model| Some(model.r2)),
        ]);
        let members: Vec<Members> = (subsets.models.iter().filter(|model| model.rank == 1))
            .map(|Model { size, variables, coefficients, .. }| Members {
                size: *size,
                variables,
                coefficients,
                chosen: *variables == selected.variables,
            })
            .collect();
        membership::section(&mut page, &members, |column| names[column].clone());

        let rows = regression.observations(selected, subsets.dispersion);
        match family {
            Family::Gaussian => {
                let (observed, residual): (Vec<_>, Vec<_>) =
                    rows.iter().map(|(_, row)| (row.observed, row.observed - row.linear)).unzip();
                fit::section(&mut page, &self.response_name, &observed, &residual);
            }
            Family::Cox => survival::section(&mut page, regression, rows, &response),
            _ => {
                let rows = rows.into_iter().map(|(_, row)| row).collect();
                likelihood::section(&mut page, (family, subsets.dispersion), rows);
            }
        }
        list_models(&mut page, regression, subsets, [short, share]);
        page.finish()
    }
}

fn summarise(page: &mut Page, subsets: &Subsets, [misfit, share]: [&str; 2]) {
    let proven = subsets.models.iter().filter(|model| model.status.is_optimal()).count();
    let sizes = match subsets.status {
        Status::Optimal => "Every model in the last table is proven to hold its rank.".into(),
        Status::OptimalWithinBound => {
            "Every model in the last table holds its rank among coefficients inside the box that the \
             solver chose."
                .into()
        }
        Status::Separated => {
            "Every model in the last table holds its rank, but some have no finite coefficients. The \
             warnings name the columns that cause the separation."
                .into()
        }
        _ => format!(
            "{proven} of the {} models are proven. The last table gives each one's status and gap.",
            subsets.models.len()
        ),
    };
    let (Selected { status, score, lower_bound, .. }, criterion) =
        (subsets.selection, subsets.criterion);
    let chosen = match status {
        _ if matches!(criterion, Criterion::CrossValidation { .. }) => {
            format!("The recommended size has the least {criterion}.")
        }
        Status::Optimal | Status::OptimalWithinBound | Status::Separated => {
            format!("No model has a better {criterion} than the recommended one.")
        }
        _ if lower_bound.is_finite() => {
            format!(
                "The recommended model is the best found, and no {criterion} is better than {}.",
                number(lower_bound)
            )
        }
        _ => "The recommended model is the best found.".into(),
    };
    let headline = match status {
        Status::Separated => "The recommended model is separated: it has no finite coefficients.",
        _ => proof::headline(status),
    };
    page.verdict(status.is_optimal(), headline, &format!("{chosen} {sizes}"));
    let selected = subsets.selected_model();
    let (score_label, share) = (format!("Its {criterion}"), format!("{share}, in sample"));
    let mut facts = vec![
        ("Recommended size", count(selected.size)),
        (&score_label, number(score)),
        (&share, significant(selected.r2, 4)),
        (misfit, number(selected.deviance)),
    ];
    facts.extend(subsets.dispersion.map(|theta| ("Dispersion", number(theta))));
    facts.extend([("Nodes", count(subsets.nodes)), ("Time", duration(subsets.elapsed))]);
    page.facts(&facts);
}

fn by_size(subsets: &Subsets, label: &str, score: impl Fn(&Model) -> Option<f64>) -> Chart {
    let point = |model: &Model| Some((model.size as f64, score(model)?));
    let points = |best: bool| {
        let models = subsets.models.iter().filter(move |model| (model.rank == 1) == best);
        models.filter_map(point)
    };
    let mut chart =
        Chart::new(Axis::integer("size"), Axis::linear(label)).size(WIDTH / 2, fit::HEIGHT);
    if points(false).next().is_some() {
        chart =
            chart.series(Series::markers(points(false)).name("runners-up").color(GREY).width(1.3));
    }
    chart
        .series(Series::line(points(true)).name("best").color(0))
        .series(Series::markers(points(true)).color(0).width(1.5))
        .series(
            Series::rings(point(subsets.selected_model())).name("recommended").color(1).width(2.2),
        )
}

fn list_models(
    page: &mut Page,
    regression: &Regression,
    subsets: &Subsets,
    [misfit, share]: [&str; 2],
) {
    let (criterion, terms) = (subsets.criterion.to_string(), regression.terms());
    let numbers = ["Size", "Rank", misfit, share, &criterion, "Gap", "Status"].map(Column::Numbers);
    let row = |model: &Model| {
        let variables: Vec<String> =
            model.terms.iter().map(|&term| shorten(&terms[term].name, 40)).collect();
        vec![
            model.size.to_string(),
            if model.rank > 0 { model.rank.to_string() } else { "–".into() },
            number(model.deviance),
            significant(model.r2, 4),
            model.score(subsets.criterion).map(number).unwrap_or_default(),
            proof::gap(model.status, model.gap()),
            model.status.to_string(),
            variables.join(", "),
        ]
    };
    page.heading("All models");
    let columns = [&numbers[..], &[Column::Words("Variables")]].concat();
    page.table(&columns, subsets.models.iter().map(row), Some(subsets.selected));
}
