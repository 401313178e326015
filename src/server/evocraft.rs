//! Evocraft's six methods, answered as the real server answers them. Where that would never reply, this gives an error.

use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};
use tonic::{Request, Response, Status};
use uuid::Uuid;

use super::net::{Caller, InMemory};
use super::store::{Contents, joins};
use super::{Shared, edit, lock};
use crate::base::text::pairs;
use crate::base::{Error, ErrorKind};
use crate::game::Version;
use crate::game::translate::{carry_state, short};
use crate::tick::Spawned;
use crate::voxel::positions::block_at;
use crate::voxel::{BlockId, BlockState, Bounds, Compound, Pos};
use crate::world::evocraft::wire::minecraft_service_server::{MinecraftService, MinecraftServiceServer};
use crate::world::evocraft::wire::{
    self, BlockType, Cube, Entities, EntityType, FillCubeRequest, SpawnEntities, Sphere, Uuids,
};
use crate::world::evocraft::{Blocks, HEIGHTS, Placement, types};

const MOST_READ_CELLS: u64 = 1 << 21;
const MOST_FILLED_CELLS: u64 = 1 << 26;
/// With physics, a larger cube is filled in one step and then woken, and not block by block.
const MOST_CELLS_ONE_BY_ONE: u64 = 1 << 21;
const MOST_ENTITIES_AT_ONCE: usize = 10_000;

type Reply<T> = Result<Response<T>, Status>;

pub(super) struct Endpoint(Arc<Handler>);

struct Handler {
    shared: Arc<Shared>,
    /// The type of each of the store's ids, as far as they have been needed.
    kinds: Mutex<Vec<i32>>,
}

pub(super) fn service(shared: Arc<Shared>) -> MinecraftServiceServer<Endpoint> {
    MinecraftServiceServer::new(Endpoint(Arc::new(Handler { shared, kinds: Mutex::default() })))
}

fn status(error: Error) -> Status {
    if error.kind() == ErrorKind::TooLarge {
        Status::resource_exhausted(error.to_string())
    } else {
        Status::invalid_argument(error.to_string())
    }
}

fn checked(pos: Pos) -> Result<Pos, Status> {
    if !HEIGHTS.contains(&pos.y) {
        return Err(Status::out_of_range(format!("y must be 0 to 255, and is {} at {pos}", pos.y)));
    }
    pos.checked().map_err(status)
}

/// The corners may come in any order, as in the newer jar.
fn checked_cube(cube: Cube, most_cells: u64) -> Result<Bounds, Status> {
    let bounds =
        Bounds::new(checked(cube.min.unwrap_or_default().into())?, checked(cube.max.unwrap_or_default().into())?);
    // A thin box costs by the sections that it crosses.
    if bounds.cells() > most_cells || bounds.sections().cells() > most_cells / 2048 + 4096 {
        return Err(Status::resource_exhausted(format!(
            "{bounds} is over the limit of {most_cells} blocks in one call"
        )));
    }
    Ok(bounds)
}

/// Evocraft's name for each kind of entity, and the game's.
fn entity_names() -> impl Iterator<Item = (EntityType, String)> {
    (0..).map_while(|number| EntityType::try_from(number).ok()).map(|kind| {
        let name = kind.as_str_name().trim_start_matches("ENTITY_").to_ascii_lowercase();
        let mut renames = pairs(include_str!("data/evocraft-entities.tsv"));
        (kind, renames.find(|(old, _)| *old == name).map_or(name.clone(), |(_, new)| new.to_owned()))
    })
}

fn describer() -> impl Fn(Uuid, &str, [f64; 3]) -> wire::Entity {
    let kinds: FxHashMap<String, EntityType> = entity_names().map(|(kind, name)| (name, kind)).collect();
    move |uuid, id, position| wire::Entity {
        id: uuid.to_string(),
        r#type: kinds.get(short(id)).copied().unwrap_or(EntityType::EntityUnknown) as i32,
        position: Some(block_at(position).into()),
        is_loaded: true,
    }
}

