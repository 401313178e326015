//! An end-to-end test with no Minecraft: start a server, place a build over gRPC, and look at the result.

use voxwright::Silent;
use voxwright::server::{Server, ServerOptions};
use voxwright::voxel::{Bounds, Pos, Volume};
use voxwright::world::{self, PlaceOptions};

fn main() -> voxwright::Result<()> {
    let server = Server::start(ServerOptions::default())?;

    let mut tower = Volume::default();
    tower.fill(Bounds::new(Pos::new(0, 0, 0), Pos::new(2, 9, 2)), &"cobblestone".parse()?);

    // Your own Evocraft or GDMC script could connect here instead.
    let mut world = world::open(&format!("evocraft://{}", server.addresses().evocraft))?;
    let placed =
        world::place(&tower, &mut world, &PlaceOptions::default().at(Pos::new(5, 4, 5)).no_undo(true), &Silent)?;

    assert_eq!(server.block(Pos::new(6, 13, 6)).name(), "minecraft:cobblestone");
    assert_eq!(server.read(placed.bounds)?.block_count(), 90);
    server.stop()
}
