//! Small flows that between them reach every branch of the kernels.
//!
//! Their grids are no multiple of a tile, and their data keep clear of exact ties, which rounding
//! would decide.

use crate::case::Case;
use crate::error::Result;

pub struct Flow {
    pub name: &'static str,
    /// Changes to [`COMMON`].
    settings: &'static [&'static str],
}

const COMMON: &str = "gas.gamma = 1.4
    domain = { x = [0, 1], y = [0, 1], cells = 30 }
    time = { end = 1000, steps = 4 }
    initial = [
        { rho = '1 + 0.2*sin(4*x + 3*y)', u = '0.3*cos(3*y)', v = '0.2*sin(4*x) - 0.3', p = '1 + 0.1*x' },
        { where = 'x < 0.23', rho = 3, u = 0.9, p = 4 },
    ]
    boundary.all = 'wall'";

const SMOOTH: &str = "initial.2={ where = 'y > 0.5', p = '1 + 0.1*x' }";
const SONIC: &str = "initial.2={ where = 'x < 0.2 + 0.4*y', rho = 20, u = 0.9, p = 30 }";
const PARTING: &str = "initial.2={ where = 'x > 0.6', u = 6, p = 0.4 }";
const BODY: &str = "solid=[{ where = 'hypot(x - 0.4, y - 0.5) < 0.13' }, { where = 'i > 22 and j < 7', edge = 'stairs' }]";
const INFLOW: &str = "boundary.left={ type = 'inflow', rho = 3, u = '0.9 + t', p = 4 }";
const AMBIENT: &str = "boundary.top={ type = 'ambient', rho = 1, p = 0.8 }";
const OUTFLOW: &str = "boundary.right={ type = 'outflow', p = 1 }";

/// So many of the first flows share the default kernels.
pub const PLAIN_FLOWS: usize = 4;

/// The first has a little of all that a 2-D Riemann problem meets, and the last has adaptive levels.
pub const FLOWS: [Flow; 11] = [
    Flow {
        name: "shocks and fans in a box",
        settings: &[
            "initial.2={ where = 'x < 0.37 and y < 0.6', rho = 3, u = 0.9, v = -1.1, p = 14 }",
        ],
    },
    Flow { name: "smooth", settings: &[SMOOTH, "boundary.all=open"] },
    Flow { name: "sonic fan", settings: &[SONIC, "boundary.all=periodic"] },
    Flow { name: "near vacuum", settings: &[PARTING, "initial.1.u=-7 - y", "boundary.all=open"] },
    Flow {
        name: "bodies, sides, gravity",
        settings: &[BODY, INFLOW, OUTFLOW, AMBIENT, "source.gravity=[0, -1]"],
    },
    Flow {
        name: "viscous, no-slip",
        settings: &[
            "gas.viscosity={ law = 'power', mu = 0.004, T = 1, exponent = 0.7 }",
            "boundary.bottom=no-slip",
            "boundary.top={ type = 'no-slip', u = 0.5, T = 1.2 }",
        ],
    },
    Flow {
        name: "duct",
        settings: &[
            "domain={ x = [0, 1], cells = 30 }",
            "initial=[{ rho = '1 + x', p = 1 }, { where = 'x < 0.23', rho = 3, u = 0.9, p = 4 }]",
            "duct.area=0.2 + x^2",
            INFLOW,
            OUTFLOW,
        ],
    },
    Flow { name: "axial, with a body", settings: &[BODY, "domain.symmetry=axial"] },
    Flow { name: "grp2", settings: &["scheme.name=grp2"] },
    Flow { name: "rk4-weno5", settings: &["scheme.name=rk4-weno5"] },
    Flow {
        name: "adaptive levels",
        settings: &[
            "domain.cells=60",
            "adapt.tolerance=0.02",
            "time.steps=22",
            "boundary.all=open",
            "initial.2.where=x + y < 0.23",
        ],
    },
];

impl Flow {
    pub fn case(&self) -> Result<Case> {
        Case::parse(COMMON)?.with(self.settings)
    }
}
