//! Ghost cells that are computed from the cells inside a side (Li 2019, section 6).
//!
//! The side is at x = 0 with the gas to its right. Lengths are in cells, and `depth` counts the
//! ghost cells from 1.

use super::characteristic::Basis;
use super::positivity::valid_fraction;
use super::quad::quad;
use super::{Gas, Primitive, Quad, Real};

/// A wave must come in faster than this fraction of the sound speed to take boundary data.
pub const INCOMING_MACH: f64 = 1e-3;

/// Bounds a ratio of smoothness indicators, so that its square stays within the range of f32.
pub const LARGEST_RATIO: f64 = 1e18;

/// A cell's average, and its differences across and along the side.
pub type Moments = [Quad<f64>; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// Incoming waves follow the given state and its slope; the others are extrapolated.
    Inflow([Quad<f64>; 2]),
    /// Outgoing waves are extrapolated. The incoming sound wave brings the pressure, unless that is 0.
    Outflow { pressure: f64 },
    /// Everything is extrapolated.
    Extension,
    /// A slip wall with gravity across it, where mirroring would put a kink in the pressure.
    LoadedWall { gravity: f64 },
    /// A wall that the gas sticks to. A temperature (p/rho) of 0 makes it adiabatic.
    NoSlip { speed: f64, temperature: f64 },
}

/// `cells` run inward from the side, and `fineness` is one over the cells across the domain.
pub fn ghost_cell(
    gas: Gas,
    rule: &Rule,
    cells: &[Moments; 4],
    depth: usize,
    fineness: f64,
) -> Moments {
    let (edge, image) = (cells[0][0], cells[depth - 1]);
    let shares = shares_of(gas, cells, fineness);
    let extended = || extension(cells, shares, depth as f64);
    let (base, mut ghost) = match *rule {
        Rule::Inflow(given) => {
            (given[0], inflow(gas, given, cells, extended(), depth as f64, fineness))
        }
        Rule::Outflow { pressure } => (edge, outflow(gas, pressure, cells, extended())),
        Rule::Extension => (edge, extended()),
        Rule::LoadedWall { gravity } => {
            (image[0].mirrored(), loaded_wall(gas, gravity, cells, extended(), depth))
        }
        Rule::NoSlip { speed, temperature } => return no_slip(gas, speed, temperature, image),
    };
    // At the half step the cells' differences lag by O(h^3). The ghost's must too, or an order is lost.
    if !matches!(rule, Rule::LoadedWall { .. }) {
        ghost[1] = ghost[1] + (cells[0][1] - extension(cells, shares, 0.0)[1]) * shares[2];
    }
    let kept = valid_fraction(gas, base, ghost[0] - base);
    [base.toward(ghost[0], kept), ghost[1] * kept, ghost[2] * kept]
}

/// The first three differences toward the side.
pub fn outward_differences<V: Real>([u0, u1, u2, u3]: [V; 4]) -> [V; 3] {
    let [a, b, c] = [u0 - u1, u1 - u2, u2 - u3];
    [a, a - b, (a - b) - (b - c)]
}

/// How much of each outward difference to use, given their squared relative sizes.
///
/// These are the sums of WENO weights on the stencils of one to four cells. A short stencil's
/// weight is O(h^4) or less in smooth flow, and large when a longer one holds a jump.
pub fn extrapolation_shares([first, second, third]: [f64; 3], h: f64) -> [f64; 3] {
    let weight = |power: f64, roughness: f64| {
        power * (third.max(second) / (0.01 * h * h + roughness)).min(LARGEST_RATIO).square()
    };
    let raw = [weight(h * h * h, 0.0), weight(h * h, first), weight(h, first + second)];
    let sum = raw[0] + raw[1] + raw[2] + 1.0;
    [(raw[1] + raw[2] + 1.0) / sum, (raw[2] + 1.0) / sum, 1.0 / sum]
}

