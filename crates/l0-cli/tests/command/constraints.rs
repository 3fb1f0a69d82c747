//! Groups, sums, weights and fixed columns, from files.

use serde_json::json;

use crate::folder::{Folder, assert_close, assert_holds};

const SOLVE: &str = "solve --matrix A.csv --response y.csv";

/// Orthonormal columns, so that leaving one out costs half the square of its row of y.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("A.csv", "band,a,b,c,d\nred,1,0,0,0\ngreen,0,1,0,0\nblue,0,0,1,0\nfar,0,0,0,1\n");
    folder.write("y.csv", "band,y\nred,4\ngreen,1\nblue,3.5\nfar,3\n");
    folder
}

#[test]
fn each_option_changes_the_answer_as_it_should() {
    let folder = folder();
    folder.write("groups.txt", "dry grass\ndry grass\nsoil\nsoil\n");
    folder.write("equal.csv", "d,c,b,a,value\n0,1,0,-1,0\n");
    folder.write("weights.csv", "band,w\ngreen,100\nred,1\nblue,1\nfar,1\n");
    for (options, variables, objective) in [
        ("1 --groups groups.txt", json!(["c", "d"]), 8.5),
        ("3 --groups groups.txt --max-per-group 1", json!(["a", "c"]), 5.0),
        ("1 --sum-to 2", json!(["a"]), 13.125),
        ("2 --equalities equal.csv", json!(["a", "c"]), 5.0625),
        ("4 --min-magnitude 3", json!(["a", "c", "d"]), 0.5),
        ("1 --weights weights.csv", json!(["b"]), 18.625),
        ("2 --include b --exclude 1,c", json!(["b", "d"]), 14.125),
    ] {
        let found = folder.json(&format!("{SOLVE} --max-nonzeros {options}"));
        assert_eq!((&found["status"], &found["variables"]), (&json!("optimal"), &variables));
        assert!(
            (found["objective"].as_f64().unwrap() - objective).abs() < 1e-9,
            "{options}: {found}"
        );
    }
}

#[test]
fn groups_are_read_however_they_were_saved() {
    let folder = folder();
    for (name, contents) in [
        ("g.txt", "class\r\nx\r\nx\r\ny\r\ny\r\n"),
        ("g.txt", "\u{feff}1\n1\n2\n2\n\n"),
        ("g.txt", "x,x,y,y"),
        ("g.txt", "1.1\n1.1\n1.10\n1.10\n"),
        ("g.txt:class", "name,class\nd,y\nA,x\nc,y\nb,x\n"),
        ("g.txt:class", "name;class\na;x\nb;x\nc;y\nd;y\n"),
    ] {
        folder.write("g.txt", contents);
        let found = folder.json(&format!("{SOLVE} --max-nonzeros 1 --groups {name}"));
        assert_eq!(found["support"], json!([2, 3]), "{contents}");
    }
}

#[test]
fn names_in_a_file_give_the_order_of_the_variables() {
    let folder = folder();
    // Each keeps a, the strongest column, at zero.
    for (option, contents) in [
        ("--upper", "variable,upper\nc,9\nb,9\nd,9\na,0\n"),
        ("--upper", "b,A,c,d\n9,0,9,9\n"),
        ("--equalities", "B,A,C,D,rhs\n0,1,0,0,0\n"),
        ("--equalities", "value,d,c,b,a\n0,0,0,0,1\n"),
        ("--exclude b --equalities", "c,a,d,value\n0,1,0,0\n"),
        ("--exclude b --equalities", "1,0,0,0\n"),
    ] {
        folder.write("f.csv", contents);
        let found = folder.json(&format!("{SOLVE} --max-nonzeros 1 {option} f.csv"));
        assert_eq!(found["variables"], json!(["c"]), "{contents}");
    }
    for (option, contents, cause) in [
        ("--upper", "b,aa,c,d\n9,0,9,9\n", "only the matrix has \"a\""),
        ("--equalities", "b,aa,c,d,value\n0,1,0,0,0\n", "no column is left for \"aa\""),
        ("--equalities", "0,1,0\n", "needs 5 numbers"),
        ("--groups", "group\nx\nx\ny\n", "3 labels were found"),
    ] {
        folder.write("f.csv", contents);
        let run = folder.run(&format!("{SOLVE} --max-nonzeros 1 {option} f.csv"));
        run.assert_refused(&["f.csv", cause]);
    }
}

#[test]
fn weights_follow_the_responses_labels_if_the_matrix_has_none() {
    let folder = folder();
    folder.write("A.csv", "a,b,c,d\n1,0,0,0\n0,1,0,0\n0,0,1,0\n0,0,0,1\n");
    folder.write("w.csv", "band,w\ngreen,100\nred,1\nblue,1\nfar,1\n");
    let found = folder.json(&format!("{SOLVE} --max-nonzeros 1 --weights w.csv"));
    assert_eq!(found["variables"], json!(["b"]));
    folder.write("w.csv", "band,w\ngreen,100\nred,1\nblue,1\nnear,1\n");
    let run = folder.run(&format!("{SOLVE} --max-nonzeros 1 --weights w.csv"));
    run.assert_refused(&["w.csv", "only the response has \"far\"", "only this file has \"near\""]);
}

#[test]
fn a_name_that_promises_another_format_gets_a_warning() {
    let run = folder().run(&format!("{SOLVE} --max-nonzeros 1 --output x.xlsx --report x.pdf"));
    assert_holds(&run.exits(0).stderr, &["warning: x.xlsx: it is not written as .xlsx", "x.pdf"]);
}

