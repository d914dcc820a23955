//! Adaptive levels on several ranks. The leader decides on the tree as a single process would, and
//! every rank is told of it. Each keeps a run of the leaves along a Hilbert curve.

mod keeper;

use std::collections::HashMap;

pub use keeper::Keeper;

use super::balance::{curve_index, equal_runs};
use super::protocol::{Answer, Call, Division, Request, ask_all};
use crate::backend::{Hierarchy, Outcome, Precision, Step};
use crate::error::Result;
use crate::grid::levels::{Holding, NodeId, Sheet, Speeds, Tree};
use crate::run::signals;

/// Rank 0's hierarchy, which stands for those of all ranks.
pub struct Spread(pub Keeper);

impl Spread {
    /// The answers by rank. `own` stands for the leader's part of the call.
    fn call_with(
        &mut self,
        call: Call,
        own: impl FnOnce(&mut Keeper, &Call) -> Result<Answer>,
    ) -> Result<Vec<Answer>> {
        let (own, mut all) =
            ask_all(self.0.link, |_| Request::Levels(call.clone()), || own(&mut self.0, &call))?;
        all.insert(0, own);
        if all.iter().any(|answer: &Answer| answer.is_interrupted) {
            signals::interrupt();
        }
        Ok(all)
    }

    fn call(&mut self, call: Call) -> Result<Vec<Answer>> {
        self.call_with(call, Keeper::answer)
    }

    /// The number that each block's rank has answered for it.
    fn in_order(&self, nodes: impl Iterator<Item = NodeId>, answers: Vec<Answer>) -> Vec<f64> {
        let mut parts: Vec<_> = answers.into_iter().map(|each| each.numbers.into_iter()).collect();
        nodes.filter_map(|node| parts[self.0.rank_of(node)].next()).collect()
    }

    /// A leaf whose work is not known counts as a full block.
    fn divide(&self, tree: &Tree, work: &HashMap<NodeId, f64>) -> Division {
        let leaves: Vec<_> = tree.all_leaves().collect();
        let mut curve: Vec<_> = (0..leaves.len()).collect();
        curve.sort_by_cached_key(|&n| {
            let (level, block) = leaves[n];
            curve_index(
                &tree.problems[0].blocks,
                tree.problems[level].blocks.place(block).map(|place| place << level),
            )
        });
        let cost = |&n: &usize| work.get(&leaves[n]).map_or(1.0, |&work| work as f32 + UPKEEP);
        let costs: Vec<_> = curve.iter().map(cost).collect();
        let mut ranks = vec![0; leaves.len()];
        for (n, rank) in curve.into_iter().zip(equal_runs(&costs, self.0.link.size)) {
            ranks[n] = rank;
        }
        Division { listing: tree.listing(), ranks }
    }
}

/// What the halo and the seams of a leaf cost, as a share of a step of a full block.
const UPKEEP: f32 = 0.1;

impl Hierarchy for Spread {
    fn precision(&self) -> Precision {
        self.0.own.precision()
    }

    fn plant(&mut self, holding: &Holding) -> Result<()> {
        self.call(Call::Plant(self.divide(&holding.tree, &HashMap::new()))).map(drop)
    }

    fn reserve(&mut self, holding: &Holding) -> Result<()> {
        let answers = self.call(Call::Work)?;
        let leaves = || self.0.tree().all_leaves();
        let work = leaves().zip(self.in_order(leaves(), answers)).collect();
        self.call(Call::Reserve(self.divide(&holding.tree, &work))).map(drop)
    }

    fn regrid(&mut self, _: &Holding) -> Result<()> {
        self.call(Call::Regrid).map(drop)
    }

    fn put(&mut self, leaves: &[NodeId], sheets: &[Sheet]) -> Result<()> {
        let own = |keeper: &mut Keeper, _: &Call| {
            keeper.scatter(leaves, sheets).map(|()| Answer::default())
        };
        self.call_with(Call::Put(leaves.to_vec()), own).map(drop)
    }

    fn get(&mut self, leaves: &[NodeId]) -> Result<Vec<Sheet>> {
        let mut sheets = Ok(vec![]);
        self.call_with(Call::Get(leaves.to_vec()), |keeper, _| {
            sheets = keeper.gather(leaves);
            Ok(Answer::default())
        })?;
        sheets
    }

    fn speeds(&mut self) -> Result<Speeds> {
        let each = self
            .call(Call::Speeds)?
            .into_iter()
            .filter_map(|answer| answer.numbers.try_into().ok());
        Ok(each.map(Speeds).fold(Speeds::NONE, Speeds::join))
    }

    fn roughness(&mut self, nodes: &[NodeId], time: f64) -> Result<Vec<f64>> {
        let answers = self.call(Call::Roughness { nodes: nodes.to_vec(), time })?;
        Ok(self.in_order(nodes.iter().copied(), answers))
    }

    fn attempt(&mut self, &Step { ratio, is_repeat, time, .. }: &Step) -> Result<Outcome> {
        let answers = self.call(Call::Attempt { ratio, is_repeat, time })?;
        Ok(answers.into_iter().map(|answer| answer.outcome).fold(Outcome::default(), Outcome::join))
    }

    fn accept(&mut self) {
        // No rank can fail in this.
        self.call(Call::Accept).ok();
    }
}
