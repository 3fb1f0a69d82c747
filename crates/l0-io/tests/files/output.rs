use std::fs;
use std::io::Write;

use l0_io::OutputFile;

use crate::assert_refused;

#[test]
fn an_abandoned_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.txt");
    fs::write(&path, "old").unwrap();
    OutputFile::check(&path).unwrap();
    let mut file = OutputFile::create(&path).unwrap();
    file.write_all(&[b'x'; 100_000]).unwrap();
    drop(file);
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn an_unwritable_path_is_found_by_the_check() {
    let folder = tempfile::tempdir().unwrap();
    assert_refused(
        OutputFile::check(folder.path().join("absent/x.txt")),
        &["absent/x.txt", "no such"],
    );
    assert_refused(OutputFile::check(&folder), &["folder"]);
}

#[cfg(unix)]
#[test]
fn a_link_and_its_target_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (target, link) = (folder.path().join("x.txt"), folder.path().join("link"));
    fs::write(&target, "old").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, &link).unwrap();
    let mut file = OutputFile::create(&link).unwrap();
    file.write_all(b"new").unwrap();
    file.commit().unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&target).unwrap(), "new");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_does_not_exist_yet_is_written_through() {
    use std::os::unix::fs::symlink;

    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::create_dir(path("runs")).unwrap();
    symlink("runs/latest", path("link")).unwrap();
    symlink("x.txt", path("runs/latest")).unwrap();
    let mut file = OutputFile::create(path("link")).unwrap();
    file.write_all(b"new").unwrap();
    file.commit().unwrap();
    assert!(path("link").is_symlink() && path("runs/latest").is_symlink());
    assert_eq!(fs::read_to_string(path("runs/x.txt")).unwrap(), "new");
    symlink("loop", path("loop")).unwrap();
    assert_refused(OutputFile::check(path("loop")), &["back to itself"]);
}
