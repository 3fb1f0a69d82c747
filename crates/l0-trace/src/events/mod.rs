//! Events: echoes and peaks whose positions lie between samples, and whose shapes may vary.
//!
//! The spikes have settled the kernel, the baseline and the noise. Events are then found by local
//! search, so they are a local optimum, and nothing is proven of them.

pub(crate) mod clusters;
mod measure;
mod propose;
mod pulse;
mod refine;
mod search;
mod sheet;

use l0_core::{Error, Sparsity, kernels};

use crate::estimate::adjust;
use crate::estimate::draft::Draft;
use crate::estimate::noise::Calibration;
use crate::estimate::spline::Spline;
use crate::problem::event::{Events, Vary};
use crate::problem::samples::{normal_variance, scattered};
use crate::problem::trace::LONGEST_KERNEL;
use pulse::{PLACE, Pulse, Unknowns, Wave};
use search::Search;
use sheet::Sheet;

/// An event's price is a spike's, and so many variances more for each further unknown.
const PER_UNKNOWN: f64 = 2.0;
/// The search starts again, up to so many times in all, if the events leave less than the first share
/// of the variance that it took for the noise's. That falls to no less than the second at a time.
const MOST_TRIES: usize = 3;
const SETTLED: f64 = 0.6;
const LEAST_SHARE: f64 = 0.05;
/// About so many places are probed for it.
const PROBES: usize = 4096;
/// One pass tries the places whose offers are within this ratio of the best.
const STAGE: f64 = 4.0;
const MOST_PASSES: usize = 100;
/// The events and the baseline are fitted in turn so many times.
const ROUNDS: usize = 3;
const MOST_POLISHES: usize = 8;
/// The shapes are believed to be exact if so many times the events, or fewer, leave only noise: for a
/// rigid shape, and for one that is pliant. More would be shards.
const FEW: [f64; 2] = [2.0, 1.34];
/// The same must hold, with this to spare, if only the events within so many spreads of each count,
/// weighted by its energy. Many weak events cannot then hide the shards of a strong one.
const SPARE: f64 = 0.25;
const CORE: f64 = 2.5;
/// The spikes are a start too, unless they are more than so many for each such event.
const SPIKES_PER_EVENT: usize = 2;
/// A sample counts for the baseline as if the events were off by this share.
const SHAPE_ERROR: f64 = 0.1;

pub(crate) fn find(draft: &Draft, vary: Vary, noise: Calibration) -> Result<Events, Error> {
    let length = pulse::length(draft.trace.kernel());
    if length > LONGEST_KERNEL {
        let reason =
            format!("the kernel lasts for {length} samples, and their limit is {LONGEST_KERNEL}");
        return Err(Error::invalid("events", reason));
    }
    let (pulse, mut noise, mut tries) = (Pulse::new(&draft.trace, vary), noise, 1);
    let (mut sheet, spline) = loop {
        let (mut sheet, spline) = place(&pulse, draft, noise);
        // What lies between samples has passed for noise among the spikes.
        let is_open = draft.stated.noise().is_none() && noise.variance > 0.0;
        let share =
            if is_open { (variance(&sheet) / noise.variance).clamp(LEAST_SHARE, 1.0) } else { 1.0 };
        noise = Calibration { variance: share * noise.variance, price: share * noise.price };
        if share > SETTLED || tries == MOST_TRIES || draft.watch.is_over() {
            sheet.variance = noise.variance;
            break (sheet, spline);
        }
        tries += 1;
    };
    let (list, baseline) = (measure::events(&mut sheet), spline.values());
    let mut fitted = baseline.clone();
    fitted.resize(draft.trace.signal().len(), 0.0);
    for event in &list {
        kernels::axpy(1.0, &event.wave, &mut fitted[event.first_sample..][..event.wave.len()]);
    }
    Ok(Events { list, baseline, fitted })
}

/// The noise's variance: that of the residual, or what it offers an event if that is more.
fn variance(sheet: &Sheet) -> f64 {
    let samples = sheet.residual.len();
    let seen = sheet.trace.signal().iter().filter(|sample| !sample.is_nan()).count();
    let freedom = seen.saturating_sub(sheet.len() * sheet.pulse.free.len()).max(1);
    let wave = sheet.pulse.wave(&[0.0, 1.0, 0.0, 0.0, 0.0]);
    let pulls = scattered(samples, samples.div_ceil(PROBES), 1)
        .map(|at| wave.dot(-(at as isize), &sheet.residual));
    let offered = normal_variance(pulls.map(|pull| pull * pull).collect()).unwrap_or(0.0);
    (2.0 * sheet.misfit() / freedom as f64).max(offered / wave.energy())
}

