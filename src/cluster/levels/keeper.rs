//! One rank's leaves, and the copies of others' leaves that it borrows for each call.
//!
//! Every rank takes part in every trade of a call, whatever has failed: the others would wait for ever.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::backend::{Hierarchy, Step};
use crate::cluster::link::{LEADER, Link, Parcels};
use crate::cluster::protocol::{Answer, Call, Division};
use crate::error::{Error, Result};
use crate::grid::levels::{Holding, Node, NodeId, Sheet, Tree, add_sources};
use crate::grid::{Cell, Moment};
use crate::run::signals;

pub struct Keeper {
    pub link: Link,
    pub own: Box<dyn Hierarchy>,
    present: Part,
    /// What the next regrid makes it.
    reserved: Option<Part>,
    /// The leaves that a step reads.
    sources: BTreeSet<NodeId>,
    /// Those that it has borrowed since they last changed.
    fresh: BTreeSet<NodeId>,
}

struct Part {
    holding: Holding,
    ranks: HashMap<NodeId, usize>,
}

impl Keeper {
    pub fn new(link: Link, tree: Tree, own: Box<dyn Hierarchy>) -> Self {
        let present = Part { holding: Holding::of(tree, |_| false), ranks: HashMap::new() };
        Self {
            link,
            own,
            present,
            reserved: None,
            sources: BTreeSet::new(),
            fresh: BTreeSet::new(),
        }
    }

    pub fn tree(&self) -> &Tree {
        &self.present.holding.tree
    }

    /// That of a leaf, or of a parent's first child.
    pub fn rank_of(&self, node @ (level, block): NodeId) -> usize {
        let first_child =
            || self.tree().children(level, block).next().map(|child| (level - 1, child));
        let own = self.present.ranks.get(&node).copied();
        own.or_else(|| first_child().map(|child| self.rank_of(child))).unwrap_or(LEADER)
    }

    pub fn answer(&mut self, call: &Call) -> Result<Answer> {
        let mut answer = Answer::default();
        match *call {
            Call::Plant(ref division) => {
                self.take(self.part(division));
                self.own.plant(&self.present.holding)?;
            }
            Call::Reserve(ref division) => self.reserve(self.part(division))?,
            Call::Regrid => self.regrid()?,
            Call::Put(ref leaves) => self.scatter(leaves, &[])?,
            Call::Get(ref leaves) => drop(self.gather(leaves)?),
            Call::Speeds => answer.numbers = self.own.speeds()?.0.to_vec(),
            Call::Roughness { ref nodes, time } => answer.numbers = self.roughness(nodes, time)?,
            Call::Attempt { ratio, is_repeat, time } => {
                self.borrow(self.sources.clone())?;
                let problem = &*self.present.holding.tree.problems[0];
                let first_sides = &problem.sides_at(Moment::exactly(time.unwrap_or(0.0)))?;
                answer.outcome =
                    self.own.attempt(&Step { problem, ratio, is_repeat, time, first_sides })?;
            }
            Call::Accept => {
                self.own.accept();
                self.fresh.clear();
            }
            Call::Work => {
                let leaves: Vec<_> = self.present.holding.own_leaves().collect();
                answer.numbers = self.own.work(&leaves).into_iter().map(f64::from).collect();
            }
        }
        Ok(Answer { is_interrupted: signals::is_interrupted(), ..answer })
    }

    fn part(&self, Division { listing, ranks }: &Division) -> Part {
        let tree = self.tree().listed(listing);
        let ranks: HashMap<_, _> = tree.all_leaves().zip(ranks.iter().copied()).collect();
        Part { holding: Holding::of(tree, |leaf| ranks[&leaf] == self.link.rank), ranks }
    }

    fn take(&mut self, part: Part) {
        self.sources = part.holding.sources();
        self.fresh.clear();
        self.present = part;
    }

    /// Leaves change ranks here too: a rank borrows all that its new ones are made from. Those take
    /// memory too, and a rank that lacks it must fail while all still have the old tree.
    fn reserve(&mut self, part: Part) -> Result<()> {
        let (tree, mut wanted) = (self.tree(), self.sources.clone());
        for leaf @ (level, block) in part.holding.own_leaves() {
            add_sources(tree, level, tree.cells(leaf), &mut wanted);
            if tree.node(level, block) == Node::Absent {
                let parent = tree.covering(leaf);
                add_sources(tree, parent.0, tree.reach(parent), &mut wanted);
            }
        }
        let reserved = self.own.reserve(&self.reserved.insert(part).holding);
        reserved.and(self.borrow(wanted))
    }

    fn regrid(&mut self) -> Result<()> {
        let Some(part) = self.reserved.take() else { return Ok(()) };
        self.take(part);
        self.own.regrid(&self.present.holding)
    }

