//! The names of a run's files.

use crate::case::figure::FIELDS;

pub const CASE: &str = "case.toml";
pub const CHECKPOINT: &str = "checkpoint.grp4";
pub const SUMMARY: &str = "summary.json";
pub const HISTORY: &str = "history.csv";
pub const PROBES: &str = "probes.csv";
pub const SERIES: &str = "series.pvd";
/// The stem of the last fields.
pub const FINAL: &str = "final";
/// A run that ends early writes these in place of the final files, so it cannot pass for finished.
pub const LAST_VALID: &str = "last_valid.npz";
pub const LAST_VALID_PICTURE: &str = "last_valid.png";

/// The stem of a frame's files. Frames are numbered from 1.
pub fn frame(number: usize) -> String {
    format!("frame_{number:04}")
}

pub fn frame_number(stem: &str) -> Option<usize> {
    stem.strip_prefix("frame_")?.parse().ok().filter(|&number| frame(number) == stem)
}

/// The film that goes with a picture.
pub fn film(picture: &str) -> String {
    picture.replace(".png", "_film.png")
}

/// Whether a finished run may write a file of this name as its result.
fn is_result(name: &str) -> bool {
    let Some((stem, extension)) = name.rsplit_once('.') else { return false };
    let mut words = stem.split('_');
    let is_figure = words
        .next()
        .is_some_and(|first| FIELDS.iter().any(|(field, _)| *field == first))
        && words.all(|word| matches!(word, "cut" | "zoom" | "film") || word.parse::<u16>().is_ok());
    (stem == FINAL && is_fields(extension))
        || (is_figure && matches!(extension, "png" | "svg" | "csv"))
}

fn is_fields(extension: &str) -> bool {
    matches!(extension, "npz" | "vti" | "csv")
}

pub fn is_run_file(name: &str) -> bool {
    let (stem, extension) = name.rsplit_once('.').unwrap_or_default();
    [
        CASE,
        CHECKPOINT,
        SUMMARY,
        HISTORY,
        PROBES,
        SERIES,
        LAST_VALID,
        LAST_VALID_PICTURE,
        "input_initial.npz",
    ]
    .contains(&name)
        || (stem.starts_with("input_solid_") && extension == "png")
        || (frame_number(stem).is_some() && is_fields(extension))
        || is_result(name)
}
