//! `[boundary]`: what lies beyond each side.

use super::domain::Domain;
use super::entry::Entry;
use super::fault::{Checked, Part};
use super::formula::{Scope, Variable};
use super::state::{Condition, StateFormula, VARIABLES};

/// The low and high side in x, and in y.
pub const SIDE_NAMES: [[&str; 2]; 2] = [["left", "right"], ["bottom", "top"]];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Open,
    Wall,
    Periodic,
    Fixed,
}

const KINDS: [(&str, Kind); 4] = [
    ("open", Kind::Open),
    ("wall", Kind::Wall),
    ("periodic", Kind::Periodic),
    ("fixed", Kind::Fixed),
];

/// Part of a side. Later pieces paint over earlier ones.
#[derive(Clone, Debug)]
pub struct Piece {
    pub condition: Option<Condition>,
    pub kind: Kind,
    /// Present for the kinds that take a state.
    pub state: Option<StateFormula>,
}

#[derive(Clone, Debug)]
pub struct Boundary {
    /// By axis and end. The y sides of a 1-D case have no pieces.
    pub sides: [[Vec<Piece>; 2]; 2],
}

impl Boundary {
    pub fn is_periodic(&self, axis: usize) -> bool {
        is_periodic(&self.sides[axis][0])
    }

    pub fn depends_on_time(&self) -> bool {
        self.sides.iter().flatten().flatten().any(|piece| {
            piece.condition.as_ref().is_some_and(|c| c.program.depends_on(Variable::T))
                || piece.state.as_ref().is_some_and(|state| state.depends_on(Variable::T))
        })
    }

    pub(super) fn read(section: &Entry, domain: &Domain, scope: &mut Scope) -> Checked<Self> {
        section.table(&["all", "left", "right", "bottom", "top"])?;
        let all = section.get("all");
        all.as_ref().map(|all| read_side(all, scope)).transpose()?;
        let mut sides: [[Vec<Piece>; 2]; 2] = Default::default();
        for (axis, names) in SIDE_NAMES.into_iter().enumerate() {
            if axis >= domain.dimensions {
                if let Some(extra) = names.iter().find_map(|name| section.get(name)) {
                    return Err(extra
                        .must("be left out of a 1-D case", "a 2-D case needs `domain.y`")
                        .on(Part::Key));
                }
                continue;
            }
            let entry = |name: &str| match section.get(name).or(all.clone()) {
                Some(entry) => Ok(entry),
                None => section.require(name, &format!("{name} = \"open\", or all = \"open\"")),
            };
            let entries = [entry(names[0])?, entry(names[1])?];
            sides[axis] = [read_side(&entries[0], scope)?, read_side(&entries[1], scope)?];
            if is_periodic(&sides[axis][0]) != is_periodic(&sides[axis][1]) {
                let lone = usize::from(is_periodic(&sides[axis][1]));
                let message = format!(
                    "the {} side is periodic but the {} side is not",
                    names[lone],
                    names[1 - lone]
                );
                let culprit = section.get(names[lone]).unwrap_or(entries[1 - lone].clone());
                return Err(culprit.path.fault(message, "periodic sides come in pairs"));
            }
        }
        Ok(Self { sides })
    }
}

fn is_periodic(side: &[Piece]) -> bool {
    side.iter().any(|piece| piece.kind == Kind::Periodic)
}

fn read_side(side: &Entry, scope: &mut Scope) -> Checked<Vec<Piece>> {
    let entries = side.list();
    let pieces = entries.iter().enumerate().map(|(n, entry)| read_piece(entry, n, scope));
    let pieces = pieces.collect::<Checked<Vec<_>>>()?;
    if pieces.is_empty() {
        return Err(side.must("have a piece", "write \"open\", \"wall\" or \"periodic\""));
    }
    if pieces.len() > 1 && is_periodic(&pieces) {
        return Err(side.must("be periodic as a whole or not at all", "remove the other pieces"));
    }
    Ok(pieces)
}

fn read_piece(entry: &Entry, n: usize, scope: &mut Scope) -> Checked<Piece> {
    let kind = if entry.is_table() {
        entry
            .table(&["type", "where", "rho", "u", "v", "p"])?
            .require("type", "type = \"fixed\"")?
            .choice(&KINDS)?
    } else {
        entry.choice(&KINDS)?
    };
    let condition = Condition::read(entry, n, scope)?.map(|(_, condition)| condition);
    if kind != Kind::Fixed {
        return match VARIABLES.iter().find_map(|name| entry.get(name)) {
            Some(value) => {
                Err(value
                    .must("be left out", "this type of side takes no state; use type = \"fixed\""))
            }
            None => Ok(Piece { condition, kind, state: None }),
        };
    }
    if !entry.is_table() {
        return Err(
            entry.must("give its state", "write { type = \"fixed\", rho = 1, u = 2, p = 1 }")
        );
    }
    Ok(Piece { condition, kind, state: Some(StateFormula::read(entry, scope)?) })
}