/// In a running 1.12, a fluid of any level is still once it has settled, and a comparator's type never changes.
fn type_at_rest(kind: i32) -> i32 {
    match BlockType::try_from(kind) {
        Ok(BlockType::FlowingWater) => BlockType::Water as i32,
        Ok(BlockType::FlowingLava) => BlockType::Lava as i32,
        Ok(BlockType::PoweredComparator) => BlockType::UnpoweredComparator as i32,
        _ => kind,
    }
}

impl Handler {
    fn in_version(&self, state: &BlockState) -> BlockState {
        carry_state(state, Version::DEFAULT.data_version(), self.shared.store.version).state
    }

    /// A type as the plugin places it. With no orientation, it stays in its default state.
    fn spawned(&self, contents: &mut Contents, kind: i32, orientation: i32) -> Spawned {
        let flows = kind == BlockType::FlowingWater as i32 || kind == BlockType::FlowingLava as i32;
        let mut id_of = |state: Option<BlockState>| {
            let mut state = self.in_version(&state.unwrap_or_else(BlockState::air));
            // Both kinds are sources. Only a world that stands still tells them apart by their level.
            if flows && contents.physics().is_some() {
                state = state.with("level", "0");
            }
            contents.note_placed(&state);
            contents.intern(&state)
        };
        let usual = id_of(types::default_state(kind).cloned());
        Spawned { usual, facing: id_of(types::oriented_state(kind, orientation)), flows }
    }

    fn spawn_blocks(&self, Blocks(blocks): Blocks) -> Result<(), Status> {
        const ORIENTATIONS: usize = 7;
        let mut contents = self.shared.store.write();
        let mut known = vec![None; types::count() * ORIENTATIONS];
        let mut cells = Vec::with_capacity(blocks.len());
        let mut spawned = Vec::new();
        let has_physics = contents.physics().is_some();
        let mut joining = FxHashSet::default();
        let mut outcome = Ok(());
        for Placement { pos, kind, orientation } in blocks {
            // As on the real server, a bad height drops the rest of the batch and an unknown type only itself.
            if let Err(fault) = checked(pos) {
                outcome = Err(fault);
                break;
            }
            let slot = (kind as u32 as usize)
                .saturating_mul(ORIENTATIONS)
                .saturating_add((orientation as usize).min(ORIENTATIONS - 1));
            let Some(entry) = known.get_mut(slot) else { continue };
            let &mut (block, is_joining) = entry.get_or_insert_with(|| {
                let block = self.spawned(&mut contents, kind, orientation);
                (block, joins(&contents.written().palette()[block.facing.index()]))
            });
            if has_physics {
                spawned.push((pos, block));
            } else {
                cells.push((pos, block.facing));
            }
            if is_joining {
                joining.insert(pos.section());
            }
        }

        contents.set_cells(&cells).map_err(status)?;
        contents.run(|world| {
            for (pos, block) in spawned {
                world.spawn(pos, block);
            }
        });
        contents.unsettle(joining.into_iter());
        outcome
    }