/// A ghost cell's average and difference, by Newton's form of the cubic through four averages.
pub fn extrapolate(edge: f64, differences: [f64; 3], shares: [f64; 3], depth: f64) -> [f64; 2] {
    let [d1, d2, d3] = [0, 1, 2].map(|n| differences[n] * shares[n]);
    [
        edge + depth * (d1 + (depth + 1.0) / 2.0 * (d2 + (depth + 2.0) / 3.0 * d3)),
        -(d1 + (depth + 0.5) * d2 + (depth * (depth + 2.0) / 2.0 + 1.0 / 3.0) * d3),
    ]
}

/// A ghost cell's average and difference by the inverse Lax-Wendroff method: the WENO blend of the
/// polynomials that have the given slope at the side and match none, one or two averages. Values
/// are counted from the one at the side.
pub fn inverse_lax_wendroff(
    slope: f64,
    averages: [f64; 2],
    scale: f64,
    depth: f64,
    h: f64,
) -> [f64; 2] {
    let (e0, e1) = (averages[0] - 0.5 * slope, averages[1] - 1.5 * slope);
    // The coefficients of x^2 and x^3, and the linear weight.
    let candidates = [
        [0.0, 0.0, h * h],
        [3.0 * e0, 0.0, h],
        [(45.0 * e0 - 3.0 * e1) / 8.0, (e1 - 7.0 * e0) / 2.0, 1.0 - h - h * h],
    ];
    let roughness = candidates.map(|[c2, c3, _]| ghost_roughness(slope, c2, c3, scale));
    let least = roughness[0].min(roughness[1]).min(roughness[2]);
    let weights = [0, 1, 2].map(|r| candidates[r][2] * (least / roughness[r]).square());
    let [c2, c3] = [0, 1].map(|n| {
        (weights[1] * candidates[1][n] + weights[2] * candidates[2][n])
            / weights.iter().sum::<f64>()
    });
    let x = 0.5 - depth;
    [
        x * slope + (x * x + 1.0 / 12.0) * c2 + x * (x * x + 0.25) * c3,
        slope + 2.0 * x * c2 + (3.0 * x * x + 0.25) * c3,
    ]
}

/// All waves share their weights, so that the result does not depend on the basis in smooth flow.
pub fn shares_of(gas: Gas, cells: &[Moments; 4], fineness: f64) -> [f64; 3] {
    let basis = Basis::between(gas, cells[0][0], cells[0][0]);
    let differences = quad!(k => outward_differences(cells.map(|cell| cell[0][k])));
    let size = |n: usize| relative_size(&basis, quad!(k => differences[k][n]));
    extrapolation_shares([0, 1, 2].map(size), fineness)
}

/// The sum of the squares of a difference's waves, over that of the density.
pub fn relative_size(basis: &Basis<f64>, difference: Quad<f64>) -> f64 {
    let waves = basis.amplitudes(difference) * basis.density().recip();
    (waves[0].square() + waves[3].square()) + (waves[1].square() + waves[2].square())
}

/// The smoothness indicator over the ghost cell of the cubic slope x + c2 x^2 + c3 x^3.
pub fn ghost_roughness(slope: f64, c2: f64, c3: f64, scale: f64) -> f64 {
    let sum = (slope - c2 + c3).square() + (c2 - 1.5 * c3).square() * (13.0 / 3.0);
    1e-6 + (sum + c3.square() * (781.0 / 20.0)) / scale.square()
}

/// The part of a change that travels toward the side.
pub fn outgoing(basis: &Basis<f64>, d: Quad<f64>) -> Quad<f64> {
    let waves = basis.amplitudes(d);
    basis.combine(quad!(k => if basis.machs()[k] < -INCOMING_MACH { waves[k] } else { 0.0 }))
}

pub fn extension(cells: &[Moments; 4], shares: [f64; 3], depth: f64) -> Moments {
    let extend =
        |values: [f64; 4]| extrapolate(values[0], outward_differences(values), shares, depth);
    let [across, along] = [0, 2].map(|part| quad!(k => extend(cells.map(|cell| cell[part][k]))));
    [quad!(k => across[k][0]), quad!(k => across[k][1]), quad!(k => along[k][0])]
}

