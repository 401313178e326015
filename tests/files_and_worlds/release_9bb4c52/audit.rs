//! `audit`.

use std::fmt::{Debug, Display};

use serde::Serialize;
use voxwright::Result;
use voxwright::audit::{Fault, Finding};
use voxwright::voxel::{Pos, Volume};

implement!(Fault: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Serialize);
const _: [Fault; 17] = [
    Fault::UnreachableDoor,
    Fault::UnreachableBed,
    Fault::Floating,
    Fault::WouldDrop,
    Fault::WouldFall,
    Fault::WouldDecay,
    Fault::HalfDoor,
    Fault::HalfBed,
    Fault::WouldSpill,
    Fault::Dark,
    Fault::RoofHole,
    Fault::Sunk,
    Fault::Perched,
    Fault::Trench,
    Fault::DarkStreet,
    Fault::UnreachableExit,
    Fault::UnreachableEntrance,
];

implement!(Finding: Send + Sync + Clone + Debug + PartialEq + Eq + PartialOrd + Ord + Serialize + Display);
const _: fn(Finding) -> Fault = |it| it.fault;
const _: fn(Finding) -> Pos = |it| it.at;
const _: fn(Finding) -> String = |it| it.block;
const _: fn(Finding) -> usize = |it| it.blocks;
const _: fn(&Volume) -> Result<Vec<Finding>> = voxwright::audit::audit;
const _: fn(&Volume, &Volume) -> Result<Vec<Finding>> = voxwright::audit::audit_except;
