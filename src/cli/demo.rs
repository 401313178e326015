//! `voxwright demo`.

use std::net::{Ipv4Addr, Ipv6Addr};
use std::path::PathBuf;

use serde_json::json;

use super::Console;
use super::figures::describe_build;
use super::recipe::draw_seed;
use super::volumes::serve::{self, Listen};
use crate::base::{Error, ErrorKind, Progress, Result, files};
use crate::format::{self, WriteOptions};
use crate::generate::Recipe;
use crate::pipeline::Build;
use crate::server::{Server, ServerOptions};
use crate::site::Terrain;
use crate::view::{Drawing, Medium, Picture};
use crate::world::{self, PlaceOptions};

/// Generate a town, place it on the embedded server over gRPC, check every block, and save it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright demo --serve")]
pub(super) struct Arguments {
    /// The folder for town.schem, town.png and town.html
    #[arg(long, value_name = "DIR", default_value = "voxwright-demo")]
    out: PathBuf,
    /// Keep the server running, to visit the town in a browser or in Minecraft
    #[arg(long)]
    serve: bool,
    /// The town's seed [default: drawn and printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    listen: Listen,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let build = Build::new(Recipe::open("town")?).terrain(Terrain::River).seed(self.seed.unwrap_or_else(draw_seed));
        let town = build.run_with(console)?;

        let server = Server::start(if self.serve {
            self.listen.options(console)?
        } else {
            ServerOptions::default().ports(0, 0, 0, 0)
        })?;
        let mut socket = server.addresses().evocraft;
        // Not every system lets a program dial the address that stands for all of them.
        if socket.ip().is_unspecified() {
            socket.set_ip(if socket.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
        }
        let address = format!("evocraft://{socket}");
        let options = PlaceOptions::default().verify(true).no_undo(true);
        let placed = world::place(&town.volume, &mut world::open(&address)?, &options, console)?;
        if let Some(different) = placed.different.filter(|different| *different > 0) {
            return Err(Error::new(ErrorKind::Refused, format!("{different} blocks read back wrong from {address}")));
        }

        console.stage("writing", 0);
        let [schematic, picture, html] = ["town.schem", "town.png", "town.html"].map(|name| self.out.join(name));
        format::write(&town.volume, &schematic, &WriteOptions::default())?;
        files::replace(&picture, &Picture::default().biome(town.biome()).png(&town.volume)?)?;
        files::replace(&html, &town.draw(&Drawing::default(), Medium::Html, console)?)?;

        let mut object = json!(town.report);
        object["outputs"] =
            [&schematic, &picture, &html].map(|path| json!({ "file": path.to_string_lossy() })).to_vec().into();
        object["placed"] = json!(placed);
        let (schematic, picture, html) = (schematic.display(), picture.display(), html.display());
        let text = format!(
            "{}placed {} blocks over gRPC at {address}, as Evocraft's 254 block types\n\
             read back {} cells: 0 differences\nwrote {schematic}, {picture} and {html}\n\n",
            describe_build(&town.report),
            placed.blocks,
            placed.cells,
        );

        if !self.serve {
            let next = format!(
                "Next, open {html} in a browser, or try:\n  voxwright demo --serve\n  \
                 voxwright build walled --terrain hills -o walled.litematic -o walled.png\n  voxwright list\n\
                 From a clone, `cargo run --` stands for `voxwright`."
            );
            console.report(&object, text + &next);
            return server.stop();
        }

        // Visitors should see the town itself, not Evocraft's rendering of it.
        server.paste(&town.volume)?;
        for (key, address) in json!(server.addresses()).as_object().into_iter().flatten() {
            object[key] = address.clone();
        }
        console.report(&object, text + &serve::directions(server.addresses()));
        serve::wait(server, console)
    }
}