/// The events for this `noise`, and the baseline under them.
fn place<'a>(pulse: &'a Pulse, draft: &'a Draft, noise: Calibration) -> (Sheet<'a>, Spline) {
    let mut spline = draft.spline.clone();
    let unknowns = (pulse.free.len() - 1) as f64;
    let price =
        draft.stated.penalty().unwrap_or(noise.price + PER_UNKNOWN * unknowns * noise.variance);
    let mut empty = Sheet::new(pulse, &draft.trace, noise.variance);
    let mut search = Search::new(empty.clone(), price, draft.watch);
    settle(&mut search, draft, &mut spline);

    // Then again with the noise's price alone, from those events and from the spikes, which are the
    // better start where many overlap.
    let count = search.sheet.len() as f64;
    let few = FEW[usize::from(pulse.is_pliant())];
    let most = (few * count) as usize;
    let wholes = search.sheet.events();
    let mut starts = vec![(search.sheet.clone(), spline.clone())];
    if draft.spikes() <= SPIKES_PER_EVENT * most {
        for (col, &amplitude) in draft.x.iter().enumerate().filter(|spike| *spike.1 != 0.0) {
            empty.insert(&[[col as f64 - pulse.shift, amplitude * pulse.scale, 0.0, 0.0, 0.0]]);
        }
        starts.push((empty, draft.spline.clone()));
    }
    for (mut sheet, mut its_spline) in starts {
        sheet.is_exact = true;
        let mut exact = Search::new(sheet, price, draft.watch);
        if exact.sheet.len() > search.sheet.len() {
            exact.prune();
        }
        exact.most = most + most / 4 + 1;
        settle(&mut exact, draft, &mut its_spline);
        let is_few = exact.sheet.len() <= most && shards(&wholes, &exact.sheet) <= few + SPARE;
        if is_few && exact.cost() < search.cost() && !exact.is_over() {
            (search, spline) = (exact, its_spline);
        }
    }
    if let Some(Sparsity::MaxNonzeros(most)) = draft.stated.sparsity() {
        search.keep_strongest(most);
    }
    for _ in 0..MOST_POLISHES {
        refit_baseline(&mut search.sheet, draft, &mut spline);
        if search.polish() <= 0.01 * noise.variance * (1.0 + count) {
            break;
        }
    }
    (search.sheet, spline)
}

/// How many events of a `sheet` stand in place of each of the `wholes`, on average.
fn shards(wholes: &[Unknowns], sheet: &Sheet) -> f64 {
    let (mut sum, mut weight) = (0.0, f64::MIN_POSITIVE);
    for (at, whole) in wholes.iter().enumerate() {
        let distance = |from: &Unknowns, to: &Unknowns| (from[PLACE] - to[PLACE]).abs();
        let neighbours = &wholes[at.saturating_sub(1)..wholes.len().min(at + 2)];
        let is_its = |part: &Unknowns| {
            distance(part, whole) <= CORE * sheet.pulse.spread(whole)
                && neighbours.iter().all(|other| distance(part, whole) <= distance(part, other))
        };
        let parts = sheet.nearest(whole[PLACE]).iter().filter(|part| is_its(&part.1)).count();
        let energy = sheet.pulse.wave(whole).energy();
        (sum, weight) = (sum + energy * parts as f64, weight + energy);
    }
    sum / weight
}

fn settle(search: &mut Search, draft: &Draft, spline: &mut Spline) {
    for round in 0..ROUNDS {
        let former = search.sheet.len();
        (0..MOST_PASSES).take_while(|_| search.grow(STAGE)).count();
        search.split();
        search.reseat();
        search.prune();
        if search.is_over() {
            return;
        }
        let gain = refit_baseline(&mut search.sheet, draft, spline);
        if gain > search.price {
            search.forget();
        } else if round > 0 && search.sheet.len() == former {
            break;
        }
    }
}

/// Moves the baseline to what the events leave, mostly where they are weak. Returns about the gain.
fn refit_baseline(sheet: &mut Sheet, draft: &Draft, spline: &mut Spline) -> f64 {
    let (former, samples) = (spline.values(), draft.stated.signal());
    let weights = Vec::from_iter(former.iter().zip(samples).zip(&sheet.residual).map(
        |((level, sample), left)| {
            let error = SHAPE_ERROR * (sample - level - left);
            if sample.is_nan() { 0.0 } else { sheet.variance / (sheet.variance + error * error) }
        },
    ));
    if former.is_empty() || sheet.variance == 0.0 {
        return 0.0;
    }
    let step = adjust::baseline(&draft.trace, &sheet.residual, &weights, spline, draft.watch);
    spline.shift(1.0, &step.baseline);
    let values =
        spline.values().into_iter().zip(former).map(|(now, former)| now - former).collect();
    sheet.add(-1.0, &sheet.seen(Wave { first: 0, values }));
    step.gain
}