#[test]
fn a_shared_support_is_one_object() {
    let folder = folder();
    folder.write("y.csv", "left,right\n4,0\n1,1\n3,3\n0,NA\n");
    let command =
        format!("{SOLVE} --max-nonzeros 1 --shared-support --output x.csv --report x.html");
    let found = folder.json(&command);
    assert_eq!((&found["support"], &found["responses"]), (&json!([2]), &json!(["left", "right"])));
    assert!((found["coefficients"][1][0].as_f64().unwrap() - 3.0).abs() < 1e-12);
    assert!((found["objective"].as_f64().unwrap() - 9.0).abs() < 1e-12);
    let saved = folder.read("x.csv");
    assert!(saved.starts_with("response,a,b,c,d\nleft,0,0,") && saved.lines().count() == 3);
    assert!(folder.read("x.html").contains("2 responses share"));
    assert!(folder.run(&command).stdout.contains("right"));
}

#[test]
fn what_cannot_be_met_or_read_is_said() {
    let folder = folder();
    folder.write("short.txt", "x\ny\n");
    folder.write("table.txt", "p\tx\nq\tx\nr\ty\ns\ty\n");
    folder.write("narrow.txt", "1 1 1 1\n");
    for (options, code, message) in [
        ("--sum-to 1 --bound 0.4", 1, "no x meets the constraints"),
        ("--sum-to 1 --bound 0.4 --all-sizes --report x.html", 1, ""),
        ("--sum-to 1 --all-sizes --report x.html", 0, ""),
        ("--groups short.txt", 2, "short.txt: 2 labels were found"),
        ("--groups table.txt", 2, "one label a line"),
        ("--equalities narrow.txt", 2, "narrow.txt: a row needs"),
        ("--include e", 2, "--include: there is no column"),
        ("--max-per-group 1", 2, "--groups"),
        ("--shared-support --all-sizes", 2, "--all-sizes cannot be used with --shared-support"),
    ] {
        let run = folder.run(&format!("{SOLVE} --max-nonzeros 2 {options}"));
        assert!(
            run.code == Some(code) && run.stderr.contains(message),
            "{options}: {}",
            run.stderr
        );
    }
}

#[test]
fn a_portfolio_pairs_its_files_by_name_and_says_which_caps_bind() {
    let folder = Folder::new();
    folder.write("Q.csv", ",oil,gas,bank\nbank,0,0,4\noil,1,0,0\ngas,0,2,0\n");
    folder.write("c.csv", "asset,mean\ngas,1\nbank,1\noil,2\n");
    folder.write("caps.csv", "sector,bank,gas,oil,cap\nfinance,1,0,0,0.9\nenergy,0,1,1,0.6\n");
    folder.write("least.csv", "asset,least\nbank,0.5\noil,0\ngas,0\n");
    let command =
        "solve --quadratic Q.csv --linear c.csv --inequalities caps.csv --sum-to 1 --nonnegative";
    let found = folder.json(&format!("{command} --max-nonzeros 2 --report page.html"));
    assert_eq!((&found["variables"], &found["binding"]), (&json!(["oil", "bank"]), &json!([1])));
    assert_close(&found["objective"], -1.1);
    assert_holds(&folder.read("page.html"), &["½xᵀQx − cᵀx", "energy", "binds"]);
    let run = folder.run(&format!("{command} --max-error -1")).exits(0);
    assert_holds(&run.stdout, &["1 of 2 inequalities: energy"]);
    let found = folder.json(&format!("{command} --max-nonzeros 2 --min-magnitude least.csv"));
    assert_eq!((&found["status"], &found["binding"]), (&json!("optimal"), &json!([])));
    assert_close(&found["objective"], -0.875);
    assert_eq!(
        folder.run(&format!("{command} --max-nonzeros 1 --json")).exits(1).json()["status"],
        "infeasible"
    );
    folder.write("Q.csv", ",oil,gas,bank\noil,1,2,0\ngas,2,1,0\nbank,0,0,1\n");
    folder.run(&format!("{command} --max-nonzeros 2")).assert_refused(&["Q.csv", "semidefinite"]);
}

#[test]
fn complex_data_give_complex_coefficients_and_take_no_sign() {
    let folder = Folder::new();
    let write = |name, shape: &[usize], parts: &[f64]| {
        let mut file = Vec::new();
        l0_io::write_complex_npy_header(&mut file, shape).unwrap();
        folder.write(name, [file, parts.iter().flat_map(|it| it.to_le_bytes()).collect()].concat());
    };
    write("A.npy", &[2, 2], &[0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    write("y.npy", &[2, 2], &[4.0, 3.0, 1.0, 0.0, 1.0, 0.0, 0.0, -2.0]);
    let command = "solve --matrix A.npy --max-nonzeros 1 --response y.npy";
    let found = folder.json(&format!("{command}:1 --output x.npy --report page.html"));
    assert_eq!((&found["coefficients"], &found["imaginary"]), (&json!([3.0]), &json!([-4.0])));
    assert_holds(&folder.read("page.html"), &["3-4i"]);
    assert_holds(
        &folder.run(&format!("{command}:1 --start x.npy")).exits(0).stdout,
        &["3-4i", "1 of 2"],
    );
    let each = folder.run(&format!("{command} --json --output x.csv")).exits(0).json_lines();
    assert_eq!(
        (&each[1]["support"], folder.read("x.csv")),
        (&json!([1]), "3.0,-4.0,0,0\n0,0,0,-2.0\n".into())
    );
    let shared = folder.json(&format!("{command} --shared-support"));
    assert_eq!((&shared["support"], &shared["imaginary"]), (&json!([0]), &json!([[-4.0], [-1.0]])));
    folder.run(&format!("{command} --nonnegative")).assert_refused(&["--nonnegative", "complex"]);
}
