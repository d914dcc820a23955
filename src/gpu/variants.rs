//! The variants of the kernels. A run's constants switch parts of one text on and off; these cases
//! take every scheme in one and two dimensions, with all other parts off and with all on.

use crate::case::Case;
use crate::error::Result;

const SCHEMES: [&str; 8] = [
    "grp4-hweno5",
    "grp4-weno5",
    "rk4-weno5",
    "grp2",
    "godunov",
    "gks4-hweno5",
    "gks4-weno5",
    "gks2",
];

const PLAIN: &str = "gas.gamma = 1.4
    domain = { x = [0, 1], cells = 8 }
    time.end = 1
    initial = [{ rho = 1, p = 1 }]
    boundary.all = 'wall'";

const PLANE: &str = "domain.y=[0, 1]";
const OUTFLOW: &str = "boundary.right=outflow";
const BODY: &str = "solid.where=x < 0.2";
const AXIAL: &str = "domain.symmetry=axial";

/// Each variant's name and a case that has it.
pub fn variants() -> Result<Vec<(String, Case)>> {
    let plain = Case::parse(PLAIN)?;
    let mut variants = vec![];
    for scheme in SCHEMES {
        let case = plain.with([format!("scheme.name={scheme}")])?;
        for (name, settings) in settings_of(scheme) {
            variants.push((format!("{scheme}-{name}"), case.with(settings)?));
        }
    }
    Ok(variants)
}

fn settings_of(scheme: &str) -> Vec<(&'static str, Vec<&'static str>)> {
    let mut all_in_2d = vec![PLANE, OUTFLOW, BODY, AXIAL, "source.gravity=[1, 0]"];
    if scheme.starts_with("gks") {
        all_in_2d.push("gas.viscosity=0.01");
    }
    let mut settings = vec![
        ("1d", vec![]),
        ("1d-duct-gravity-sides", vec![OUTFLOW, "duct.area=1 + x", "source.gravity=1"]),
        ("2d", vec![PLANE]),
        ("2d-all-physics", all_in_2d),
    ];
    settings.extend(match scheme {
        "grp4-hweno5" => vec![
            ("2d-sides", vec![PLANE, OUTFLOW]),
            ("1d-levels", vec!["adapt.levels=1", "duct.area=1 + x"]),
            ("2d-levels", vec![PLANE, "adapt.levels=1", OUTFLOW, BODY, AXIAL]),
            ("2d-bodies", vec![PLANE, BODY]),
            ("2d-axial", vec![PLANE, AXIAL]),
            ("2d-as-published", vec![PLANE, "scheme.as_published=true"]),
            ("2d-acoustic", vec![PLANE, "scheme.solver=acoustic", "scheme.transversal=false"]),
        ],
        "gks4-hweno5" => vec![
            (
                "2d-power-law",
                vec![PLANE, "gas.viscosity={law='power', mu=0.01, T=1, exponent=0.7}"],
            ),
            ("1d-sutherland", vec!["gas.viscosity={law='sutherland', mu=0.01, T=1, S=0.4}"]),
        ],
        _ => vec![],
    });
    settings
}
