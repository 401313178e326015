//! Cultures as data: the built-in ones, a user's own, the user's buildings, and a mod's blocks.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use voxwright::audit::{audit, audit_as_a_villager, audit_except};
use voxwright::generate::Recipe;
use voxwright::voxel::Volume;
use voxwright::{Build, Built, Terrain, format};

use crate::{blocks_of, build, chronicle, fill, report, run};

const CULTURE: &str = include_str!("fixtures/culture-v1.toml");

fn town_in(folder: &Path, catalogue: &str) -> voxwright::Result<Built> {
    let path = folder.join("mine.toml");
    fs::write(&path, catalogue).unwrap();
    build("town", "128x128", &[("settlement.catalogue", &format!("['{}']", path.display()))]).seed(1).run()
}

fn people(town: &Built) -> BTreeSet<String> {
    town.summary.iter().flat_map(|it| &it.buildings).flat_map(|home| home.residents.clone()).collect()
}

#[test]
fn each_style_has_people_and_public_buildings_of_its_own() {
    let styles = ["timber", "adobe", "cherry", "desert", "jungle", "savanna", "snowy", "stone", "swamp", "modern"];
    let towns =
        styles.map(|style| build("town", "128x128", &[]).style(style).terrain(Terrain::River).seed(4).run().unwrap());
    let kinds = |town: &Built| BTreeSet::from_iter(town.summary.as_ref().unwrap().kinds.keys().cloned());

    for (style, town) in styles.iter().zip(&towns) {
        let ground = town.site.as_ref().unwrap().blocks();
        assert_eq!(audit_except(&town.volume, ground).unwrap(), [], "{style}");
        assert_eq!(audit_as_a_villager(&town.volume, Some(ground)).unwrap(), [], "{style}");
    }
    for (style, town) in styles.iter().zip(&towns).skip(1) {
        assert!(people(town).is_disjoint(&people(&towns[0])), "{style}");
        assert!(!kinds(town).is_subset(&kinds(&towns[0])), "{style}");
        assert!(!kinds(town).contains("town hall") && !kinds(town).contains("temple"), "{style}");
    }
}

#[test]
fn a_modern_town_has_roads_and_offices_and_no_torch() {
    let city = build("city", "200x200", &[]).style("modern").seed(2).run().unwrap();
    let kinds = &city.summary.as_ref().unwrap().kinds;
    assert!(kinds.len() >= 12 && !kinds.contains_key("smithy"), "{kinds:?}");
    assert_eq!(blocks_of(&city.volume, "torch"), 0);

    Build::new(Recipe::open("building").unwrap()).style("modern").run().unwrap();

    let plan = city.plan.unwrap();
    assert!(plan.lots().iter().any(|lot| lot.storeys >= 10));
    let course = plan.streets().iter().filter(|street| street.width >= 5).flat_map(|street| &street.course);
    let surfaces: BTreeSet<&str> = course.map(|pos| city.volume.get(*pos).unwrap().name()).collect();
    assert!(surfaces.iter().filter(|name| name.ends_with("_slab")).count() >= 2, "no road and line: {surfaces:?}");
}

#[test]
fn the_guides_example_builds_as_it_says() {
    let town = report(
        Path::new(env!("CARGO_MANIFEST_DIR")),
        "build town --style examples/tinkers/style.toml --seed 1 --audit",
    );
    assert_eq!([&town["places"][0]["lives_by"], &town["places"][0]["landmark"]], ["clockmaking", "great clock"]);
    assert!(town["kinds"]["observatory"] == 1 && town["kinds"].get("temple").is_none());
}

#[test]
fn a_stored_culture_gives_its_words_and_creatures() {
    let town = town_in(tempfile::tempdir().unwrap().path(), CULTURE).unwrap();
    assert!(chronicle(&town).contains("too large to argue with"));
    let metals = ["Brass", "Copper", "Tin", "Steel", "Gilt", "Nickel"];
    assert!(people(&town).iter().all(|name| metals.iter().any(|metal| name.contains(metal))));
    assert!(town.volume.entities().iter().any(|entity| entity.id == "minecraft:armor_stand"));
}

