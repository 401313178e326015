//! Moving a household into its building, whether we drew that or the user did.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::household::{Household, Setting};
use super::mobs::{self, Hosts};
use super::stores;
use crate::catalogue::{Facts, Palette, Role, Shape};
use crate::construct::building::Drawn;
use crate::construct::draws::Draw;
use crate::construct::text;
use crate::game::{Body, is_also_furniture, profession_at};
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos, Volume};

const HOMES_WITH_A_PET: f64 = 0.22;
/// No building of a user's has more people.
const MOST_RESIDENTS: usize = 64;

/// What a user's building holds: its beds with a place to stand by each, and its workstations.
pub(in crate::construct) fn survey(volume: Volume, door: Point) -> Drawn {
    let is_clear =
        |pos: Pos| volume.get(pos).is_none_or(|it| Body::of(it).boxes.is_empty() || it.name().ends_with("carpet"));
    let is_a_spot = |feet: &Pos| is_clear(*feet) && is_clear(feet.up(1)) && (feet.y == 1 || !is_clear(feet.up(-1)));

    let (mut free_spots, mut workplaces) = (Vec::new(), Vec::new());
    for (pos, state) in volume.blocks() {
        if state.name().ends_with("_bed") && state.has("part", "head") {
            let mut beside = Point::of(pos).around(1).points().map(|point| point.at(pos.y));
            free_spots.push(beside.find(|it| is_a_spot(it) && !free_spots.contains(it)).unwrap_or(pos.up(1)));
        }
        workplaces.extend(profession_at(state).map(str::to_owned));
    }
    workplaces.sort_by_key(|profession| is_also_furniture(profession));

    // Villagers that the user put there have their beds already.
    let settled = volume.entities().iter().filter(|entity| entity.id.ends_with(":villager")).count();
    free_spots.truncate(free_spots.len().saturating_sub(settled).min(MOST_RESIDENTS));
    Drawn { beds: free_spots.len(), volume, door, free_spots, workplaces, ..Drawn::default() }
}

impl Household {
    /// Puts the people in a house of ours, and their goods in its stores. Returns their names.
    pub(in crate::construct) fn move_in(&self, drawn: &mut Drawn, hosts: Hosts) -> Vec<String> {
        let random = &mut Draw::MovingIn.stream(hosts.seed);
        stores::fill(&mut drawn.volume, self, hosts.catalogue, random);

        // The head keeps a trade even if no room had space for its workplace.
        let trades: Vec<&String> = self.trades.iter().take(drawn.workplaces.len().max(1)).collect();
        let people = &self.people[..self.people.len().min(drawn.beds.max(1)).min(drawn.free_spots.len())];
        for (index, name) in people.iter().enumerate() {
            let (trade, feet) = (trades.get(index).map(|it| it.as_str()), drawn.free_spots[index]);
            drawn.volume.add_entity(if index < 2 {
                mobs::adult(feet, name, trade, hosts)
            } else {
                mobs::child(feet, name, hosts)
            });
        }

        let Some(&spare) = drawn.free_spots.last() else { return Vec::new() };
        if self.is_a_home
            && random.random_bool(HOMES_WITH_A_PET)
            && let Some(breed) = hosts.catalogue.habits.pets.choose(random)
        {
            drawn.volume.add_entity(mobs::mob(breed, spare));
        }
        if self.has_a_secret {
            let carpet = hosts.style.palette(random)[Role::Cloth].shaped(Shape::Carpet).clone();
            stores::hide_treasure(&mut drawn.volume, drawn.free_spots[0], &carpet, hosts.catalogue, random);
        }
        people.to_vec()
    }

    /// Gives a user's building a villager for each bed, and a sign. Returns their names, and the words on the sign.
    pub(in crate::construct) fn lodge(&self, drawn: &mut Drawn, hosts: Hosts) -> (Vec<String>, String) {
        let (words, random) = (&hosts.catalogue.words, &mut Draw::MovingIn.stream(hosts.seed));
        let mut people = self.people.clone();
        let setting = Setting { words, facts: &Facts::default(), livelihood: None };
        setting.add_people(&mut people, &self.family, drawn.beds, random);
        people.truncate(drawn.beds);

        for (index, name) in people.iter().enumerate() {
            let trade = drawn.workplaces.get(index).map(String::as_str);
            drawn.volume.add_entity(mobs::adult(drawn.free_spots[index], name, trade, hosts));
        }

        let title = self.title(words, !people.is_empty(), drawn.workplaces.first().map(String::as_str));
        put_up_sign(&mut drawn.volume, drawn.door, &title, &hosts.style.civic_palette());
        (people, title)
    }
}

/// On the wall beside the door, or else on a post at the front of the lot.
fn put_up_sign(volume: &mut Volume, door: Point, title: &str, palette: &Palette) {
    let is_empty = |pos: Pos| volume.get(pos).is_none_or(BlockState::is_air);
    let is_wall = |pos: Pos| volume.get(pos).is_some_and(|it| Body::of(it).covers(Direction::North));
    let depth = volume.bounds().map_or(0, |bounds| bounds.max.z);
    let on_the_wall = |(aside, y): (i32, i32)| {
        let first = (-1..=depth).map(|z| Pos::new(door.x + aside, y, z)).find(|pos| !is_empty(*pos))?;
        if is_wall(first) && first.z >= 0 { Some(first.step(Direction::North)) } else { None }
    };
    let board = palette[Role::Wood].facing(Shape::WallSign, Direction::North);

    let places = [(1, 2), (-1, 2), (2, 2), (-2, 2), (1, 1), (-1, 1), (0, 3)];
    if let Some(pos) = places.into_iter().find_map(on_the_wall) {
        return text::sign(volume, pos, &board, title);
    }
    if let Some(post) =
        [1, -1].map(|aside| Pos::new(door.x + aside, 1, 0)).into_iter().find(|it| it.x >= 0 && is_empty(*it))
    {
        volume.set(post, palette[Role::Wood].block());
        text::sign(volume, post.step(Direction::North), &board, title);
    }
}
