//! A generator of your own as a node of a MCHAMR tree: a city whose towns are laid out as grids.

use voxwright::generate::{Generator, Layout, Recipe, Request, TileKind};
use voxwright::grid::Grid;
use voxwright::{Build, Result, format};

struct Gridiron;

impl Generator for Gridiron {
    fn generate(&self, request: &Request) -> Result<Layout> {
        let legend = vec![TileKind::new("house", 'H'), TileKind::new("road", '+'), TileKind::new("garden", '.')];
        let tiles = Grid::from_fn(request.size, |[x, _, z]| u8::from(x % 3 == 1 || z % 4 == 1));
        Ok(Layout::new(tiles, legend))
    }
}

fn main() -> Result<()> {
    let mut city = Recipe::open("city")?;
    city.set("parts.town.set.generator", "gridiron")?;
    let built = Build::new(city).generator("gridiron", Gridiron).run()?;
    print!("{}", format::write(&built.volume, "gridiron.schem", &Default::default())?);
    Ok(())
}
