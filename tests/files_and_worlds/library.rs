//! What a library user builds on: arrays, tags as text, recipes from memory, and a generator's own settings.

use serde::Deserialize;
use voxwright::generate::{Generator, Layout, Recipe, Request, TileKind};
use voxwright::grid::Grid;
use voxwright::voxel::{BlockEntity, BlockState, Bounds, Pos, Tag, Volume};
use voxwright::{Build, ErrorKind, Result, Version};

#[test]
fn an_array_crosses_sections_and_leaves_other_cells_alone() -> Result<()> {
    let bounds: Bounds = "-17,14,-2:20,17,1".parse()?;
    let palette = [None, Some(BlockState::air()), Some("stone".parse()?), Some("glass".parse()?)];
    let cells: Vec<u32> = bounds.positions().map(|Pos { x, y, z }| (x * y + z).rem_euclid(4) as u32).collect();
    let (mut volume, barrel) = (Volume::default(), "barrel".parse()?);
    volume.fill(bounds, &barrel);
    for pos in bounds.positions() {
        volume.set_block_entity(pos, BlockEntity::new("minecraft:barrel", Default::default()));
    }
    volume.set_array(bounds, &palette, &cells)?;
    for (pos, &index) in bounds.positions().zip(&cells) {
        assert_eq!(volume.get(pos), palette[index as usize].as_ref().or(Some(&barrel)));
        assert_eq!(volume.block_entity(pos).is_some(), index == 0);
    }
    let index = |block: Option<&BlockState>| palette.iter().position(|it| it.as_ref() == block).unwrap_or(0) as u32;
    assert_eq!(volume.to_array(index)?, cells);
    assert_eq!(volume.block_counts().iter().map(|(_, count)| count).sum::<u64>(), cells.len() as u64);

    assert_eq!(volume.set_array(bounds, &palette[..3], &cells).unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(volume.set_array(bounds, &palette, &cells[1..]).unwrap_err().kind(), ErrorKind::Invalid);
    volume.set(Pos::new(9999, 9999, 9999), &barrel);
    assert_eq!(volume.to_array(|_| 0u8).unwrap_err().kind(), ErrorKind::TooLarge);
    Ok(())
}

#[test]
fn a_block_is_checked_against_its_release() -> Result<()> {
    let old: Version = "1.16.5".parse()?;
    assert_eq!(old.block("oak_log")?.as_str(), "minecraft:oak_log[axis=y]");
    assert!(old.block("cherry_log").is_err() && Version::default().block("cherry_log").is_ok());
    Ok(())
}

#[test]
fn tags_are_read_and_printed_as_text() -> Result<()> {
    let text = r#"{Items:[{Slot:0b,id:"minecraft:bread"}],at:[I;1,2,3]}"#;
    let tag: Tag = text.parse()?;
    assert_eq!((tag.at(&["Items", "0", "Slot"]), tag.to_string().as_str()), (Some(&Tag::Byte(0)), text));
    for end in 0..text.len() {
        assert!(text[..end].parse::<Tag>().is_err(), "{}", &text[..end]);
    }
    assert!("1b 2b".parse::<Tag>().is_err());
    Ok(())
}

struct Stripes;

impl Generator for Stripes {
    fn generate(&self, request: &Request) -> Result<Layout> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Settings {
            every: usize,
        }
        let Settings { every } = request.settings()?;
        let legend = vec![TileKind::new("gap", '.'), TileKind::new("wall", '#')];
        Ok(Layout::new(Grid::from_fn(request.size, |[x, ..]| (x % every == 0).into()), legend))
    }
}

#[test]
fn a_generator_gets_the_keys_of_a_recipe_from_a_string() -> Result<()> {
    let run = |keys: &str| {
        let text =
            format!("generator = 'stripes'\nsize = '7x1'\n{keys}\n[parts]\nwall.block = 'stone'\ngap.block = 'air'");
        Build::new(text.parse::<Recipe>()?).generator("stripes", Stripes).run()
    };
    assert_eq!(run("every = 3")?.layout.to_text(), "#..#..#\n");
    let message = run("evry = 3").unwrap_err().to_string();
    assert!(message.starts_with("recipe: line 3: ") && message.contains("`every`"), "{message}");
    Ok(())
}

#[test]
fn every_generator_refuses_a_size_whose_product_overflows() -> Result<()> {
    for name in ["wfc", "flat-maze", "maze", "labyrinth", "maze-nca", "crypt"] {
        let generator = Recipe::open(name)?.to_generator()?;
        for side in [usize::MAX, (1 << (usize::BITS / 2)) + 2] {
            let error = generator.generate(&Request::new([side, 1, side], 1)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::TooLarge, "{name}: {error}");
        }
    }
    Ok(())
}
