//! The selected model is the best by its criterion, and good models come with no proof.

use l0_oracle::regression::{Case, Modelled, check_selected, check_selection};
use l0_oracle::{Generator, combine};
use l0solve::{Acceleration, Bounds, Criterion, Family, Note, Regression, Solver, Status};

#[test]
fn random_selections_are_the_best_or_say_why_not() {
    let families =
        [Family::Gaussian, Family::Gaussian, Family::Binomial, Family::Gaussian, Family::Poisson];
    let seeds = (0..700).map(|seed| (seed, families[seed as usize / 5 % families.len()]));
    let faults = Vec::from_iter(seeds.filter_map(|(seed, it)| check_selection(seed, it).err()));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// A factor of many levels fits a little better than one column, and costs far more.
fn wide_factor_and_column() -> Modelled {
    let random = &mut Generator::new(1);
    let levels = (1..9).map(|level| Vec::from_iter((0..90).map(|row| f64::from(row % 9 == level))));
    let trend = Vec::from_iter((0..90).map(|row| f64::from(row % 9)));
    let case =
        Case::new(levels.chain([trend.clone()]).collect(), combine(&random.noise(90), 0.3, &trend));
    let terms = vec![((0..8).collect(), Vec::new()), (vec![8], Vec::new())];
    Modelled { terms, ..Modelled::new(case, Family::Gaussian) }
}

#[test]
fn the_selected_model_is_listed_though_it_is_not_the_best_of_its_size() {
    let modelled = wide_factor_and_column();
    let found = Solver::new().regress(&modelled.regression()).unwrap();
    let model = found.selected_model();
    assert_eq!(
        (&model.terms[..], model.rank, found.selection.status),
        (&[1][..], 0, Status::Optimal)
    );
    assert_eq!((&found.models[0].terms[..], found.models[0].rank), (&[0][..], 1));
    assert_eq!(check_selected(&modelled, &found, false), Ok(()));
}

#[test]
fn the_check_rejects_a_second_best_and_a_high_bound() {
    let modelled = wide_factor_and_column();
    let mut found = Solver::new().regress(&modelled.regression()).unwrap();
    (found.selected, found.selection.score) = (0, found.models[0].bic);
    assert!(check_selected(&modelled, &found, false).unwrap_err().contains("not the best"));
    found.selection.lower_bound = found.selection.score;
    assert!(check_selected(&modelled, &found, false).unwrap_err().contains("too high"));
}

#[test]
fn the_strong_bound_agrees_with_the_proof_of_every_size() {
    for seed in 0..12 {
        let (random, criterion) =
            (&mut Generator::new(seed), [Criterion::Aic, Criterion::Ebic][seed as usize % 2]);
        let case = Case::plain(random, 120, 30);
        let case = Case { response: combine(&case.response, 4.0, &random.noise(120)), ..case };
        let pairs = (0..seed as usize % 3 * 5).map(|at| (format!("g{at}"), vec![at, at + 15]));
        let regression =
            case.regression().with_groups(pairs).unwrap().with_criterion(criterion).unwrap();
        let all = Solver::new().regress(&regression).unwrap();
        let solver =
            Solver::new().without(Acceleration::Restraint).without(Acceleration::Heuristic);
        let alone = solver.regress(&regression.with_selected_only(true)).unwrap();
        assert_eq!(
            (alone.status, alone.models.len(), all.selection.status),
            (Status::Optimal, 1, Status::Optimal)
        );
        assert_eq!(alone.models[0].terms, all.selected_model().terms, "{seed}");
    }
}

#[test]
fn the_criterion_sets_the_size_of_a_large_table() {
    let random = &mut Generator::new(2);
    let columns = Vec::from_iter((0..80).map(|_| random.noise(400)));
    let response = columns[..30].iter().fold(random.noise(400), |sum, it| combine(&sum, 1.0, it));
    let case = Case::new(columns, response);
    let found =
        Solver::new().regress(&Regression::new(case.table(), case.response).unwrap()).unwrap();
    let (model, last) = (found.selected_model(), found.models.last().unwrap());
    assert_eq!(
        (found.selection.status, &model.terms[..30]),
        (Status::Optimal, &Vec::from_iter(0..30)[..])
    );
    assert!(found.notes.contains(&Note::DefaultSize { max_size: model.size + 3 }));
    assert!(found.models.iter().map(|model| model.size).eq(1..=last.size));
    assert!(found.models.is_sorted_by(|a, b| a.rss > b.rss));
}

#[test]
fn with_no_nodes_each_size_has_a_model_that_no_exchange_improves() {
    for family in [Family::Gaussian, Family::Poisson] {
        let random = &mut Generator::new(3);
        let case = Case { max_size: 6, ..Case::plain(random, 80, 12) };
        let regression = Modelled::new(case, family).with_outcome(random).regression();
        let rough = Solver::new().node_limit(0).regress(&regression).unwrap();
        let all = Solver::new().regress(&regression.with_best(1000).unwrap()).unwrap();
        assert!(rough.models.iter().map(|model| model.size).eq(1..=6));
        for model in &rough.models {
            let shared =
                |other: &[usize]| other.iter().filter(|it| model.terms.contains(it)).count();
            let mut near = all
                .models
                .iter()
                .filter(|it| it.size == model.size && shared(&it.terms) + 1 >= it.size);
            assert!(near.all(|other| model.deviance <= other.deviance * (1.0 + 1e-8)), "{family}");
        }
    }
}

#[test]
fn few_rows_limit_the_sizes_and_select_by_ebic() {
    for seed in 0..10 {
        let random = &mut Generator::new(seed);
        let columns = Vec::from_iter((0..25).map(|_| random.noise(30)));
        let case = Case::new(columns.clone(), combine(&random.noise(30), 3.0, &columns[0]));
        let found =
            Solver::new().regress(&Regression::new(case.table(), case.response).unwrap()).unwrap();
        assert!(
            found.notes.contains(&Note::FewRowsDefaults { max_size: Some(8), is_extended: true })
        );
        assert_eq!((found.criterion, found.selection.status), (Criterion::Ebic, Status::Optimal));
        assert!(found.selected_model().size <= 3, "{seed}");
    }
}

#[test]
fn a_crowded_likelihood_is_settled_in_a_box_with_the_models_that_need_none() {
    for (seed, family) in (0..4).zip([Family::Binomial, Family::Poisson].repeat(2)) {
        let random = &mut Generator::new(seed);
        let columns = Vec::from_iter((0..70).map(|_| random.noise(100)));
        let response = combine(&combine(&random.noise(100), 2.0, &columns[5]), 1.0, &columns[9]);
        let case = Case { max_size: 2, best: 3, ..Case::new(columns, response) };
        let regression = Modelled::new(case, family).with_outcome(random).regression();
        let free = Solver::new().regress(&regression).unwrap();
        let solver = Solver::new().without(Acceleration::Unboxing).without(Acceleration::Heuristic);
        let boxed = solver.regress(&regression.with_bounds(Bounds::auto()).unwrap()).unwrap();
        assert!(free.models.iter().all(|model| model.bound.is_none()));
        assert_eq!(boxed.models.last().unwrap().status, Status::OptimalWithinBound);
        assert!(
            free.models.iter().map(|it| &it.terms).eq(boxed.models.iter().map(|it| &it.terms)),
            "{seed}"
        );
    }
}
