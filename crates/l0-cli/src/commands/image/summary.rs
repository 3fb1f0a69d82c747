//! The solutions of an image, as a short summary.

use std::time::Duration;

use l0_report::Abundances;

use crate::print::text::{duration, number, percent, table};

/// The most spectra that are listed.
const LISTED: usize = 20;

pub fn of(
    found: &Abundances,
    (rows, cols): (usize, usize),
    names: Option<&[String]>,
    elapsed: Duration,
) -> String {
    let mut facts = vec![("pixels", format!("{rows} × {cols}"))];
    facts.extend(found.endings.iter().map(|(&ending, count)| (ending, count.to_string())));
    facts.extend(found.misfit.residual().map(|(size, share)| {
        (
            "residual",
            format!("{} (root mean square), {} of the image", number(size), percent(share)),
        )
    }));
    facts.extend([("nodes", found.nodes.to_string()), ("time", duration(elapsed))]);
    let mut text = table("<<", facts.into_iter().map(|(name, value)| vec![name.into(), value]));
    let (ranked, solved) = (found.ranked(), found.solved as f64);
    if ranked.is_empty() {
        return text;
    }

    if let classes @ [_, ..] = &found.classes()[..] {
        let lines = classes.iter().take(LISTED).map(|(name, used)| {
            vec![name.clone(), percent(used.pixels as f64 / solved), number(used.sum / solved)]
        });
        let header = ["class", "pixels", "mean"].map(String::from).to_vec();
        text += &format!("\n{}", table("<>>", [header].into_iter().chain(lines)));
    }
    let header = ["index", if names.is_some() { "variable" } else { "" }, "pixels", "mean"];
    let lines = ranked.iter().take(LISTED).map(|&(index, used)| {
        let name = names.map(|names| names[index].clone()).unwrap_or_default();
        let share = percent(used.pixels as f64 / solved);
        vec![index.to_string(), name, share, number(used.sum / solved)]
    });
    text += "\n";
    text += &table("><>>", [header.map(String::from).to_vec()].into_iter().chain(lines));
    if ranked.len() > LISTED {
        text += &format!("… and {} more; --output gives them all\n", ranked.len() - LISTED);
    }
    text
}