const FROM_NOTHING: &str = r#"from_nothing = true
[[kind]]
name = "Hütte"
width = [7, 7]
depth = [7, 9]
weight = 1
districts = ["centre", "residential", "craft", "harbour", "hamlet"]
ground = ["Stube"]
[room.Stube]
walls = ["bed"]
[prop.bed]
key = { h = "red_bed[part=head,facing=north]", f = "red_bed[part=foot,facing=north]" }
grid = "h\nf"
[words]
place = "Großdorf"
given = "Jörg|Käthe|Uwe|Änne"
chronicle.founding = "{place} wurde vor {years} Jahren gegründet."
"#;

#[test]
fn a_culture_from_nothing_has_nothing_of_ours() {
    let town = town_in(tempfile::tempdir().unwrap().path(), FROM_NOTHING).unwrap();
    let summary = town.summary.as_ref().unwrap();
    assert_eq!(Vec::from_iter(summary.kinds.keys()), ["Hütte"]);
    assert!(summary.name == "Großdorf" && summary.places[0].lives_by.is_none());
    let book = chronicle(&town);
    assert!(book.contains("Jahren gegründet") && !book.contains(" the "), "{book}");
    assert_eq!(["barrel", "bell", "wheat"].map(|part| blocks_of(&town.volume, part)), [0; 3]);
}

#[test]
fn a_mistake_in_a_culture_gets_its_line_and_a_suggestion() {
    let folder = tempfile::tempdir().unwrap();
    for (right, wrong, hint) in [
        ("\"chapel\", ", "\"chapl\", ", "`chapel`"),
        ("events = [\"plague\"]", "events = [\"plage\"]", "`plague`"),
        ("instead_of = \"temple\"", "instead_of = \"templ\"", "`temple`"),
        ("works = [\"great clock\"]", "works = [\"great clok\"]", "`great clock`"),
        ("trail = [\"cog\"]", "trail = [\"cogg\"]", "`cog`"),
        ("\"donkey\"", "\"donky\"", "`donkey`"),
        ("@armor_stand", "@armour_stand", "`armor_stand`"),
        ("\"potatoes\", ", "\"potatos\", ", "`potatoes`"),
        ("{metal}{part}", "{metl}{part}", "`metal`"),
        ("Banished for correcting the king's clock, {founder}", "Banished, {foundr}", "`founder`"),
        ("wealth = 0.5", "wealth = 5", "from 0 to 1"),
    ] {
        let text = CULTURE.replace(right, wrong);
        let line = 1 + text.lines().position(|line| line.contains(wrong)).unwrap();
        let message = town_in(folder.path(), &text).unwrap_err().to_string();
        assert!(message.contains(&format!("mine.toml: line {line}:")) && message.contains(hint), "{wrong}: {message}");
    }
}

#[test]
fn no_damage_to_a_culture_causes_a_panic() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    crate::mutation::mutate(&[CULTURE.into(), FROM_NOTHING.into()], 150, |_, bytes| {
        fs::write(&path, bytes).unwrap();
        drop(build("town", "56x56", &[("settlement.catalogue", &format!("['{}']", path.display()))]).run());
    });
}

/// With two beds and a loom, and its door to the north.
fn hut() -> Volume {
    let mut hut = Volume::new(4671);
    fill(&mut hut, "0,0,0:6,4,6", "purpur_block");
    fill(&mut hut, "1,1,1:5,3,5", "air");
    for (at, state) in [
        ("3,1,0", "oak_door[half=lower,facing=south]"),
        ("3,2,0", "oak_door[half=upper,facing=south]"),
        ("1,1,5:2,1,5", "red_bed[part=head,facing=south]"),
        ("1,1,4:2,1,4", "red_bed[part=foot,facing=south]"),
        ("5,1,5", "loom"),
        ("3,4,3", "glowstone"),
    ] {
        fill(&mut hut, at, state);
    }
    hut
}

