//! The measurements in the manuals of earlier releases take days, so only their command lines are tried.

use std::process::Command;

#[test]
fn the_commands_of_earlier_releases_are_still_understood() {
    let page = concat!(
        include_str!("../../testdata/manual-1.0/benchmarks.md"),
        include_str!("../../testdata/manual-1.1/benchmarks.md"),
        include_str!("../../testdata/manual-1.1/reproduction.md"),
    );
    let commands = Vec::from_iter(page.lines().filter_map(|it| it.strip_prefix("$ cargo xtask ")));
    assert!(!commands.is_empty());
    for command in commands {
        let arguments = command.split_whitespace().take_while(|&word| word != "#");
        // Arguments are checked in order, so the help comes only after all the others have passed.
        let run = Command::new(env!("CARGO_BIN_EXE_xtask")).args(arguments).arg("--help").output();
        let run = run.unwrap();
        assert!(run.status.success(), "{command}: {}", String::from_utf8_lossy(&run.stderr));
    }
}
