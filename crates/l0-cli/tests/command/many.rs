use l0_io::{Reader, Source};
use serde_json::json;

use crate::folder::{Folder, assert_close, assert_holds, number};

const SOLVE: &str = "solve --matrix matrix.csv --max-nonzeros 3 --nonnegative --bound none";

#[test]
fn results_come_in_order_and_match_those_of_single_solves() {
    let folder = Folder::new();
    let options = "--response responses.csv --threads 3 --json --output x.npy";
    let results = folder.run(&format!("{SOLVE} {options}")).exits(0).json_lines();
    let saved = Reader::new().matrix(&Source::new(folder.path("x.npy"))).unwrap().matrix;
    assert_eq!((results.len(), saved.rows(), saved.cols()), (3, 3, 20));
    for (index, name) in ["a", "b", "c"].into_iter().enumerate() {
        let (result, alone) =
            (&results[index], folder.json(&format!("{SOLVE} --response responses.csv:{name}")));
        assert_eq!((&result["response"], &result["name"]), (&json!(index), &json!(name)));
        assert_eq!((&result["status"], &result["support"]), (&json!("optimal"), &alone["support"]));
        let first = number(&alone["support"][0]) as usize;
        assert_close(&alone["coefficients"][0], saved.column(first)[index]);
    }
}

#[test]
fn a_bad_column_is_reported_and_the_others_are_kept() {
    let folder = Folder::new();
    folder.write("bad.csv", folder.read("responses.csv").replacen("0.0137", "oops", 1));
    let run = folder.run(&format!("{SOLVE} --response bad.csv --json --output x.csv")).exits(2);
    let statuses: Vec<_> = run.json_lines().iter().map(|it| it["status"].clone()).collect();
    assert_eq!(statuses, ["optimal", "error", "optimal"]);
    assert_holds(&run.stderr, &["bad.csv", "line 3, column 2 (\"b\")", "not a number"]);
    let has_gaps: Vec<_> = folder.read("x.csv").lines().map(|row| row.contains("NaN")).collect();
    assert_eq!(has_gaps, [false, false, true, false]);
}

#[test]
fn all_the_responses_share_one_time_limit() {
    let folder = Folder::new();
    let solve = folder.endless().replace("endless/response.txt", "copies.txt");
    let response = folder.read("endless/response.txt");
    let rows: Vec<_> = response.lines().map(|value| [value; 3].join(" ")).collect();
    folder.write("copies.txt", rows.join("\n"));
    let results = folder.run(&format!("{solve} --time-limit 1.5 --threads 1 --json")).json_lines();
    assert_eq!(results.len(), 3);
    assert!(results.iter().all(|result| result["status"] == "time_limit"));
    let is_searched = |result| number(result) > 0.0;
    assert!(results.iter().all(|result| is_searched(&result["nodes"])), "{results:?}");
}

#[test]
fn what_takes_one_response_says_how_to_pick_it() {
    for option in ["--report page.html", "--all-sizes", "--checkpoint saved"] {
        let solve = format!("{SOLVE} --response responses.csv {option}");
        Folder::new().run(&solve).assert_refused(&["one response", "FILE:NAME"]);
    }
}
