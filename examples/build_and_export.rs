//! Builds a town on hills, checks it, and saves it for Litematica on 1.20.1, with a picture.

use voxwright::format::{self, WriteOptions};
use voxwright::generate::Recipe;
use voxwright::view::Picture;
use voxwright::{Build, Terrain, audit};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let town = Build::new(Recipe::open("town")?).seed(7).terrain(Terrain::Hills).style("stone").run()?;
    println!("{} has {} audit findings", town.report["name"], audit::audit(&town.volume)?.len());

    let losses = format::write(&town.volume, "town.litematic", &WriteOptions::default().version("1.20.1".parse()?))?;
    print!("{losses}");
    std::fs::write("town.png", Picture::default().png(&town.volume)?)?;
    Ok(())
}