pub fn inflow(
    gas: Gas,
    [state, slope]: [Quad<f64>; 2],
    cells: &[Moments; 4],
    extended: Moments,
    depth: f64,
    fineness: f64,
) -> Moments {
    let basis = Basis::between(gas, state, state);
    let [slope, first, second, average, difference] =
        [slope, cells[0][0] - state, cells[1][0] - state, extended[0] - state, extended[1]]
            .map(|d| basis.amplitudes(d));
    let waves = quad!(k => match basis.machs()[k] > INCOMING_MACH {
        true => inverse_lax_wendroff(slope[k], [first[k], second[k]], basis.density(), depth, fineness),
        false => [average[k], difference[k]],
    });
    [
        state + basis.combine(quad!(k => waves[k][0])),
        basis.combine(quad!(k => waves[k][1])),
        extended[2],
    ]
}

/// Extrapolating an incoming wave would be unstable, so it keeps the value of the last cell.
pub fn outflow(gas: Gas, pressure: f64, cells: &[Moments; 4], extended: Moments) -> Moments {
    let [edge, _, along] = cells[0];
    let (basis, w) = (Basis::between(gas, edge, edge), gas.primitive(edge));
    let outgoing = |d| outgoing(&basis, d);
    let mut average = edge + outgoing(extended[0] - edge);
    if pressure > 0.0 && basis.machs()[3] > 0.0 {
        let at_side = w.p + gas.pressure_change(w, outgoing((edge - cells[1][0]) * 0.5));
        average = average
            + basis.combine(Quad([
                0.0,
                0.0,
                0.0,
                (pressure - at_side) / gas.sound_speed(w).square(),
            ]));
    }
    [average, outgoing(extended[1]), along + outgoing(extended[2] - along)]
}

/// The image of a cell, with the density extrapolated and the pressure changed by the weight of the
/// gas between the two: p(-x) = p(x) - g times the integral of rho from -x to x.
pub fn loaded_wall(
    gas: Gas,
    gravity: f64,
    cells: &[Moments; 4],
    extended: Moments,
    depth: usize,
) -> Moments {
    let ([average, across, along], x) = (cells[depth - 1], depth as f64 - 0.5);
    let (w, rho) = (gas.primitive(average), extended.map(|quad| quad[0]));
    let (even, bend) = (w.rho + rho[0], outward_differences(cells.map(|cell| cell[0][0]))[1]);
    let p = w.p - gravity * x * (even - bend * x * x * (2.0 / 3.0));
    let image = Primitive { rho: rho[0], p, ..w.mirrored() };
    let [across, along] = [-across, along].map(|d| gas.primitive_change(w, d).mirrored());
    [
        gas.conserved(image),
        gas.conserved_change(
            image,
            Primitive { rho: rho[1], p: across.p + gravity * even, ..across },
        ),
        gas.conserved_change(image, Primitive { rho: rho[2], ..along }),
    ]
}

/// The image of a cell. Its temperature is reflected as a ratio, which keeps it positive.
pub fn no_slip(
    gas: Gas,
    speed: f64,
    temperature: f64,
    [average, across, along]: Moments,
) -> Moments {
    let w = gas.primitive(average);
    let thinning = if temperature > 0.0 { (w.p / (w.rho * temperature)).square() } else { 1.0 };
    let image = Primitive { rho: w.rho * thinning, u: -w.u, v: 2.0 * speed - w.v, p: w.p };
    let reflect = |difference| reflected(gas, w, image, temperature, difference);
    [gas.conserved(image), -reflect(across), reflect(along)]
}

/// A difference of a cell in the state `w`, in its `image` in a no-slip wall.
pub fn reflected(
    gas: Gas,
    w: Primitive<f64>,
    image: Primitive<f64>,
    temperature: f64,
    difference: Quad<f64>,
) -> Quad<f64> {
    let d = gas.primitive_change(w, difference);
    let rho = if temperature > 0.0 { image.rho * (2.0 * d.p / w.p - d.rho / w.rho) } else { d.rho };
    gas.conserved_change(image, Primitive { rho, u: -d.u, v: -d.v, p: d.p })
}
