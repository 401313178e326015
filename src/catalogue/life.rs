//! What a place lives by, what may have happened to it, and its habits.

use serde::Deserialize;
use toml::Spanned;

use super::creature;
use super::palette::Role;
use super::trade::{Items, WrittenItems, items};
use crate::base::{Error, Result, text};
use crate::game::Blocks;
use crate::site::Offer;
use crate::voxel::{BlockState, Compound};

/// What a farm raises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Farming {
    /// Tilled ground, in terraces on a slope.
    Crops,
    /// Fenced grass, with animals.
    Pasture,
    /// Rows of trees.
    Orchard,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Livelihood {
    pub(crate) name: String,
    /// What the land must offer. With nothing, it can be had anywhere, and is chosen when nothing better can.
    pub(crate) needs: Option<Offer>,
    #[serde(default = "one")]
    pub(crate) weight: f32,
    /// Its great work: the first of these kinds that the ground takes.
    #[serde(default)]
    pub(crate) works: Vec<String>,
    /// The kinds that its goods pass through, from the work to the centre.
    #[serde(default)]
    pub(crate) chain: Vec<String>,
    /// Props beside the way from link to link.
    #[serde(default)]
    pub(crate) trail: Vec<String>,
    /// Whether rails run from the work to the first link.
    #[serde(default)]
    pub(crate) rails: bool,
    /// Many of its people have one of these.
    #[serde(default)]
    pub(crate) trades: Vec<String>,
    #[serde(default, rename = "goods")]
    written_goods: WrittenItems,
    /// Its stores hold them.
    #[serde(skip)]
    pub(crate) goods: Items,
    /// The share of its dwellings that are furnished richly.
    #[serde(default)]
    pub(crate) wealth: f32,
    /// Most of its fields are so.
    pub(crate) farming: Option<Farming>,
    /// A prop that stands in rows in its orchards, in place of trees.
    pub(crate) rows: Option<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Event {
    pub(crate) name: String,
    pub(crate) needs: Option<Offer>,
    /// It happens only to a place that lives by one of these, if any are named.
    #[serde(default)]
    pub(crate) lives_by: Vec<String>,
    /// Among the places to which it can happen.
    #[serde(default = "one")]
    pub(crate) chance: f32,
    /// The least size of such a place, in houses.
    #[serde(default)]
    pub(crate) from: usize,
    /// The kinds that it leaves behind. Without the first, it is not told of.
    pub(crate) leaves: Vec<String>,
    /// The dwellings around the first were built again, with walls of this.
    pub(crate) rebuilt: Option<Role>,
    /// How far through the place's history it came, from 0 to 1.
    #[serde(default = "half")]
    pub(crate) when: f32,
}

fn one() -> f32 {
    1.0
}

fn half() -> f32 {
    0.5
}

impl Livelihood {
    /// `text` is the file that it stands in, for the lines of errors.
    pub(super) fn read(mut self, text: &str) -> Result<Self> {
        self.goods = items(&self.written_goods, text)?;
        Ok(self)
    }
}

/// `[habits]` as it is written. A key that is given replaces the one before it.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(super) struct HabitKeys {
    centrepieces: Option<Vec<String>>,
    meeting: Option<Vec<String>>,
    stalls: Option<Vec<String>>,
    cargo: Option<Vec<String>>,
    traffic: Option<Vec<String>>,
    allotments: Option<Vec<String>>,
    crops: Option<Vec<Spanned<String>>>,
    livestock: Option<Vec<Spanned<String>>>,
    pets: Option<Vec<Spanned<String>>>,
    guards: Option<Vec<Spanned<String>>>,
    larder: Option<WrittenItems>,
    treasure: Option<WrittenItems>,
}

/// An entity's id and tags.
pub(crate) type Breed = (String, Compound);

/// What these people keep, grow and put in their squares.
#[derive(Clone, Debug, Default)]
pub(crate) struct Habits {
    /// For the middle of a square: the first that it is large enough for.
    pub(crate) centrepieces: Vec<String>,
    /// On the main square of each place.
    pub(crate) meeting: Vec<String>,
    pub(crate) stalls: Vec<String>,
    /// On quays.
    pub(crate) cargo: Vec<String>,
    /// On carriageways.
    pub(crate) traffic: Vec<String>,
    /// Beds of food, for a place that has too few fields.
    pub(crate) allotments: Vec<String>,
    /// Each when it is ripe.
    pub(crate) crops: Vec<BlockState>,
    pub(crate) livestock: Vec<Breed>,
    pub(crate) pets: Vec<Breed>,
    pub(crate) guards: Vec<Breed>,
    /// What households eat.
    pub(crate) larder: Items,
    /// What they hide.
    pub(crate) treasure: Items,
}

impl HabitKeys {
    /// The lists of props, each with its key.
    pub(super) fn props(&self) -> [(&str, &[String]); 6] {
        let Self { centrepieces, meeting, stalls, cargo, traffic, allotments, .. } = self;
        let lists = [
            ("centrepieces", centrepieces),
            ("meeting", meeting),
            ("stalls", stalls),
            ("cargo", cargo),
            ("traffic", traffic),
            ("allotments", allotments),
        ];
        lists.map(|(key, names)| (key, names.as_deref().unwrap_or_default()))
    }
}

impl Habits {
    pub(super) fn add(&mut self, keys: &HabitKeys, text: &str) -> Result<()> {
        for (own, written) in [
            (&mut self.centrepieces, &keys.centrepieces),
            (&mut self.meeting, &keys.meeting),
            (&mut self.stalls, &keys.stalls),
            (&mut self.cargo, &keys.cargo),
            (&mut self.traffic, &keys.traffic),
            (&mut self.allotments, &keys.allotments),
        ] {
            if let Some(names) = written {
                own.clone_from(names);
            }
        }

        if let Some(crops) = &keys.crops {
            self.crops = each(crops, text, ripe)?;
        }
        for (own, written) in
            [(&mut self.livestock, &keys.livestock), (&mut self.pets, &keys.pets), (&mut self.guards, &keys.guards)]
        {
            if let Some(breeds) = written {
                *own = each(breeds, text, creature::parse)?;
            }
        }
        for (own, written) in [(&mut self.larder, &keys.larder), (&mut self.treasure, &keys.treasure)] {
            if let Some(written) = written {
                *own = items(written, text)?;
            }
        }
        Ok(())
    }
}

fn each<T>(written: &[Spanned<String>], text: &str, read: fn(&str) -> Result<T>) -> Result<Vec<T>> {
    written.iter().map(|it| read(it.get_ref()).map_err(|error: Error| text::at_line_of(error, text, it))).collect()
}

/// A crop at its greatest age, unless one is written.
fn ripe(written: &str) -> Result<BlockState> {
    let crop = Blocks::DEFAULT.parse(written)?;
    let oldest = Blocks::DEFAULT.get(crop.short_name()).and_then(|block| block.values("age")?.last());
    match oldest {
        Some(age) if !written.contains("age") => Ok(crop.with("age", age)),
        _ => Ok(crop),
    }
}
