//! Tables of numbers, written so that they read back with the same bits.

use std::io::{self, Write};

use crate::derived::Profile;

pub fn row(numbers: impl IntoIterator<Item = f64>) -> String {
    let texts =
        numbers.into_iter().map(|n| if n.is_nan() { "nan".into() } else { format!("{n:?}") });
    texts.collect::<Vec<_>>().join(",")
}

pub fn write(profile: &Profile, mut out: impl Write) -> io::Result<()> {
    let columns = profile.columns();
    writeln!(out, "{}", columns.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(","))?;
    (0..columns[0].1.len())
        .try_for_each(|n| writeln!(out, "{}", row(columns.iter().map(|(_, values)| values[n]))))
}
