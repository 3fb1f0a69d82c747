//! Trials, overdispersed counts and survival times; estimates, resamples and stepwise methods.

use l0_oracle::regression::{Case, LIKELIHOODS, Modelled, check_modelled, check_selection};
use l0_oracle::{Generator, combine};
use l0solve::{
    Acceleration, Bounds, Criterion, Family, Matrix, Method, Note, Regression, Solver, Status,
    Subsets,
};

fn run(regression: &Regression) -> Subsets {
    Solver::new().regress(regression).unwrap()
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * a.abs().max(b.abs())
}

#[test]
fn random_trials_dispersed_counts_and_times_get_the_best_models_or_say_why_not() {
    let cases = (0..50).flat_map(|seed| LIKELIHOODS[2..].iter().map(move |it| (seed | it.1, it.0)));
    let checks =
        cases.flat_map(|(seed, it)| [check_modelled(seed, it), check_selection(seed + 1000, it)]);
    let faults = Vec::from_iter(checks.filter_map(Result::err));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn successes_out_of_trials_have_the_estimates_of_one_row_for_each_trial() {
    let random = &mut Generator::new(1);
    let grouped = Modelled::new(Case::plain(random, 25, 2), Family::Binomial).with_trials(random);
    let grouped = Modelled { offset: vec![0.0; 25], ..grouped.with_outcome(random) };
    let each = |row: usize| (0..grouped.trials[row] as usize).map(move |trial| (row, trial as f64));
    let rows = Vec::from_iter((0..25).flat_map(each));
    let table = Matrix::from_fn(rows.len(), 2, |row, col| grouped.case.columns[col][rows[row].0]);
    let hits = Vec::from_iter(
        rows.iter().map(|&(row, trial)| f64::from(trial < grouped.case.response[row])),
    );
    let single = Regression::new(table, hits).and_then(|it| it.with_family(Family::Binomial));
    let [a, b] = [grouped.regression(), single.unwrap()].map(|it| run(&it.with_size(2)).estimates);
    assert_eq!(a.len(), 3);
    for (a, b) in a.iter().zip(b) {
        assert!(
            is_close(a.coefficient, b.coefficient)
                && is_close(a.ratio.unwrap(), b.coefficient.exp())
        );
        assert!(is_close(a.standard_error.unwrap(), b.standard_error.unwrap()));
    }
}

/// Counts whose means vary by a further log-normal factor. Two of six columns matter.
fn overdispersed() -> Regression {
    let random = &mut Generator::new(2);
    let columns = Vec::from_iter((0..6).map(|_| random.noise(400)));
    let linear = combine(&combine(&random.noise(400), 0.6, &columns[1]), -0.6, &columns[4]);
    let case = Case::new(columns, linear.iter().map(|eta| (3.0 + eta).exp().round()).collect());
    case.regression()
}

#[test]
fn poisson_warns_of_overdispersion_and_the_estimated_dispersion_reproduces_its_proof() {
    let poisson = run(&overdispersed().with_family(Family::Poisson).unwrap());
    assert!(
        poisson
            .notes
            .iter()
            .any(|note| matches!(note, Note::Overdispersion { ratio } if *ratio > 2.0))
    );
    let regression = overdispersed().with_family(Family::NegativeBinomial).unwrap();
    let found = run(&regression);
    assert_eq!((&found.selected_model().terms[..], &found.notes[..]), (&[1, 4][..], &[][..]));
    let at = |factor: f64| {
        run(&regression.clone().with_dispersion(factor * found.dispersion.unwrap()).unwrap())
    };
    assert!(
        at(1.0).models.iter().zip(&found.models).all(|(a, b)| is_close(a.deviance, b.deviance))
    );
    assert!([0.999, 1.001].iter().all(|&it| at(it).selection.score > found.selection.score));
}

#[test]
fn a_level_with_no_events_or_only_the_first_is_separated_in_cox() {
    for (is_first, events) in [(true, [true; 12]), (false, std::array::from_fn(|row| row % 4 > 0))]
    {
        let level = |row: usize| f64::from(if is_first { row < 3 } else { row.is_multiple_of(4) });
        let table = Matrix::from_fn(12, 2, |row, col| [level(row), (row * 5 % 7) as f64][col]);
        let regression = Regression::new(table, Vec::from_iter((0..12).map(f64::from))).unwrap();
        let found = run(&regression.with_events(events).unwrap().with_size(2));
        assert_eq!(
            (found.selection.status, &found.models[0].separating[..]),
            (Status::Separated, &[0][..])
        );
        assert!(found.estimates.iter().map(|it| it.standard_error.is_some()).eq([false, true]));
    }
}

#[test]
fn every_family_cross_validates_and_is_settled_in_a_box() {
    for (family, _) in &LIKELIHOODS[3..] {
        let random = &mut Generator::new(5);
        let columns = Vec::from_iter((0..70).map(|_| random.noise(150)));
        let linear = combine(&combine(&random.noise(150), 1.0, &columns[3]), 1.0, &columns[8]);
        let response = linear.iter().map(|eta| (2.0 + 0.5 * eta).exp().round()).collect();
        let modelled = Modelled::new(Case { max_size: 2, ..Case::new(columns, response) }, *family);
        let events = Vec::from_iter((0..150).map(|row| row % 4 > 0));
        let regression = Modelled { dispersion: 20.0, events, ..modelled }.regression();
        let solver = Solver::new().without(Acceleration::Unboxing).without(Acceleration::Heuristic);
        let boxed =
            solver.regress(&regression.clone().with_bounds(Bounds::auto()).unwrap()).unwrap();
        let folds = Criterion::CrossValidation { folds: 3, seed: 0 };
        let folded = run(&regression.with_criterion(folds).unwrap());
        assert_eq!(boxed.status, Status::OptimalWithinBound);
        assert_eq!(
            [&boxed.selected_model().terms, &folded.selected_model().terms],
            [&[3, 8]; 2],
            "{family}"
        );
    }
}

#[test]
fn resamples_are_repeatable_on_any_threads_and_tell_an_effect_from_noise() {
    let random = &mut Generator::new(3);
    let columns = Vec::from_iter((0..4).map(|_| random.noise(60)));
    let regression =
        Case::new(columns.clone(), combine(&random.noise(60), 2.0, &columns[2])).regression();
    let stability = |threads, seed| {
        let regression = regression.clone().with_bootstrap(60, seed).unwrap();
        Solver::new().threads(threads).regress(&regression).unwrap().stability.unwrap()
    };
    let one = stability(1, 0);
    assert_eq!((one.resamples, one.terms[2], &one), (60, 1.0, &stability(3, 0)));
    assert!(one.terms[0] < 0.5 && (0.1..1.0).contains(&one.selected));
    assert_ne!(one, stability(1, 1));
    let stopped = Solver::new().node_limit(20).regress(&regression.with_bootstrap(60, 0).unwrap());
    assert!(
        stopped
            .unwrap()
            .notes
            .iter()
            .any(|it| matches!(it, Note::UnprovenResamples { skipped: 1.., .. }))
    );
}

#[test]
fn a_fold_fills_missing_values_from_its_own_rows() {
    let case = Case { max_size: 1, ..Case::plain(&mut Generator::new(4), 9, 1) };
    let folds = Criterion::CrossValidation { folds: 9, seed: 0 };
    let case = Case { response: combine(&case.response, 5.0, &case.columns[0]), ..case };
    let regression = case.regression().with_imputed([(0, vec![0, 1])]).unwrap();
    let found = run(&regression.with_criterion(folds).unwrap());
    let error = |held: usize| {
        let mut fold = case.clone();
        let mut known =
            Vec::from_iter((2..9).filter(|&row| row != held).map(|row| case.columns[0][row]));
        known.sort_by(f64::total_cmp);
        fold.columns[0][..2].fill((known[known.len() / 2] + known[(known.len() - 1) / 2]) / 2.0);
        fold.weights[held] = 0.0;
        let fitted = run(&fold.regression().with_size(1)).models[0].predict(&fold.table())[held];
        (fitted - case.response[held]).powi(2) / 9.0
    };
    assert!(is_close(found.models.last().unwrap().cv_error.unwrap(), (0..9).map(error).sum()));
}

#[test]
fn a_term_that_rests_on_two_rows_is_named_and_one_on_three_is_not() {
    for rows in [2, 3] {
        let rare = Vec::from_iter((0..50).map(|row| f64::from(row < rows)));
        let found =
            run(&Case::new(vec![rare.clone()], combine(&Generator::new(5).noise(50), 9.0, &rare))
                .regression());
        assert_eq!(found.notes.contains(&Note::FewRowsInTerm { term: "x1".into() }), rows == 2);
    }
}

#[test]
fn stepwise_methods_give_nested_models_and_claim_nothing() {
    let regression = Case::plain(&mut Generator::new(6), 40, 9).regression();
    let best = run(&regression);
    for method in [Method::Forward, Method::Backward, Method::Replacement] {
        let found = run(&regression.clone().with_method(method));
        assert_eq!(
            (found.status, found.selection.status, found.models.len()),
            (Status::Unproven, Status::Unproven, 9)
        );
        let is_nested =
            found.models.is_sorted_by(|a, b| a.terms.iter().all(|it| b.terms.contains(it)));
        assert!(is_nested || method == Method::Replacement);
        assert!(found.models.iter().zip(&best.models).all(|(a, b)| a.rss >= b.rss * (1.0 - 1e-9)));
    }
}

#[test]
fn what_belongs_to_another_family_is_refused_by_name() {
    let plain =
        || Regression::new(Matrix::from_fn(3, 1, |row, _| row as f64), [0.0, 2.0, 1.0]).unwrap();
    let run = |regression: Result<Regression, _>| {
        regression.and_then(|it| Solver::new().regress(&it)).err()
    };
    let errors = [
        (plain().with_trials([1.0; 3]).err(), "row 2 has 2 successes out of 1"),
        (plain().with_events([false; 3]).err(), "censored"),
        (plain().with_dispersion(0.0).err(), "from 1e-6"),
        (plain().with_bootstrap(0, 0).err(), "resamples"),
        (plain().with_imputed([(0, vec![3])]).err(), "outside"),
        (run(plain().with_dispersion(1.0)), "negative-binomial"),
        (run(plain().with_events([true; 3]).and_then(|it| it.with_family(Family::Poisson))), "cox"),
    ];
    for (error, cause) in errors {
        let message = error.unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