    fn roughness(&mut self, nodes: &[NodeId], time: f64) -> Result<Vec<f64>> {
        let own = self.those_of(self.link.rank, nodes);
        let (tree, mut wanted) = (self.tree(), self.sources.clone());
        for &node in own.iter().filter(|&&(level, block)| tree.node(level, block) == Node::Refined)
        {
            add_sources(tree, node.0, tree.reach(node), &mut wanted);
        }
        self.borrow(wanted)?;
        self.own.roughness(&own, time)
    }

    fn those_of(&self, rank: usize, nodes: &[NodeId]) -> Vec<NodeId> {
        nodes.iter().copied().filter(|&node| self.rank_of(node) == rank).collect()
    }

    /// Gets copies of the leaves of others among some, and lends its own.
    fn borrow(&mut self, wanted: BTreeSet<NodeId>) -> Result<()> {
        let mut asked = BTreeMap::<usize, Vec<NodeId>>::new();
        for &leaf in wanted.difference(&self.fresh) {
            asked.entry(self.rank_of(leaf)).or_default().push(leaf);
        }
        asked.remove(&self.link.rank);
        let listed = |leaves: &Vec<NodeId>| {
            leaves.iter().flat_map(|leaf| [leaf.0 as f64, leaf.1 as f64]).collect()
        };
        let wishes =
            self.link.trade(&asked.iter().map(|(&rank, leaves)| (rank, listed(leaves))).collect());
        let wishes = wishes.into_iter().map(|(rank, list)| {
            (rank, list.chunks(2).map(|pair| (pair[0] as usize, pair[1] as usize)).collect())
        });
        let arrived = self.lend(wishes)?;
        for (rank, leaves) in asked {
            self.own.put(&leaves, &unpacked(self.tree(), &leaves, &arrived[&rank])?)?;
        }
        self.fresh.extend(wanted);
        Ok(())
    }

    /// Sends some of its leaves to each of some ranks, and returns what the others have sent.
    fn lend(&mut self, wishes: impl Iterator<Item = (usize, Vec<NodeId>)>) -> Result<Parcels> {
        let parcels =
            wishes.map(|(rank, leaves)| Ok((rank, packed(self.own.get(&leaves)?.iter()))));
        let leaving: Result<Parcels> = parcels.collect();
        let arrived = self.link.trade(leaving.as_ref().unwrap_or(&Parcels::new()));
        leaving.map(|_| arrived)
    }

    /// Gives the leader's sheets to their owners. The others have none.
    pub fn scatter(&mut self, leaves: &[NodeId], sheets: &[Sheet]) -> Result<()> {
        let parcel = |rank| {
            let own = leaves.iter().zip(sheets).filter(|&(&leaf, _)| self.rank_of(leaf) == rank);
            (rank, packed(own.map(|(_, sheet)| sheet)))
        };
        let leaving: Parcels = (0..self.link.size).map(parcel).collect();
        let arrived = self.link.trade(&leaving);
        let own = self.those_of(self.link.rank, leaves);
        let sheets =
            unpacked(self.tree(), &own, arrived.get(&LEADER).unwrap_or(&leaving[&LEADER]))?;
        self.fresh.clear();
        self.own.put(&own, &sheets)
    }

    /// Only the leader gets the sheets.
    pub fn gather(&mut self, leaves: &[NodeId]) -> Result<Vec<Sheet>> {
        let own = self.those_of(self.link.rank, leaves);
        if self.link.rank != LEADER {
            return self.lend([(LEADER, own)].into_iter()).map(|_| vec![]);
        }
        let arrived = self.link.trade(&Parcels::new());
        let mut parts = vec![self.own.get(&own)?.into_iter()];
        for (rank, parcel) in arrived {
            parts.push(unpacked(self.tree(), &self.those_of(rank, leaves), &parcel)?.into_iter());
        }
        Ok(leaves.iter().filter_map(|&leaf| parts[self.rank_of(leaf)].next()).collect())
    }
}

/// For each: whether it is alike along either axis, and then the cells that differ.
fn packed<'a>(sheets: impl Iterator<Item = &'a Sheet>) -> Vec<f64> {
    let mut numbers = vec![];
    for sheet in sheets {
        numbers.extend(sheet.alike.map(f64::from));
        numbers.extend(bytemuck::cast_slice::<_, f64>(sheet.values()));
    }
    numbers
}

fn unpacked(tree: &Tree, leaves: &[NodeId], mut numbers: &[f64]) -> Result<Vec<Sheet>> {
    let sheet = |&leaf: &NodeId| {
        let (alike, rest) = numbers.split_first_chunk::<2>()?;
        let (cells, alike) = (tree.cells(leaf), alike.map(|flag| flag != 0.0));
        let values;
        (values, numbers) = rest.split_at_checked(cells.collapsed(alike).area() * Cell::NUMBERS)?;
        Some(Sheet::new(cells, alike, bytemuck::cast_slice(values).to_vec()))
    };
    let sheets: Option<_> = leaves.iter().map(sheet).collect();
    sheets.ok_or_else(|| Error::Device("another rank failed to read its blocks".into()))
}
