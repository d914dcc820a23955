//! Which cells the bodies cover. A cell is solid if its centre is.

use super::flags::{NO_SLIP, SLIP, SOLID};
use crate::case::{Case, Checked};

/// The flags of row `j`. `seen` learns which bodies cover a cell of it.
pub fn flags_of_row(case: &Case, j: usize, mut seen: impl FnMut(usize)) -> Checked<Vec<u8>> {
    let points = case.domain.row_points(j, &[[0.0; 2]], 0.0);
    let mut flags = vec![0; points.len()];
    for (n, body) in case.bodies.iter().enumerate() {
        let covered = body.covers(&case.domain, &points)?;
        for (flags, _) in flags.iter_mut().zip(covered).filter(|(_, is_covered)| *is_covered) {
            *flags = SOLID | if body.is_no_slip { NO_SLIP } else { SLIP };
            seen(n);
        }
    }
    Ok(flags)
}