    fn fill_cube(&self, request: FillCubeRequest) -> Result<(), Status> {
        let bounds = checked_cube(request.cube.unwrap_or_default(), MOST_FILLED_CELLS)?;
        if types::default_state(request.r#type).is_none() {
            return Err(Status::invalid_argument(format!("there is no block type {}", request.r#type)));
        }
        let mut contents = self.shared.store.write();
        let block = self.spawned(&mut contents, request.r#type, -1);
        let state = contents.written().palette()[block.usual.index()].clone();

        if contents.physics().is_some() && bounds.cells() <= MOST_CELLS_ONE_BY_ONE {
            contents.run(|world| world.spawn_all(bounds, block));
        } else {
            contents.fill(bounds, &state).map_err(status)?;
            contents.wake_around(bounds);
        }
        if joins(&state) {
            contents.unsettle(bounds.sections().positions());
        }
        Ok(())
    }

    fn read_cube(&self, cube: Cube) -> Result<Blocks, Status> {
        let bounds @ Bounds { min, max } = checked_cube(cube, MOST_READ_CELLS)?;
        let [width, height, depth] = <[i32; 3]>::from(bounds.size()).map(|side| side as usize);
        let mut ids = vec![BlockId::UNSET; width * height * depth];

        let contents = self.shared.store.read();
        let written = contents.written();
        for (start, row) in bounds.row_starts().zip(ids.chunks_mut(width)) {
            written.read_row(start, row);
        }
        let type_of = |state| {
            let kind = types::type_of(state, written.data_version);
            if contents.physics().is_some() { type_at_rest(kind) } else { kind }
        };

        let mut kinds = lock(&self.kinds);
        let known = kinds.len();
        kinds.extend(written.palette()[known..].iter().map(type_of));
        // Copied, so that the lock is not held while the reply is made.
        let kinds = { kinds }.clone();
        let air = kinds[0];
        let ground: Vec<i32> = (min.y..=max.y)
            .map(Contents::ground)
            .map(|state| if state.is_air() { air } else { type_of(state) })
            .collect();
        let flowing: Vec<Pos> = contents.physics().map(|physics| physics.flowing_in(bounds)).unwrap_or_default();
        drop(contents);

        let mut blocks = Vec::with_capacity(ids.len());
        for x in min.x..=max.x {
            for (row, y) in (min.y..=max.y).enumerate() {
                let column = ids[row * depth * width + (x - min.x) as usize..].iter().step_by(width);
                blocks.extend((min.z..max.z + 1).zip(column).map(|(z, &id)| {
                    let kind = if id == BlockId::UNSET { ground[row] } else { kinds[id.index()] };
                    Placement { pos: Pos::new(x, y, z), kind, orientation: 0 }
                }));
            }
        }
        for pos in flowing {
            let [x, y, z] = <[i32; 3]>::from(pos - min).map(|along| along as usize);
            let kind = &mut blocks[(x * height + y) * depth + z].kind;
            match BlockType::try_from(*kind) {
                Ok(BlockType::Water) => *kind = BlockType::FlowingWater as i32,
                Ok(BlockType::Lava) => *kind = BlockType::FlowingLava as i32,
                _ => {}
            }
        }
        Ok(Blocks(blocks))
    }

    fn spawn_entities(&self, request: SpawnEntities) -> Result<Uuids, Status> {
        if request.spawn_entities.len() > MOST_ENTITIES_AT_ONCE {
            return Err(Status::resource_exhausted(format!("at most {MOST_ENTITIES_AT_ONCE} entities in one call")));
        }
        let names: Vec<String> = entity_names().map(|(_, name)| name).collect();
        let mut contents = self.shared.store.write();
        let mut uuids = Vec::new();
        for order in request.spawn_entities {
            let position = <[i32; 3]>::from(Pos::from(order.spawn_position.unwrap_or_default())).map(f64::from);
            let Some(name) = names.get(order.r#type as usize) else { continue };
            // As in the plugin, one that cannot be spawned is only left out of the reply.
            match edit::summon(&mut contents, name, position, Compound::new()) {
                Ok(uuid) => uuids.push(uuid.to_string()),
                Err(error) if error.kind() == ErrorKind::TooLarge && uuids.is_empty() => return Err(status(error)),
                Err(_) => {}
            }
        }
        Ok(Uuids { uuids })
    }

    /// Entities and players, with their exact positions.
    fn everyone(&self) -> Vec<(wire::Entity, [f64; 3])> {
        let describe = describer();
        let contents = self.shared.store.read();
        let entities = contents.written().entities.iter();
        let entities = entities
            .filter_map(|entity| Some((describe(entity.uuid()?, &entity.id, entity.position), entity.position)));
        let players = self.shared.players.list().into_iter();
        entities
            .chain(players.map(|player| (describe(player.uuid, "player", player.position), player.position)))
            .collect()
    }

    fn read_entities(&self, request: Uuids) -> Result<Entities, Status> {
        let known: FxHashMap<_, _> =
            self.everyone().into_iter().map(|(entity, _)| (entity.id.clone(), entity)).collect();
        let find = |id: String| {
            known.get(&id.to_ascii_lowercase()).cloned().unwrap_or(wire::Entity { id, ..Default::default() })
        };
        Ok(Entities { entities: request.uuids.into_iter().map(find).collect() })
    }

    fn read_entities_in_sphere(&self, sphere: Sphere) -> Result<Entities, Status> {
        let centre = <[i32; 3]>::from(Pos::from(sphere.center.unwrap_or_default()));
        let distance = |position: [f64; 3]| {
            position.iter().zip(centre).map(|(at, centre)| (at - f64::from(centre)).powi(2)).sum::<f64>().sqrt()
        };
        let near = self.everyone().into_iter().filter(|(_, position)| distance(*position) <= sphere.radius);
        Ok(Entities { entities: near.map(|(entity, _)| entity).collect() })
    }
}

fn stopping() -> Status {
    Status::unavailable("the server is stopping")
}

impl Endpoint {
    /// Work on the store waits for locks, so it stays off the runtime's own threads.
    async fn run<M: Send + 'static, T: Send + 'static>(
        &self,
        request: Request<M>,
        method: fn(&Handler, M) -> Result<T, Status>,
    ) -> Reply<T> {
        let handler = self.0.clone();
        let (_, _in_memory, message) = request.into_parts();
        let outcome = tokio::task::spawn_blocking(move || method(&handler, message)).await;
        outcome.map_err(|_| stopping())?.map(Response::new)
    }

    /// As [`Self::run`], for a method whose reply may be large.
    async fn run_in_turn<M: prost::Message + 'static, T: Send + 'static>(
        &self,
        request: Request<M>,
        method: fn(&Handler, M) -> Result<T, Status>,
    ) -> Reply<T> {
        const NEGLIGIBLE_BYTES: usize = 1024;

        let handler = self.0.clone();
        let (_, mut extensions, message) = request.into_parts();
        // A crowd that waits here must not keep other requests from being read.
        if message.encoded_len() < NEGLIGIBLE_BYTES {
            extensions.remove::<InMemory>();
        }

        let caller: Caller = extensions.remove().ok_or_else(|| Status::internal("the request has no caller"))?;
        let outcome = caller.in_turn(move |_| method(&handler, message)).await;
        outcome.map_err(|_| stopping())?.map(Response::new)
    }
}

#[tonic::async_trait]
impl MinecraftService for Endpoint {
    async fn spawn_blocks(&self, request: Request<Blocks>) -> Reply<()> {
        self.run(request, Handler::spawn_blocks).await
    }

    async fn read_cube(&self, request: Request<Cube>) -> Reply<Blocks> {
        self.run_in_turn(request, Handler::read_cube).await
    }

    async fn fill_cube(&self, request: Request<FillCubeRequest>) -> Reply<()> {
        self.run(request, Handler::fill_cube).await
    }

    async fn spawn_entities(&self, request: Request<SpawnEntities>) -> Reply<Uuids> {
        self.run_in_turn(request, Handler::spawn_entities).await
    }

    async fn read_entities(&self, request: Request<Uuids>) -> Reply<Entities> {
        self.run_in_turn(request, Handler::read_entities).await
    }

    async fn read_entities_in_sphere(&self, request: Request<Sphere>) -> Reply<Entities> {
        self.run_in_turn(request, Handler::read_entities_in_sphere).await
    }
}
