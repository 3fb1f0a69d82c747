use serde_json::json;

use crate::folder::{Folder, assert_close, assert_holds, number, numbers};

const TRACE: &str = "deconvolve --signal signal.txt --kernel kernel.txt";

#[test]
fn the_bare_command_estimates_the_noise_and_finds_the_spikes() {
    let folder = Folder::new();
    let result = folder.json(TRACE);
    let planted = json!([22, 57, 63, 110, 148, 181, 190, 236, 270, 311, 342, 377]);
    assert_eq!(result["support"], planted);
    assert!((0.08..0.12).contains(&number(&result["noise"])));
    let penalties = 12.0 * number(&result["penalty"]);
    let squares: f64 = numbers(&result["coefficients"]).iter().map(|x| x * x).sum();
    let shrinkage = 0.5 * number(&result["ridge"]) * squares;
    assert_close(&result["objective"], number(&result["error"]) + penalties + shrinkage);
    assert_holds(&folder.run(TRACE).stdout, &["(estimated)", "penalty", "377"]);
    assert_holds(&folder.run(&format!("{TRACE} --noise 0.125")).stdout, &["0.125 (stated)"]);
}

#[test]
fn the_modes_place_a_spike_as_numpy_does() {
    let folder = Folder::new();
    folder.write("s.txt", "0 0 0 2 6 4 0 0");
    folder.write("k.txt", "1 3 2");
    for (mode, position, length) in [("full", 3, 6), ("same", 4, 8), ("valid", 5, 10)] {
        let files = "--signal s.txt --kernel k.txt --output x.txt";
        let result = folder.json(&format!("deconvolve {files} --mode {mode} --max-nonzeros 1"));
        assert_eq!(numbers(&result["support"]), [f64::from(position)]);
        assert_close(&result["coefficients"][0], 2.0);
        assert_eq!(folder.read("x.txt").lines().count(), length);
    }
}

#[test]
fn a_bad_trace_assert_refused() {
    let folder = Folder::new();
    folder.write("zero.txt", "0\n0\n0\n");
    folder.write("gap.txt", folder.read("kernel.txt").replacen('\n', "\n\n", 1));
    for (files, parts) in [
        ("--signal signal.txt --kernel zero.txt", &["kernel", "zero"][..]),
        ("--signal kernel.txt --kernel signal.txt", &["kernel", "400", "21"]),
        ("--signal signal.txt --kernel gap.txt", &["gap.txt", "line 2"]),
        ("--signal signal.txt --shape decay --mode same", &["decay needs causal"]),
        ("--signal signal.txt --shape ricker --save-baseline b.txt", &["--baseline constant"]),
        ("--signal signal.txt --shape ricker --mask-clipped=2,1", &["must be below"]),
    ] {
        folder.run(&format!("deconvolve {files}")).assert_refused(parts);
    }
}

/// Transients every 47 frames, on an offset of 0.5.
fn cell(seed: u32) -> Vec<String> {
    let level = |frame: u32| {
        (30..=frame).step_by(47).map(|at| (-f64::from(frame - at) / 12.0).exp()).sum::<f64>()
    };
    let noise = |frame: u32| 0.1 * (1e4 * f64::from(frame + 2000 * seed).sin()).fract();
    (0..1500).map(|frame| (0.5 + level(frame) + noise(frame)).to_string()).collect()
}

fn onsets() -> Vec<f64> {
    (30..1500).step_by(47).map(f64::from).collect()
}

#[test]
fn what_was_estimated_is_reported_and_can_be_saved() {
    let (folder, mut samples) = (Folder::new(), cell(0));
    samples[700].clear();
    folder.write("cell.txt", samples.join("\n"));
    let preset = "deconvolve --signal cell.txt --preset calcium --sample-rate 10";
    let result =
        folder.json(&format!("{preset} --save-kernel k.txt --save-baseline b.txt --report r.html"));
    assert_eq!((numbers(&result["support"]), &result["times"][0]), (onsets(), &json!(3.0)));
    assert_eq!(result["estimated"], json!(["kernel", "baseline", "noise"]));
    assert_holds(&result["notes"].to_string(), &["1 missing sample"]);
    for (file, field) in [("k.txt", "kernel"), ("b.txt", "baseline")] {
        let saved = Vec::from_iter(folder.read(file).lines().map(|it| it.parse::<f64>().unwrap()));
        assert_eq!(saved, numbers(&result[field]));
    }
    assert_holds(&folder.read("r.html"), &["baseline", "The estimated kernel", "Seconds"]);
    assert_holds(
        &folder.run(preset).stdout,
        &["decay:1", "for this kernel and baseline", "seconds"],
    );
    let plain = folder.run(&format!("{preset} --baseline none --kernel k.txt"));
    assert_holds(&plain.stderr, &["offset", "--baseline constant"]);
}

