//! Looks at the flow. The device measures, and the host reads a few numbers for each block.

use bytemuck::Zeroable;

use super::GpuHierarchy;
use super::moves::{Round, plain};
use super::plan::send;
use crate::error::Result;
use crate::gpu::ghosts::padded;
use crate::gpu::kernels::{Binding, Kernel, submit};
use crate::gpu::layout::{Ghost, Move, corners};
use crate::gpu::regions::Frame;
use crate::grid::Sides;
use crate::grid::levels::{Demand, NodeId, demands};
use crate::numerics::lanes::Float;

/// What the device reports of a block.
type Report = [f64; 8];

fn encode<T: Float>(demand: &Demand, frame: Frame) -> Ghost<T> {
    let state = demand.state.unwrap_or_default();
    Ghost {
        given: padded(&[&state.0[..], &[demand.distance]].concat()),
        at: frame.index(demand.cell),
        axis: demand.axis as u32,
        rule: demand.state.is_none().into(),
        ..Zeroable::zeroed()
    }
}

impl<T: Float> GpuHierarchy<T> {
    /// `sides` are by level. With none, there are no demands.
    pub(super) fn look(
        &self,
        kernel: Kernel,
        nodes: &[NodeId],
        sides: &[&Sides],
    ) -> Result<Vec<Report>> {
        if nodes.is_empty() {
            return Ok(vec![]);
        }
        let tree = &self.holding.tree;
        let mut round = Round::new(kernel);
        let mut listed = vec![];
        for (&node @ (level, block), goal) in nodes.iter().zip(0..) {
            let (slot, first) = (&self.shelves.slots[&node], listed.len() as u32);
            let own = sides
                .get(level)
                .into_iter()
                .flat_map(|sides| demands(&tree.problems[level], sides, block));
            listed.extend(own.map(|demand| encode::<T>(&demand, slot.frame)));
            let (real, demands) = (corners(tree.reach(node)), [first, listed.len() as u32]);
            round
                .add([slot; 2], Move { real, demands, goal, ..plain([slot; 2], tree.cells(node)) });
        }
        let length = nodes.len() * size_of::<[T; 8]>();
        let (reports, listed, sent) = self.allocating(|allocator| {
            Ok((allocator.empty(length)?, allocator.holding(&listed)?, send(allocator, [round])?))
        })?;
        let mut stepper = self.stepper();
        let more = [(Binding::Output, &reports), (Binding::Ghosts, &listed)];
        self.push_moves(&mut stepper, &sent, self.current, &more)?;
        submit(&self.device, &stepper.dispatches);
        let bytes = self.device.read(&reports, length as u64)?;
        let report = |bytes| bytemuck::pod_read_unaligned::<[T; 8]>(bytes).map(Into::into);
        Ok(bytes.chunks(size_of::<[T; 8]>()).map(report).collect())
    }
}
