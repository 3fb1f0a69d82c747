//! Which ENVI header belongs to which data file.

use std::path::{Path, PathBuf};

/// What data files end in. Many end in nothing.
const EXTENSIONS: [&str; 10] = ["", "img", "sli", "dat", "bsq", "bil", "bip", "raw", "bin", "cube"];

/// The header beside a data file: `scene.img.hdr`, or else `scene.hdr`.
pub fn header_of(data: &Path) -> Option<PathBuf> {
    let added = ["hdr", "HDR"].map(|hdr| data.with_added_extension(hdr));
    let replaced = ["hdr", "HDR"].map(|hdr| data.with_extension(hdr));
    added.into_iter().chain(replaced).find(|path| path != data && path.is_file())
}

/// Whether the file is named as ENVI's data files usually are.
pub fn has_data_extension(path: &Path) -> bool {
    EXTENSIONS.iter().any(|it| path.extension().unwrap_or_default().eq_ignore_ascii_case(it))
}

/// The files beside a header that may be its data.
pub fn data_of(header: &Path) -> Vec<PathBuf> {
    let bare = header.with_extension("");
    let spelled = |extension: &&str| {
        let spellings = [extension.to_string(), extension.to_uppercase()];
        spellings.map(|it| bare.with_added_extension(it)).into_iter().find(|path| path.is_file())
    };
    let is_described = |data: &PathBuf| {
        let own = header_of(data);
        own.is_none_or(|own| own.as_os_str().eq_ignore_ascii_case(header))
    };
    EXTENSIONS.iter().filter_map(spelled).filter(is_described).collect()
}
