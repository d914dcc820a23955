// Mirrors src/numerics/carbuncle.rs.

// The two cells of a face, each between its neighbours along the face.
struct Columns {
    left: Triple,
    right: Triple,
}

fn damp_carbuncle(sweep: Sweep, columns: Columns, left: Quad, right: Quad, face_flux: Quad) -> Quad {
    let strength = max(shock_strength(columns.left), shock_strength(columns.right));
    if strength > 1.0 {
        let kept = max(2.0 * sweep.aspect - 1.0, 0.0);
        let rusanov = rusanov_flux(toward(columns.left[1], left, kept), toward(columns.right[1], right, kept));
        return toward(face_flux, rusanov, strength - 1.0);
    }
    return face_flux;
}

fn shock_strength(column: Triple) -> Real {
    let below = primitive(column[0]);
    let above = primitive(column[2]);
    return select(ZERO, abs(above.w - below.w) / min(above.w, below.w), above.z < below.z);
}
