//! What must hold for every kind of side: on each of the four, at corners, from Mach 0.01 to 3.

use grp4::{Case, Snapshot};

use crate::common::*;

const MACHS: [f64; 5] = [0.01, 0.1, 0.5, 0.9, 3.0];
/// Upstream and downstream. The first four fix the whole flow.
const PAIRS: [[&str; 2]; 8] = [
    ["inflow", "pressure"],
    ["reservoir", "pressure"],
    ["ambient", "ambient"],
    ["fixed", "fixed"],
    ["inflow", "outflow"],
    ["fixed", "open"],
    ["open", "open"],
    ["outflow", "outflow"],
];

/// A stream with density 1.4 and unit pressure and sound speed.
#[derive(Clone, Copy, Debug)]
struct Stream {
    kinds: [&'static str; 2],
    velocity: [f64; 2],
    dimensions: usize,
}

impl Stream {
    fn side(&self, kind: &str) -> String {
        let [u, v] = self.velocity;
        let total = 1.0 + 0.2 * (u * u + v * v);
        match kind {
            "pressure" => "{ type = 'outflow', p = 1 }".into(),
            "reservoir" => {
                format!("{{ type = 'reservoir', p = {}, T = {} }}", total.powf(3.5), total / 1.4)
            }
            "inflow" | "fixed" | "ambient" => {
                format!("{{ type = '{kind}', rho = 1.4, u = {u}, v = {v}, p = 1 }}")
            }
            _ => format!("'{kind}'"),
        }
    }

    /// `errors` are added to rho, u, v and p. Sides that the stream runs along are walls.
    fn case(&self, errors: [&str; 4], end: f64) -> Case {
        let [u, v] = self.velocity;
        let [e_rho, e_u, e_v, e_p] = errors;
        let plane = if self.dimensions == 2 { "y = [0, 1], cells = 8" } else { "cells = 12" };
        let mut toml = format!(
            "gas.gamma = 1.4\ntime.end = {end}\ndomain = {{ x = [0, 1], {plane} }}
            initial = [{{ rho = '1.4 + {e_rho}', u = '{u} + {e_u}', v = '{v} + {e_v}', p = '1 + {e_p}' }}]\n"
        );
        let axes = [["left", "right"], ["bottom", "top"]].into_iter().zip(self.velocity);
        for (names, speed) in axes.take(self.dimensions) {
            for (end, name) in names.into_iter().enumerate() {
                let is_flank = speed == 0.0 && self.velocity != [0.0; 2];
                let kind =
                    if is_flank { "wall" } else { self.kinds[end ^ usize::from(speed < 0.0)] };
                toml += &format!("boundary.{name} = {}\n", self.side(kind));
            }
        }
        Case::parse(&toml).unwrap()
    }

    fn speed(&self) -> f64 {
        self.velocity[0].hypot(self.velocity[1])
    }

