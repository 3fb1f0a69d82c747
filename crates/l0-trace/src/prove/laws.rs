//! The split is exact wherever it cuts, and however poor the incumbent that it is tilted for.

use l0_core::Bounds;
use l0_oracle::Generator;

use super::cut::Cut;
use super::piece::Piece;
use crate::kernel::mode::Mode;
use crate::place::train::Train;
use crate::problem::model::Model;
use crate::problem::region::Region;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;
use l0_search::settings::Settings;

fn any_x(random: &mut Generator, len: usize) -> Vec<f64> {
    (0..len).map(|_| random.pick(&[0.0, 0.0, 1.0]) * random.between(-0.5, 0.5)).collect()
}

#[test]
fn windows_add_up_to_the_objective_and_their_bounds_to_no_more_than_its_minimum() {
    let settings = Settings::default();

    for seed in 0..200 {
        let random = &mut Generator::new(seed);
        let (rows, taps) = (8 + random.below(10), 1 + random.below(6));
        let mut vector = |len| (0..len).map(|_| random.between(-1.0, 1.0)).collect::<Vec<_>>();
        let (signal, kernel) = (vector(rows), vector(taps));
        let trace = Trace::new(signal, kernel, random.pick(&[Mode::Same, Mode::Full, Mode::Valid]));
        let trace = trace.unwrap().with_ridge(random.pick(&[0.0, 0.0, 0.3])).unwrap();
        let watch = Watch::start(&settings, &trace);
        let model = Model::new(&trace, &watch).unwrap();
        let region = Region::new(
            &model,
            &random.pick(&[&Bounds::auto(), &Bounds::auto().nonnegative()]).clone(),
        );
        let [incumbent, other] =
            [(); 2].map(|()| Train::new(&model, &region, &any_x(random, trace.variables())));

        let (price, half_taper) = (random.between(0.005, 0.05), random.below(5));
        let is_cut = |&row: &usize| row == 0 || row == rows || random.below(4) == 0;
        let cut = |row| Cut::new(&incumbent, &incumbent.residual(), price, row, half_taper);
        let cuts: Vec<Cut> = (0..=rows).filter(is_cut).map(cut).collect();
        let pieces = || cuts.windows(2).map(|pair| Piece { left: &pair[0], right: &pair[1] });

        let sum: f64 = pieces().map(|piece| piece.value(&other, &other.residual())).sum();
        assert!((sum - other.cost(price)).abs() < 1e-12, "seed {seed}");

        let whole = Piece { left: &cuts[0], right: &cuts[cuts.len() - 1] };
        let unsplit = whole.search(&incumbent, u64::MAX, 1e-10, &watch).bound;
        for nodes in [1, 10, u64::MAX] {
            let bound = |piece: Piece| {
                piece
                    .search(&incumbent, nodes, 1e-10, &watch)
                    .bound
                    .max(piece.trivial_bound(&incumbent))
            };
            assert!(pieces().map(bound).sum::<f64>() <= unsplit + 1e-9, "seed {seed}");
        }
    }
}
