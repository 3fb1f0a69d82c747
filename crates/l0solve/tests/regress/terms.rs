//! Groups, products, a hierarchy and an offset.

use l0_oracle::regression::{Case, Modelled, check_modelled, check_terms};
use l0_oracle::{Generator, combine};
use l0solve::{Algorithm, Criterion, Family, Matrix, Note, Regression, Solver, Status};

#[test]
fn random_terms_get_the_best_models_or_say_why_not() {
    let faults =
        Vec::from_iter((0..600).filter_map(|it| check_modelled(it, Family::Gaussian).err()));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_check_rejects_a_second_best_and_a_product_without_its_parents() {
    let case = Case { best: 2, max_size: 6, ..Case::plain(&mut Generator::new(1), 60, 3) };
    let free = Modelled::new(case, Family::Gaussian).with_products();
    let mut subsets = Solver::new().regress(&free.regression()).unwrap();
    assert_eq!(check_terms(&free, &subsets, true), Ok(()));
    let nested = Modelled { hierarchy: true, ..free.clone() };
    assert!(check_terms(&nested, &subsets, true).is_err());
    subsets.models.iter_mut().for_each(|model| (model.rank, model.lower_bound) = (1, 0.0));
    assert!(check_terms(&free, &subsets, true).unwrap_err().contains("not optimal"));
}

/// A list with room for every model has no cutoff, so nothing is pruned in making it.
#[test]
fn many_groups_get_the_models_that_head_the_list_of_all() {
    for (seed, family) in
        (0..24).zip([Family::Gaussian, Family::Gaussian, Family::Poisson].repeat(8))
    {
        let random = &mut Generator::new(seed);
        let rows = if seed % 12 == 2 { 2500 } else { 200 };
        let case = Case { ridge: random.pick(&[0.0, 5.0]), ..Case::plain(random, rows, 18) };
        let case = Case { response: combine(&case.response, 9.0, &random.noise(rows)), ..case };
        let terms = (0..9).map(|group| (vec![group, group + 9], Vec::new())).collect();
        let modelled = Modelled { terms, ..Modelled::new(case, family) }.with_outcome(random);
        let run = |best| Solver::new().regress(&modelled.regression().with_best(best).unwrap());
        let (few, all) = (run(2).unwrap(), run(1000).unwrap());
        assert_eq!(all.models.iter().filter(|model| model.size > 0).count(), 511);
        let heads = all.models.iter().filter(|model| model.rank <= 2);
        assert!(heads.map(|it| &it.terms).eq(few.models.iter().map(|it| &it.terms)), "{seed}");
    }
}

#[test]
fn a_whole_factor_fits_the_same_whichever_level_is_its_baseline() {
    let plain = Case::plain(&mut Generator::new(2), 80, 3);
    let indicator = |level| Vec::from_iter((0..80).map(|row| f64::from(row % 4 == level)));
    let response = combine(&plain.response, 3.0, &indicator(0));
    let [first, last] = [[1, 2, 3], [0, 1, 2]].map(|levels| {
        let columns = [plain.columns.clone(), levels.map(indicator).into()].concat();
        let regression = Case::new(columns, response.clone()).regression();
        Solver::new().regress(&regression.with_groups([("f", vec![3, 4, 5])]).unwrap()).unwrap()
    });
    assert_eq!((first.status, first.models.len()), (Status::Optimal, 4));
    for (a, b) in first.models.iter().zip(&last.models) {
        assert!(a.terms == b.terms && (a.bic - b.bic).abs() < 1e-9);
        let d = a.variables.len() as f64 + 1.0;
        assert!((a.bic - 80.0 * (a.rss / 80.0).ln() - d * 80f64.ln()).abs() < 1e-9);
    }
}

#[test]
fn new_rows_get_their_products_and_offsets() {
    let table = Matrix::from_fn(12, 2, |row, col| ((row * row + 3 * col * row) % 7) as f64);
    let value = |row: usize| 2.0 * table.column(0)[row] * table.column(1)[row] + row as f64;
    let regression = Regression::new(table.clone(), Vec::from_iter((0..12).map(value)))
        .and_then(|it| it.with_offset(Vec::from_iter((0..12).map(f64::from)))?.with_interactions())
        .unwrap();
    let subsets = Solver::new().regress(&regression).unwrap();
    let (model, new) = (subsets.selected_model(), Matrix::from_rows(&[[10.0, 3.0]]));
    assert_eq!(regression.terms()[model.terms[0]].name, "x1:x2");
    assert!((regression.predict(model, &new, Some(&[5.0])).unwrap()[0] - 65.0).abs() < 1e-9);
    assert!(regression.predict(model, &new, None).is_err());
}

#[test]
fn bic_on_few_rows_is_warned_of_and_ebic_selects_less() {
    let random = &mut Generator::new(3);
    let columns = Vec::from_iter((0..25).map(|_| random.noise(30)));
    let response = combine(&combine(&random.noise(30), 3.0, &columns[0]), 3.0, &columns[1]);
    let regression = Case::new(columns, response).regression().with_max_size(12);
    let [bic, ebic] = [Criterion::Bic, Criterion::Ebic]
        .map(|it| Solver::new().regress(&regression.clone().with_criterion(it).unwrap()).unwrap());
    let warning = Note::LikelyOverfit { criterion: Criterion::Bic, rows: 30, candidates: 25 };
    assert!(bic.notes.contains(&warning) && warning.to_string().contains("ebic or cv"));
    assert!(ebic.selected_model().size < bic.selected_model().size);
    let pair = &ebic.models[1];
    assert!((pair.ebic - pair.bic - 2.0 * 300f64.ln()).abs() < 1e-9);

    let ample = Solver::new().regress(&Case::plain(random, 400, 10).regression()).unwrap();
    assert_eq!(ample.notes, []);
}

#[test]
fn structure_that_makes_no_sense_names_its_cause() {
    let plain = || Case::plain(&mut Generator::new(7), 9, 3).regression();
    let nested = || plain().with_interactions().unwrap().with_hierarchy(true);
    let orphan = nested().with_included([3]).and_then(|it| it.with_excluded([0])).unwrap();
    let errors = [
        (plain().with_groups([("a", vec![0, 1]), ("b", vec![1])]).err(), "\"x2\" is in two"),
        (plain().with_groups([("a", vec![])]).err(), "\"a\" has no column"),
        (nested().with_groups([("a", vec![0, 1])]).err(), "before the interactions"),
        (plain().with_fold_labels([4; 9]).err(), "all are the same"),
        (plain().with_offset([0.0; 8]).err(), "9 rows"),
        (Solver::new().regress(&orphan).err(), "\"x1\" is excluded"),
        (Solver::new().algorithm(Algorithm::Paper).regress(&nested()).err(), "hierarchy"),
    ];
    for (error, cause) in errors {
        let message = error.unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
