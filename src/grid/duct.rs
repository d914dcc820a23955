//! The geometry of a duct, cell by cell.

use super::quadrature::{GAUSS, OUTER_WEIGHT};
use crate::case::boundary::Kind;
use crate::case::{Area, Case, Checked};
use crate::numerics::duct::Shape;

#[derive(Clone, Copy, Debug)]
pub struct Section {
    pub mean_area: f64,
    pub shape: Shape<f64>,
    /// dx A'/A at its two faces; 0 at a wall.
    pub spreads: [f64; 2],
}

pub fn sections(case: &Case, area: &Area) -> Checked<Vec<Section>> {
    let (domain, count) = (&case.domain, case.domain.cells[0]);
    let inner: Vec<_> = (0..count as i64)
        .flat_map(|i| GAUSS.map(|x| domain.point([i, 0], [x, 0.0], 0.0)))
        .collect();
    let mut faces: Vec<_> =
        (0..=count as i64).map(|i| domain.point([i, 0], [-0.5, 0.0], 0.0)).collect();
    [faces[0].x, faces[count].x] = domain.bounds[0];
    let inside = area.value.positive(domain, &inner)?;
    area.value.positive(domain, &faces[1..count])?;
    let mut areas =
        area.value.checked(domain, &faces, "not be negative", |a| (0.0..=1e100).contains(&a))?;
    check_ends(case, area, [areas[0], areas[count]])?;

    let open: Vec<_> = (0..=count).filter(|&i| areas[i] > 0.0).collect();
    let points: Vec<_> = open.iter().map(|&i| faces[i]).collect();
    let mut spreads = vec![0.0; count + 1];
    for (i, slope) in open.into_iter().zip(area.slope.checked(
        domain,
        &points,
        "have a finite slope",
        f64::is_finite,
    )?) {
        spreads[i] = domain.spacing(0) * slope / areas[i];
    }
    // A wall is an exact mirror, and so tight, only if the duct does not widen through it.
    for (side, face) in case.boundary.sides[0].iter().zip([0, count]) {
        if side.iter().any(|piece| piece.kind == Kind::Wall) {
            spreads[face] = 0.0;
        }
    }
    if case.boundary.is_periodic(0) {
        (areas[count], spreads[count]) = (areas[0], spreads[0]);
    }
    let section = |(i, &[a, b, c]): (usize, &[f64; 3])| {
        let mean_area = b + ((a - b) + (c - b)) * OUTER_WEIGHT;
        let [low, high, centroid] =
            [areas[i], areas[i + 1], (c - a) * GAUSS[2] * OUTER_WEIGHT].map(|n| n / mean_area);
        Section {
            mean_area,
            shape: Shape { low, high, centroid },
            spreads: [spreads[i], spreads[i + 1]],
        }
    };
    Ok(inside.as_chunks().0.iter().enumerate().map(section).collect())
}

fn check_ends(case: &Case, area: &Area, [low, high]: [f64; 2]) -> Checked<()> {
    let fault =
        |must, help| Err(area.value.path.fault(format!("`{}` must {must}", area.value.path), help));
    let is_wall =
        |end: usize| case.boundary.sides[0][end].iter().all(|piece| piece.kind == Kind::Wall);
    if (low == 0.0 && !is_wall(0)) || (high == 0.0 && !is_wall(1)) {
        return fault(
            "be positive at an end that is not a wall",
            "make the centre of symmetry a \"wall\"",
        );
    }
    if case.boundary.is_periodic(0) && (low - high).abs() > 1e-9 * low {
        return fault(
            "be the same at both ends of a periodic duct",
            "change the area or the sides",
        );
    }
    Ok(())
}
