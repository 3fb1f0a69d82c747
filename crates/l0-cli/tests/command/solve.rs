use std::fs::File;

use serde_json::json;

use crate::folder::{Folder, MIXTURE, Run, assert_close, assert_holds, number, numbers};

/// With A the identity and y = (3, −2, 1), every optimum can be worked out by hand.
fn identity() -> (Folder, &'static str) {
    let folder = Folder::new();
    folder.write("A", "1 0 0\n0 1 0\n0 0 1\n");
    folder.write("y", "3 -2 1\n");
    folder.write("upper", "1\ninf\n0.5\n");
    (folder, "solve --matrix A --response y")
}

#[test]
fn each_option_changes_the_problem_as_it_says() {
    let (folder, solve) = identity();
    for (options, objective, coefficients) in [
        ("--max-nonzeros 0", 7.0, &[][..]),
        ("--max-nonzeros 2", 0.5, &[3.0, -2.0]),
        ("--max-nonzeros 9", 0.0, &[3.0, -2.0, 1.0]),
        ("--penalty 2.5", 5.0, &[3.0]),
        ("--max-error 0.6", 2.0, &[3.0, -2.0]),
        ("--max-nonzeros 2 --nonnegative", 2.0, &[3.0, 1.0]),
        ("--max-nonzeros 1 --bound 2", 3.0, &[2.0]),
        ("--max-nonzeros 2 --lower -1 --upper 2", 1.5, &[2.0, -1.0]),
        ("--max-nonzeros 2 --upper upper", 2.5, &[1.0, -2.0]),
        ("--max-nonzeros 1 --ridge 1", 4.75, &[1.5]),
    ] {
        let result = folder.json(&format!("{solve} {options}"));
        assert!((number(&result["objective"]) - objective).abs() < 1e-9, "{options}: {result}");
        assert_eq!(numbers(&result["coefficients"]).len(), coefficients.len(), "{options}");
        (0..).zip(coefficients).for_each(|(at, &it)| assert_close(&result["coefficients"][at], it));
    }
}

#[test]
fn both_algorithms_find_the_planted_peaks_and_say_nothing_else() {
    let folder = Folder::new();
    for options in ["", "--algorithm paper", "--threads 1", "--threads 3"] {
        let run = folder.run(&format!("{MIXTURE} --max-nonzeros 3 --bound 5 {options} --json"));
        let result = run.json();
        assert_eq!((run.code, &run.stderr[..]), (Some(0), ""));
        assert_eq!(result["status"], "optimal");
        assert_eq!(result["support"], json!([4, 6, 15]));
        assert_eq!(result["variables"], json!(["peak4", "peak6", "peak15"]));
        assert_eq!(result["bound"], 5.0);
        assert_close(&result["lower_bound"], number(&result["error"]));
        assert!(number(&result["gap"]) <= 1e-8 && number(&result["seconds"]) > 0.0);
        assert!(result["nodes"].is_u64());
    }
}

#[test]
fn the_summary_names_the_columns_and_tracing_stays_off_standard_output() {
    let run = Folder::new().run(&format!("{MIXTURE} --max-nonzeros 3 --bound 5 -v")).exits(0);
    assert_holds(&run.stdout, &["optimal (proven)", "3 of 20", "peak4", "peak6", "peak15"]);
    assert_holds(&run.stderr, &["rows=40 cols=20"]);
    assert!(!run.stdout.contains("rows=40"));
}

#[test]
fn an_unreachable_error_exits_1_with_the_least_error() {
    let (folder, solve) = identity();
    let run = folder.run(&format!("{solve} --max-error 1 --bound 1 --json -o x.txt")).exits(1);
    assert_eq!(run.json()["status"], "infeasible");
    assert_close(&run.json()["least_error"], 2.5);
    assert_holds(&run.stderr, &["least error possible is 2.5"]);
    assert!(!folder.path("x.txt").exists());
}