#[test]
fn a_folder_of_schematics_makes_a_town_with_people() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("huts")).unwrap();
    format::write(&hut(), folder.path().join("huts/hut.schem"), &Default::default()).unwrap();
    let catalogue = r#"from_nothing = true
        include = ["english"]
        [[kind]]
        name = "pod"
        schematics = ["huts"]
        weight = 1
        districts = ["centre", "residential", "craft", "harbour", "hamlet"]
        story = "{keeper} sleeps in purple.""#;
    let town = town_in(folder.path(), catalogue).unwrap();

    let homes = &town.summary.as_ref().unwrap().buildings;
    assert!(homes.len() >= 10 && homes.iter().all(|home| home.kind == "pod" && home.residents.len() == 2));
    let villagers = format!("{:?}", town.volume.entities());
    assert_eq!(["shepherd", "nitwit"].map(|it| villagers.matches(it).count()), [homes.len(); 2]);
    assert!(blocks_of(&town.volume, "wall_sign") >= homes.len());
    let book = chronicle(&town);
    assert!(homes.iter().any(|home| book.contains(&format!("{} sleeps in purple", home.residents[0]))), "{book}");
}

#[test]
fn a_schematic_that_fits_nowhere_is_named_and_costs_no_houses() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let mut slab = hut();
    fill(&mut slab, "0,0,7:89,3,89", "purpur_block");
    format::write(&slab, folder.join("vast.schem"), &Default::default()).unwrap();

    let line = "build town --size 96x96 --seed 2 -o town.geojson";
    let with_it = format!("{line} --set settlement.buildings=['vast.schem']");
    let said = String::from_utf8(run(folder, &with_it).stderr).unwrap();
    assert!(said.contains("warning") && said.contains("vast"), "{said}");
    let [without, with] = [line, &with_it].map(|line| report(folder, line)["buildings"].as_array().unwrap().len());
    assert!(with + 2 >= without, "{with} of {without}");
}

/// The usual style, with these in place of some of its materials.
fn manor_of(materials: [(&str, &str); 4], more: &str) -> Built {
    let folder = tempfile::tempdir().unwrap();
    let usual = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("worlds/styles/timber.toml")).unwrap();
    let mut style: toml::Table = format!("{usual}\n{more}").parse().unwrap();
    for (role, block) in materials {
        style["materials"][role] = toml::Value::from(vec![block]);
    }
    let path = folder.path().join("style.toml");
    fs::write(&path, style.to_string()).unwrap();

    let mut recipe = Recipe::open("building").unwrap();
    recipe.set("kind", "manor").unwrap();
    Build::new(recipe).style(path.to_str().unwrap()).seed(3).run().unwrap()
}

#[test]
fn a_mods_blocks_take_the_states_of_their_twins() {
    let roles = ["frame", "wood", "roof", "window"];
    let of = |blocks: [&'static str; 4]| std::array::from_fn(|index| (roles[index], blocks[index]));
    let vanilla = manor_of(of(["cherry_log", "cherry_planks", "cherry_planks", "lime_stained_glass_pane"]), "");
    let modded = manor_of(
        of(["mod:fir_log", "mod:fir_planks", "mod:fir_planks", "mod:lattice"]),
        "[twins]\n'mod:lattice' = 'glass_pane'",
    );

    let mut compared = BTreeSet::new();
    for (pos, state) in modded.volume.blocks().filter(|(_, state)| state.name().starts_with("mod:")) {
        let twin = vanilla.volume.get(pos).unwrap();
        assert!(state.properties().eq(twin.properties()), "{pos}: {state} and {twin}");
        compared.insert(state.to_string());
    }
    for part in ["fir_log[axis=x", "lattice[east=true", "fir_stairs", "fir_door"] {
        assert!(compared.iter().any(|state| state.contains(part)), "{part}");
    }
    assert_eq!(audit(&modded.volume).unwrap(), []);
}
