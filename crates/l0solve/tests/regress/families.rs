//! Logistic and Poisson regression.

use l0_oracle::Generator;
use l0_oracle::regression::{Case, Modelled, check_modelled};
use l0solve::{Criterion, Family, Matrix, Note, Regression, Solver, Status};

#[test]
fn random_outcomes_get_the_best_models_or_say_why_not() {
    let check = |seed| [Family::Binomial, Family::Poisson].map(|it| check_modelled(seed, it).err());
    let faults = Vec::from_iter((0..250).flat_map(check).flatten());
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn newtons_method_ends_under_separation_and_on_flat_ground() {
    for seed in [57, 198, 720, 933, 2558] {
        assert_eq!(check_modelled(seed, Family::Binomial), Ok(Status::Separated), "{seed}");
    }
    assert_eq!(check_modelled(670_732, Family::Binomial).err(), None);
    assert_eq!(check_modelled(12022, Family::Poisson), Ok(Status::Optimal));
}

/// The last step gains less than the rounding of a large count's deviance.
#[test]
fn a_large_count_does_not_stop_newtons_method_early() {
    assert_eq!(check_modelled(76_853, Family::Poisson).err(), None);
}

/// The counts of Dobson's trial, which is the first example of R's `glm`, with R's figures.
#[test]
fn a_gap_is_a_share_of_the_reported_deviance() {
    assert_eq!(l0_oracle::regression::check_regression(65_024), Ok(()));
    assert_eq!(check_modelled(62_303, Family::NegativeBinomial).err(), None);
    assert_eq!(check_modelled(36_145, Family::Cox).err(), None);
}

#[test]
fn a_textbook_table_has_the_deviance_and_aic_of_glm() {
    let counts = [18.0, 17.0, 15.0, 20.0, 10.0, 20.0, 25.0, 13.0, 12.0];
    let level = |row: usize, col: usize| f64::from([row % 3, row / 3][col / 2] == 1 + col % 2);
    let regression = Regression::new(Matrix::from_fn(9, 4, level), counts)
        .and_then(|it| it.with_groups([("outcome", vec![0, 1]), ("treatment", vec![2, 3])]))
        .and_then(|it| it.with_family(Family::Poisson));
    let subsets = Solver::new().regress(&regression.unwrap()).unwrap();
    let full = subsets.models.last().unwrap();
    assert!((full.deviance - 5.1291).abs() < 1e-4 && (full.aic - 56.761).abs() < 1e-3);
    assert!((full.coefficients[0] - (40.0f64 / 63.0).ln()).abs() < 1e-10);
}

#[test]
fn separation_names_its_columns_and_a_ridge_ends_it() {
    let mut case = Case::plain(&mut Generator::new(1), 60, 4);
    case.response = Vec::from_iter((0..60).map(|row| f64::from(row % 3 == 0)));
    case.columns[2] = Vec::from_iter((0..60).map(|row| f64::from(row % 6 == 1)));
    for family in [Family::Binomial, Family::Poisson] {
        let regression = case.regression().with_family(family).unwrap();
        let subsets = Solver::new().regress(&regression).unwrap();
        assert_eq!(subsets.status, Status::Separated);
        assert_eq!(subsets.notes, [Note::Separation { columns: vec!["x3".into()], size: 1 }]);
        let shrunk = Solver::new().regress(&regression.with_ridge(0.1).unwrap()).unwrap();
        assert_eq!((shrunk.status, &shrunk.notes[..]), (Status::Optimal, &[][..]));
    }
}

#[test]
fn threads_and_single_sizes_agree_on_tables_too_large_to_enumerate() {
    for (seed, family) in (0..4).zip([Family::Binomial, Family::Poisson].into_iter().cycle()) {
        let random = &mut Generator::new(seed);
        let case = Case { ridge: 0.01, ..Case::plain(random, 300, 18) };
        let regression = Modelled::new(case, family).with_outcome(random).regression();
        let all = Solver::new().threads(3).regress(&regression).unwrap();
        assert_eq!(all.status, Status::Optimal);
        for model in all.models.iter().step_by(4) {
            let one = Solver::new().threads(1).regress(&regression.clone().with_size(model.size));
            assert!((one.unwrap().models[0].objective / model.objective - 1.0).abs() < 1e-8);
        }
    }
}

#[test]
fn leaving_one_out_scores_the_held_out_deviance() {
    let random = &mut Generator::new(4);
    let case = Case { ridge: 0.5, max_size: 2, ..Case::plain(random, 14, 4) };
    let modelled = Modelled::new(case, Family::Poisson).with_outcome(random);
    let (case, folds) = (&modelled.case, Criterion::CrossValidation { folds: 14, seed: 0 });
    let subsets = Solver::new().regress(&modelled.regression().with_criterion(folds).unwrap());
    for model in &subsets.unwrap().models {
        let error = |row: usize| {
            let weights = Vec::from_iter((0..14).map(|other| f64::from(other != row)));
            let rest = modelled.regression().with_weights(weights).unwrap().with_size(model.size);
            let trained = Solver::new().regress(&rest).unwrap();
            let linear = trained.models[0].predict(&case.table())[row] + modelled.offset[row];
            Family::Poisson.deviance(case.response[row], linear) / 14.0
        };
        assert!((model.cv_error.unwrap() / (0..14).map(error).sum::<f64>() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn what_does_not_suit_a_family_is_refused_by_name() {
    let table = Matrix::from_fn(4, 1, |row, _| row as f64);
    let of = |response: [f64; 4]| Regression::new(table.clone(), response).unwrap();
    let plain = of([0.0, 1.0, 0.0, 1.0]);
    assert!(Solver::new().regress(&plain).unwrap().notes.contains(&Note::BinaryResponse));
    let logistic = || plain.clone().with_family(Family::Binomial).unwrap();
    let run = |regression: Regression| Solver::new().regress(&regression).err();
    let errors = [
        (of([0.0, 1.0, 2.0, 1.0]).with_family(Family::Binomial).err(), "2 at row 3"),
        (of([0.0, -1.0, 2.0, 1.0]).with_family(Family::Poisson).err(), "-1 at row 2"),
        (run(logistic().with_criterion(Criterion::Cp).unwrap()), "cp applies"),
        (run(logistic().with_nonnegative(true)), "nonnegative"),
        (run(logistic().with_bounds(l0solve::Bounds::symmetric(1.0)).unwrap()), "bounds"),
    ];
    for (error, cause) in errors {
        let message = error.unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