#[test]
fn a_limit_gives_a_solution_and_a_bound_below_it() {
    let folder = Folder::new();
    let solve = folder.endless();
    for (limit, status) in [
        ("--time-limit 0", "time_limit"),
        ("--time-limit 0.1", "time_limit"),
        ("--node-limit 20", "node_limit"),
        ("--gap 1", "gap_limit"),
    ] {
        let result = folder.json(&format!("{solve} {limit}"));
        assert_eq!(result["status"], status);
        assert!(number(&result["lower_bound"]) < number(&result["objective"]), "{result}");
    }
}

#[test]
fn a_saved_solution_is_a_start_in_every_format() {
    let folder = Folder::new();
    for name in ["x.csv", "x.npy", "x.txt"] {
        let best = folder.json(&format!("{MIXTURE} --max-nonzeros 5 --output {name}"));
        let again = "--max-nonzeros 5 --algorithm paper --node-limit 0";
        let started = folder.json(&format!("{MIXTURE} {again} --start {name} --output {name}"));
        assert_eq!(started["support"], best["support"]);
    }
}

#[test]
fn the_matrix_may_come_from_standard_input_and_a_response_may_be_picked() {
    let folder = Folder::new();
    let solve = "solve --matrix - --response responses.csv:B --max-nonzeros 3 --json";
    let matrix = File::open(folder.path("matrix.csv")).unwrap();
    let run = Run::from(folder.command(solve).stdin(matrix).output().unwrap()).exits(0);
    assert_eq!(run.json()["support"], json!([3, 12, 18]));
}

#[test]
fn all_sizes_gives_the_penalties_at_which_each_is_best() {
    let (folder, solve) = identity();
    let result = folder.json(&format!("{solve} --max-nonzeros 3 --all-sizes"));
    let models = result["models"].as_array().unwrap();
    let two = models.iter().find(|model| model["size"] == 2).unwrap();
    assert_eq!(two["support"], json!([0, 1]));
    assert_close(&two["penalty_range"][0], 0.5);
    assert_close(&two["penalty_range"][1], 2.0);
    let summary = folder.run(&format!("{solve} --max-nonzeros 3 --all-sizes")).exits(0).stdout;
    assert_holds(&summary, &["0.5 to 2", "2 to 4.5"]);
}

#[test]
fn a_generated_problem_depends_on_its_seed_and_not_on_its_format() {
    let folder = Folder::new();
    let objective = |options: &str| {
        let generate = format!("generate deconvolution --cols 30 --nonzeros 2 -o made {options}");
        let command = folder.run(&generate).exits(0).stdout;
        number(&folder.json(command.strip_prefix("l0solve ").unwrap())["objective"])
    };
    let first = objective("--seed 1");
    assert_close(&objective("--seed 1 --format csv").into(), first);
    assert_close(&objective("--seed 1 --format npy").into(), first);
    assert!((objective("--seed 2") - first).abs() > 1e-6);
}

#[test]
fn export_writes_the_format_that_is_named() {
    let (folder, _) = identity();
    let export = "export --matrix A --response y --max-nonzeros 2 --bound 4";
    assert_holds(&folder.run(export).exits(0).stdout, &["count:", "<= 2"]);
    folder.run(&format!("{export} --output model.mps")).exits(0);
    assert_holds(&folder.read("model.mps"), &["QUADOBJ", "ENDATA"]);
    assert_eq!(folder.run(&format!("{export} --format mps")).stdout, folder.read("model.mps"));
    folder.run(&format!("{export} --output model.txt")).assert_refused(&["--format"]);
}

#[test]
fn export_writes_a_box_that_holds_the_solution_and_warns_of_a_wide_one() {
    let folder = Folder::new();
    folder.write("a.txt", "1 1\n0 0.1\n");
    folder.write("y.txt", "0\n1\n");
    let export = "export --matrix a.txt --response y.txt --max-nonzeros 2";
    let run = folder.run(export).exits(0);
    let limits = run.stdout.lines().find(|line| line.contains("<= x1 <=")).unwrap();
    let upper: f64 = limits.rsplit(' ').next().unwrap().parse().unwrap();
    assert!(upper > 10.0 && run.stderr.is_empty(), "{limits} {}", run.stderr);
    assert_holds(&folder.run(&format!("{export} --bound 1e6")).exits(0).stderr, &["integrality"]);
}
