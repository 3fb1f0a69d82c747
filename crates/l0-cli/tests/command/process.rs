//! Signals, pipes, terminals and full disks.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use nix::pty::{Winsize, openpty};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::folder::{Folder, MIXTURE, Run, assert_holds, number};

/// Starts a command, and returns once it has read its files.
pub fn start_search(folder: &Folder, arguments: &str) -> Child {
    let mut child = folder.command(&format!("{arguments} -v --json")).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains("searching")));
    child
}

pub fn press_ctrl_c(child: Child) -> Run {
    kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    child.wait_with_output().unwrap().into()
}

#[test]
fn ctrl_c_prints_and_saves_the_best_solution() {
    let folder = Folder::new();
    let child = start_search(&folder, &format!("{} --output x.txt", folder.endless()));
    let result = press_ctrl_c(child).exits(130).json();
    assert_eq!(result["status"], "interrupted");
    assert!(number(&result["lower_bound"]) < number(&result["objective"]));
    assert_eq!(folder.read("x.txt").lines().count(), 150);
}

#[test]
fn sigterm_acts_as_ctrl_c_does() {
    let folder = Folder::new();
    let child = start_search(&folder, &format!("{} --output x.txt", folder.endless()));
    kill(Pid::from_raw(child.id() as i32), Signal::SIGTERM).unwrap();
    let result = Run::from(child.wait_with_output().unwrap()).exits(130).json();
    assert_eq!(result["status"], "interrupted");
    assert_eq!(folder.read("x.txt").lines().count(), 150);
}

#[test]
fn ctrl_c_keeps_the_models_of_a_regression() {
    let folder = Folder::new();
    folder.endless();
    let child = start_search(&folder, "regress endless/matrix.txt --target 1 --max-size 20");
    let result = press_ctrl_c(child).exits(130).json();
    assert_eq!(result["status"], "interrupted");
    assert!(result["selected"]["rss"].is_f64());
}

#[test]
fn a_closed_pipe_ends_quietly_and_the_output_is_still_written() {
    let folder = Folder::new();
    for command in [
        &format!("{MIXTURE} --penalty 1 --output one.txt"),
        "solve --matrix matrix.csv --response responses.csv --penalty 1 --json --output many.txt",
        "export --matrix matrix.csv --response response.csv --penalty 1",
        "regress diabetes.csv --target progression",
        "completions bash",
        "--help",
    ] {
        let (_, writer) = io::pipe().unwrap();
        let run = Run::from(folder.command(command).stdout(writer).output().unwrap());
        assert_eq!(run.exits(0).stderr, "", "{command}");
    }
    assert_eq!(folder.read("one.txt").lines().count(), 21);
    assert_eq!(folder.read("many.txt").lines().count(), 4);
}

#[test]
fn a_failed_write_leaves_the_old_file_whole_and_still_prints_the_result() {
    let folder = Folder::new();
    folder.write("page.html", "old");
    let count = || fs::read_dir(folder.path("")).unwrap().count();
    let before = count();
    let script = format!(
        "trap '' XFSZ; ulimit -f 1; exec \"$0\" {MIXTURE} --max-nonzeros 3 --report page.html"
    );
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_l0solve")]).current_dir(folder.path(""));
    let run = Run::from(shell.output().unwrap()).exits(2);
    assert_holds(&run.stderr, &["page.html", "cannot be written"]);
    assert_holds(&run.stdout, &["peak15"]);
    assert_eq!((&folder.read("page.html")[..], count()), ("old", before));
}

#[test]
fn the_time_limit_ends_a_read_that_never_would() {
    let folder = Folder::new();
    let mut command = folder.command("regress - --target y --time-limit 0.1 --json");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let _held_open = child.stdin.take();
    let run = Run::from(child.wait_with_output().unwrap()).exits(1);
    assert_eq!(run.json()["status"], "time_limit");
    assert_holds(&run.stderr, &["--time-limit", "standard input"]);
}

#[test]
fn a_terminal_shows_progress() {
    let folder = Folder::new();
    let size = Winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
    let terminal = openpty(&size, None).unwrap();
    let search = format!("{} --json --time-limit 60", folder.endless());
    let child = folder.command(&search).env("TERM", "xterm").stderr(terminal.slave).spawn();
    let (mut screen, mut shown) = (File::from(terminal.master), Vec::new());
    while !shown.ends_with(b"nodes") {
        let mut byte = [0];
        screen.read_exact(&mut byte).unwrap();
        shown.extend(byte);
    }
    assert_holds(&String::from_utf8_lossy(&shown), &["best", "bound", "gap"]);
    assert_eq!(press_ctrl_c(child.unwrap()).exits(130).json()["status"], "interrupted");

    // Reading ends in an error once the command has closed the terminal.
    let _ = screen.read_to_end(&mut shown);
    let shown = String::from_utf8_lossy(&shown);
    let lines: Vec<&str> = shown.split("\r\x1b[2K").collect();
    assert_eq!(lines.last(), Some(&""), "the line is cleared");
    assert!(lines.iter().all(|line| line.chars().count() + "^C^C".len() < 100), "{lines:?}");
}
