//! Generates Minecraft towns, cities, walled settlements and mazes, and puts them on a live
//! server, in a schematic or in a world save.
//!
//! x runs east, y up and z south. Nothing here prints or exits: a failure is an [`Error`], and what a file, release or
//! server cannot hold comes back as [`format::Losses`].
//!
//! # A town in one call
//!
//! A [`generate::Recipe`] names a generator and its settings. It is built in, a TOML file, or parsed from a string.
//! [`Build`] adds a seed and the ground.
//!
//! ```no_run
//! use voxwright::format::{self, WriteOptions};
//! use voxwright::generate::Recipe;
//! use voxwright::{Build, Terrain};
//!
//! let town = Build::new(Recipe::open("town")?).seed(7).terrain(Terrain::Hills).run()?;
//! for building in town.summary.iter().flat_map(|summary| &summary.buildings) {
//!     println!("{} at {}", building.title, building.door);
//! }
//! let losses = format::write(&town.volume, "town.litematic", &WriteOptions::default().version("1.20.1".parse()?))?;
//! println!("{losses}");
//! # Ok::<(), voxwright::Error>(())
//! ```
//!
//! # The three stages
//!
//! A [`site::Site`] is what a surveyor knows of each column. A [`plan::Plan`] is streets, lots and walls as geometry.
//! Constructing it gives the blocks. Stop after any stage, or put up your own buildings on some lots:
//!
//! ```
//! use voxwright::generate::Recipe;
//! use voxwright::site::Site;
//! use voxwright::voxel::{Bounds, Pos, Volume};
//! use voxwright::{Build, Silent, Terrain, plan::Lot};
//!
//! let build = Build::new(Recipe::open("town")?).seed(7);
//! let plan = build.plan(&Site::terrain(Terrain::Hills, [96, 96], 7)?)?;
//!
//! let terrace = |lot: &Lot| {
//!     if lot.kind() != "cottage" {
//!         return Ok(None);
//!     }
//!     let [width, depth] = lot.size();
//!     let mut blocks = Volume::default();
//!     blocks.fill(Bounds::new(Pos::default(), Pos::new(width - 1, 0, depth - 1)), &"gold_block".parse()?);
//!     Ok(Some(blocks))
//! };
//! let town = build.construct_with(&plan, terrace, &Silent)?;
//! let cottage = plan.lots().iter().find(|lot| lot.kind() == "cottage").unwrap();
//! assert_eq!(town.volume.get(cottage.footprint.min.at(cottage.floor)).unwrap().name(), "minecraft:gold_block");
//! # Ok::<(), voxwright::Error>(())
//! ```
//!
//! To lay out the tiles yourself, implement [`generate::Generator`] and give it to [`Build::generator`].
//!
//! # Editing blocks
//!
//! A [`voxel::Volume`] holds blocks, block entities and entities of one release. An *unset* cell, unlike air, leaves
//! the world alone.
//!
//! ```
//! use voxwright::voxel::{Pos, Volume};
//! use voxwright::{Turn, Version};
//!
//! let mut steps = Volume::default();
//! steps.fill("0,0,0:0,0,4".parse()?, &Version::default().block("cherry_stairs[facing=north]")?);
//! steps.crop("0,0,0:0,0,2".parse()?);
//!
//! let mut turned = Turn::quarters(1).volume(&steps);
//! let losses = turned.translate("1.16.5".parse()?)?;
//! assert!(losses.to_string().contains("cherry_stairs became"));
//! assert_eq!(turned.get(Pos::new(2, 0, 0)).and_then(|block| block.property("facing")), Some("east"));
//! # Ok::<(), voxwright::Error>(())
//! ```
//!
//! # Worlds
//!
//! A [`world::World`] is a GDMC, Evocraft or RCON server, or a save. Placing keeps a record for [`world::undo`].
//! [`Build::run_in`] fits a build to the ground there, and finishes it if an earlier call was interrupted;
//! [`world::place`] places any volume.
//!
//! ```no_run
//! use voxwright::generate::Recipe;
//! use voxwright::world::{self, PlaceOptions};
//! use voxwright::{Build, Silent};
//!
//! let mut world = world::open("gdmc://localhost")?;
//! let town = Build::new(Recipe::open("town")?).run_in(&mut world, None, &PlaceOptions::default(), &Silent)?;
//! println!("{} blocks at {}", town.placed.blocks, town.placed.bounds);
//! # Ok::<(), voxwright::Error>(())
//! ```
//!
//! [`audit`] finds what a player would notice, [`view`] draws pictures, and [`tick`] runs pistons, redstone and water.
//! Long calls take a [`Progress`], which can stop them; [`Silent`] never does.
//!
//! # Features
//!
//! All are on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `server` | The `server` module: an embedded Minecraft with GDMC, Evocraft, RCON, game and web ports |
//! | `train` | Training by gradient (PPO, WGAN), and the papers' experiments |
//! | `mimalloc` | A faster allocator for the command. The library never sets one |

#![warn(missing_docs, unnameable_types)]

pub mod audit;
mod base;
mod catalogue;
#[doc(hidden)]
pub mod cli;
mod construct;
#[cfg(feature = "train")]
mod experiment;
pub mod format;
mod game;
pub mod generate;
pub mod grid;
mod learn;
mod pipeline;
pub mod plan;
#[cfg(feature = "server")]
pub mod server;
pub mod site;
pub mod tick;
pub mod view;
pub mod voxel;
pub mod world;

pub use base::{Error, ErrorKind, Progress, Result, Silent};
pub use construct::{Building, PlacedLevel, Summary};
pub use game::{Material, Replaced, Replacement, Turn, Version};
pub use pipeline::{Assembled, Build, Built, Delivered};
pub use site::Terrain;