    /// The energy of the disturbance: of its sound and shear, and of its entropy.
    fn disturbance(&self, state: &Snapshot) -> f64 {
        let squares = (0..state.rho.len()).map(|n| {
            let dp = state.p[n] - 1.0;
            let [du, dv] = [state.u[n] - self.velocity[0], state.v[n] - self.velocity[1]];
            (dp / 1.4).powi(2) + du * du + dv * dv + ((state.rho[n] - 1.4 - dp) / 1.4).powi(2)
        });
        mean(&squares.collect::<Vec<_>>()).sqrt()
    }
}

/// Each way along x in 1-D; in 2-D each way along y, and through two corners.
fn streams(pairs: &[[&'static str; 2]], machs: &[f64]) -> Vec<Stream> {
    let directions =
        [(1, [1.0, 0.0]), (1, [-1.0, 0.0]), (2, [0.0, 1.0]), (2, [0.0, -1.0]), (2, [0.8, -0.6])];
    let mut all = vec![];
    for (&kinds, &mach) in pairs.iter().flat_map(|pair| machs.iter().map(move |mach| (pair, mach)))
    {
        for (dimensions, direction) in directions {
            // A reservoir's gas enters at a right angle, and at most at the speed of sound.
            if kinds[0] != "reservoir" || (mach < 1.0 && direction.contains(&0.0)) {
                all.push(Stream {
                    kinds,
                    velocity: direction.map(|share| share * mach),
                    dimensions,
                });
            }
        }
    }
    all
}

fn solved(stream: &Stream, errors: [&str; 4], end: f64) -> [f64; 2] {
    let Solved { first, last, .. } = solve(&stream.case(errors, end), &cpu().threads(1));
    [stream.disturbance(&first), stream.disturbance(&last)]
}

#[test]
fn a_steady_state_stays() {
    for stream in streams(&PAIRS, &MACHS) {
        let [_, last] = solved(&stream, ["0"; 4], 3.0);
        assert!(last < 1e-12, "{stream:?}: {last:e}");
    }
}

/// An error in the entropy leaves with the gas, and sound between reflecting ends decays as slowly.
#[test]
fn a_run_started_elsewhere_reaches_it() {
    for stream in streams(&PAIRS[..4], &[0.1, 0.5, 3.0])
        .into_iter()
        .chain(streams(&PAIRS[..4], &[0.01]).into_iter().step_by(5))
    {
        let slower = stream.velocity.map(|speed| format!("{}", -0.1 * speed));
        let [first, last] = solved(
            &stream,
            ["0.2", &slower[0], &slower[1], "0.05"],
            20.0 / stream.speed().min(0.5),
        );
        assert!(last < 1e-3 * first, "{stream:?}: {last:e}");
    }
}

/// The two weak spots that docs/method.md lists. In both, `ambient` is the side to use.
fn is_weak_spot(stream: &Stream) -> bool {
    let is_subsonic_corner = !stream.velocity.contains(&0.0) && stream.speed() < 1.0;
    match stream.kinds {
        [_, "open" | "outflow"] => is_subsonic_corner,
        ["wall", "pressure"] => stream.dimensions == 2,
        _ => false,
    }
}

/// In 1-D sound crosses a thousand times, and in 2-D a hundred.
#[test]
fn noise_does_not_grow() {
    let noise = ["1e-6*noise(1)", "1e-6*noise(2)", "1e-6*noise(3)", "1e-6*noise(4)"];
    let moving = streams(&PAIRS, &MACHS).into_iter().filter(|stream| stream.velocity[0] > 0.0);
    let kinds = ["pressure", "reservoir", "ambient", "inflow", "outflow", "open", "fixed"];
    let at_rest = kinds.into_iter().flat_map(|kind| {
        [1, 2].map(|dimensions| Stream { kinds: ["wall", kind], velocity: [0.0; 2], dimensions })
    });
    for stream in moving.chain(at_rest).filter(|stream| !is_weak_spot(stream)) {
        let crossings = if stream.dimensions == 1 { 1000.0 } else { 100.0 };
        let end = crossings / (1.0 + stream.speed());
        let [mut bound, last] = solved(&stream, noise, end);
        // Where no side gives a state, the noise of the last cells spreads inward and then stays.
        if stream.kinds.iter().all(|kind| ["wall", "open", "outflow"].contains(kind)) {
            bound = 1.001 * solved(&stream, noise, end / 2.0)[1];
        }
        assert!(last <= bound, "{stream:?}: {bound:e} to {last:e}");
    }
}

#[test]
fn a_closed_box_conserves_whatever_its_walls() {
    let walls = ["'wall'", "'no-slip'", "[{type='wall'}, {where='x + 2*y > 0.7', type='no-slip'}]"];
    for n in 0..9 {
        let kinds = [n % 3, n / 3, (n + 1) % 3, (n / 3 + 2) % 3].map(|k| walls[k]);
        let sides = ["left", "bottom", "right", "top"].into_iter().zip(kinds);
        let box_of_gas = case("viscous-shock-tube", &["domain.cells=16", "time.end=0.5"]);
        let box_of_gas =
            box_of_gas.with(sides.map(|(name, kind)| format!("boundary.{name}={kind}"))).unwrap();
        assert_below(solve(&box_of_gas, &cpu()).drift(), 1e-12);
        let Solved { first, last, .. } =
            solve(&box_of_gas.with(["source.gravity=[0.3, -1]"]).unwrap(), &cpu());
        assert_below((last.totals.mass / first.totals.mass - 1.0).abs(), 1e-12);
        if n == 8 {
            assert_below(solve(&box_of_gas, &gpu()).drift(), 1e-12);
        }
    }
}