#[test]
fn a_bad_trace_among_several_is_reported_and_the_others_are_kept() {
    let (folder, mut cells) = (Folder::new(), [0, 1, 2].map(cell));
    cells[1][9] = "oops".into();
    let rows =
        (0..1500).map(|frame| cells.each_ref().map(|cell| &cell[frame][..]).join(",") + "\n");
    folder.write("cells.csv", "a,b,=c<i>\n".to_owned() + &rows.collect::<String>());
    let outputs = "--json --output x.csv --save-baseline b.npy --save-kernel k.txt --report r.html";
    let run = folder
        .run(&format!("deconvolve --signal cells.csv --preset calcium --share-kernel {outputs}"))
        .exits(2);
    assert_holds(&run.stderr, &["3 columns", "cells.csv", "line 11", "oops"]);
    let [first, second, third] = &run.json_lines()[..] else { panic!("{run:?}") };
    assert_eq!((&second["status"], &third["name"]), (&json!("error"), &json!("=c<i>")));
    assert_eq!([first, third].map(|it| numbers(&it["support"])), [onsets(), onsets()]);
    assert_eq!(first["shape"], third["shape"]);
    assert_holds(&folder.read("x.csv"), &["\nb,NaN,", "\n'=c<i>,0,"]);
    let page = folder.read("r.html");
    assert!(page.matches("data:image/png").count() >= 2 && page.contains("=c&lt;i&gt;"));
}

/// Two Gaussian peaks at 100.4 and 250.7 of 400 samples, which are 0.5 nm apart from 700 downwards.
fn spectrum() -> String {
    let row = |at: u32| {
        let peak = |place: f64| (-0.5 * ((f64::from(at) - place) / 6.0).powi(2)).exp();
        let noise = 0.02 * (1e4 * f64::from(at).sin()).fract();
        let wavelength =
            if at == 7 { String::new() } else { (700.0 - 0.5 * f64::from(at)).to_string() };
        format!("{},{wavelength}\n", 1.0 + 5.0 * peak(100.4) + 2.0 * peak(250.7) + noise)
    };
    String::from("counts,<nm>\n") + &String::from_iter((0..400).map(row))
}

#[test]
fn peaks_lead_every_output_in_the_units_of_an_axis_that_stands_last_and_has_a_gap() {
    let folder = Folder::new();
    folder.write("s.csv", spectrum());
    for signal in ["s.csv", "s.csv:counts"] {
        let result = folder.json(&format!("deconvolve --signal {signal} --preset peaks"));
        let [first, second] = &result["events"].as_array().unwrap()[..] else { panic!("{result}") };
        assert!((number(&first["time"]) - 649.8).abs() < 0.05, "{first}");
        assert!((number(&second["area"]) / (2.0 * 3.0 * 2.5066) - 1.0).abs() < 0.02, "{second}");
    }
    let run = folder.run("deconvolve --signal s.csv --preset peaks -o p.csv --report p.html");
    assert!(run.stdout.lines().next().unwrap().contains("<nm>"), "{}", run.stdout);
    assert_holds(&run.stdout, &["±", "local optimum"]);
    assert!(folder.read("p.csv").starts_with("position,position_error,time,"));
    assert_eq!(folder.read("p.csv").lines().count(), 3);
    assert!(
        folder.read("p.html").contains("&lt;nm&gt;") && !folder.read("p.html").contains("<nm>")
    );
    folder.run("deconvolve --signal s.csv --preset peaks -o p.sgy").assert_refused(&["SEG-Y"]);
    folder.run("deconvolve --signal s.csv --preset ultrasound").assert_refused(&["kernel"]);
    folder.run("deconvolve --signal s.csv --preset peaks --vary size").assert_refused(&["phase"]);
    folder.run("deconvolve --signal s.csv --preset peaks --breaks 9,400").assert_refused(&["400"]);
}

#[test]
fn a_number_picks_a_row_when_the_rows_are_traces() {
    let folder = Folder::new();
    folder.write("rows.txt", "0 0 5 0\n0 7 0 0\n9 0 0 0\n");
    folder.write("k.txt", "1");
    let command = |row| format!("deconvolve --signal rows.txt:{row} --traces rows --kernel k.txt");
    assert_eq!(folder.json(&(command(2) + " --penalty 1"))["support"], json!([1]));
    folder.run(&command(4)).assert_refused(&["rows", "1 to 3"]);
}

#[test]
fn segy_keeps_its_headers_and_each_traces_delay() {
    // IBM's floats, every 4 ms. The delays are 1 s and 2.5 s, each with a scalar.
    let mut file = vec![0x40; 3200];
    file.resize(3600, 0);
    (file[3216], file[3217], file[3221], file[3225]) = (0x0f, 0xa0, 4, 1);
    let mut expected = file.clone();
    for (delay, scalar, sample) in [(100i16, 10i16, 0xc276_a000u32), (25_000, -10, 0x4110_0000)] {
        let mut header = [0; 240];
        header[108..110].copy_from_slice(&delay.to_be_bytes());
        header[214..216].copy_from_slice(&scalar.to_be_bytes());
        let faint = 0x3c10_0000;
        for (bytes, first) in [(&mut file, faint), (&mut expected, 0)] {
            bytes.extend(header);
            bytes.extend([first, 0, sample, 0].map(u32::to_be_bytes).concat());
        }
    }
    let folder = Folder::new();
    folder.write("in.sgy", file);
    folder.write("k.txt", "1");
    let command = "deconvolve --signal in.sgy --kernel k.txt --penalty 0.01";
    let lines = folder.run(&format!("{command} --json --output out.sgy")).stdout;
    assert_holds(&lines, &["\"times\":[1.008]", "\"times\":[2.508]"]);
    assert_eq!(std::fs::read(folder.path("out.sgy")).unwrap(), expected);
}
