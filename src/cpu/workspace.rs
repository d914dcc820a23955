//! The scratch memory in which one thread steps one tile.

use super::planes::{Place, Planes, Window, planes};
use crate::grid::{Cell, Ghost, Origin, Rect};
use crate::numerics::lanes::{Float, Lanes};
use crate::numerics::roughness::cell_scale;
use crate::numerics::two_stage::Exchange;
use crate::numerics::{Gas, Primitive, Quad};

/// The numbers of a [`Cell`], then the two parts of its scale that are not among them.
pub type Cells<T> = Planes<T, 14>;
pub const AVERAGE: usize = 0;
pub const DIFFERENCE: [usize; 2] = [4, 8];
const MOMENTUM_SCALE: usize = 12;
const PRESSURE: usize = 13;

/// The reconstruction across the faces of one direction, in the face's frame.
pub type Traces<T> = Planes<T, 17>;
pub const LEFT: usize = 0;
pub const RIGHT: usize = 4;
pub const SLOPE: usize = 8;
pub const UPWINDED: usize = 12;
/// 1 where the face is rough across, else 0.
pub const ROUGH: usize = 16;

/// The exchanges of the faces of one direction, in the face's frame.
pub type Exchanges<T> = Planes<T, 16>;
pub const FIRST: usize = 0;
/// What the first stage carries over, until the second stage replaces it with its exchange.
pub const SECOND: usize = 8;

pub struct Workspace<T> {
    pub start: Box<Cells<T>>,
    /// The half step, and then the result.
    pub next: Box<Cells<T>>,
    pub traces: Box<Traces<T>>,
    pub exchanges: [Box<Exchanges<T>>; 2],
    pub rough_faces: Vec<usize>,
}

impl<T: Float> Workspace<T> {
    pub fn new() -> Self {
        Self {
            start: planes(),
            next: planes(),
            traces: planes(),
            exchanges: [planes(), planes()],
            rough_faces: Vec::new(),
        }
    }
}

#[inline(always)]
pub fn scale<L: Lanes>(at: impl Place<L>, cells: &Cells<L::Float>) -> Quad<L::Real> {
    let momentum = at.read(&cells[MOMENTUM_SCALE]);
    Quad([at.read(&cells[AVERAGE]), momentum, momentum, at.read(&cells[PRESSURE])])
}

#[inline(always)]
pub fn set_scale<L: Lanes>(at: impl Place<L>, cells: &mut Cells<L::Float>, w: Primitive<L::Real>) {
    let scale = cell_scale(w);
    at.write(&mut cells[MOMENTUM_SCALE], scale[1]);
    at.write(&mut cells[PRESSURE], scale[3]);
}

/// Computes the scales of a rectangle of cells.
pub fn measure<L: Lanes>(
    lanes: L,
    gas: Gas,
    cells: &mut Cells<L::Float>,
    window: Window,
    rect: Rect,
) {
    lanes.enter(
        #[inline(always)]
        || {
            for at in window.runs(lanes, rect) {
                set_scale(at, cells, gas.primitive(at.quad(cells, AVERAGE)));
            }
        },
    );
}

#[inline(always)]
pub fn exchange<L: Lanes>(
    at: impl Place<L>,
    planes: &Exchanges<L::Float>,
    first: usize,
) -> Exchange<L::Real> {
    Exchange { flux: at.quad(planes, first), value: at.quad(planes, first + 4) }
}

#[inline(always)]
pub fn set_exchange<L: Lanes>(
    at: impl Place<L>,
    planes: &mut Exchanges<L::Float>,
    first: usize,
    exchange: &Exchange<L::Real>,
) {
    at.set_quad(planes, first, exchange.flux);
    at.set_quad(planes, first + 4, exchange.value);
}

/// The numbers of a ghost cell, given those of a real cell.
pub fn ghost_numbers<T: Float>(
    ghost: &Ghost,
    real: impl Fn(crate::grid::Index, usize) -> T,
) -> [T; Cell::NUMBERS] {
    std::array::from_fn(|n| {
        let value = match ghost.origin {
            Origin::Cell(cell) => real(cell, n),
            Origin::Given(average) => T::rounded(average.0.get(n).copied().unwrap_or(0.0)),
        };
        value * T::from(ghost.factors[n])
    })
}

pub fn fill_ghosts<T: Float>(cells: &mut Cells<T>, window: Window, ghosts: &[Ghost]) {
    for ghost in ghosts {
        let numbers = ghost_numbers(ghost, |cell, n| cells[n][window.index(cell)]);
        for (n, number) in numbers.into_iter().enumerate() {
            cells[n][window.index(ghost.at)] = number;
        }
    }
}
