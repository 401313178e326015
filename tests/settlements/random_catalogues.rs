//! Builds with random valid catalogues and styles. `VOXWRIGHT_FUZZ_SECONDS` makes it run that long, and
//! `VOXWRIGHT_FUZZ_SEED` gives the first seed.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::{Duration, Instant};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use voxwright::generate::Recipe;
use voxwright::{Build, ErrorKind};

const ROUNDS: u64 = 24;

/// With its least width and depth.
const FORMS: [(&str, i32, i32); 12] = [
    ("house", 5, 5),
    ("hall", 5, 5),
    ("court", 15, 11),
    ("tower", 7, 7),
    ("mill", 11, 11),
    ("church", 7, 13),
    ("belfry", 11, 9),
    ("keep", 11, 11),
    ("castle", 31, 31),
    ("yard", 5, 5),
    ("ruin", 5, 5),
    ("frame", 5, 5),
];
const FEATURES: &str = "shopfront arcade chimney hoist sails wheel bell clock beacon lancets graves catacombs";
const ROOFS: &str = "gable hip steep curved gambrel spire dome low flat saddle pagoda";
const ROLES: &str = "lower upper frame stone masonry floor roof trim wood window cloth flower street path paving steps";
const STANDS: &str = "street street street square square height keep headland river fields edge woods rock";
const DISTRICTS: &str = "centre craft harbour residential castle farmland hamlet";
const TERRAINS: &str = "flat hills river coast mountain desert cliffs ravines swamp islands caves";
const SHARES: &str = "jetty dormers chimney porch shutters flowers balcony veranda tiers round plain";
/// Those that the builder asks for by name, some that the built-in rooms and yards have, and new ones.
const PROPS: &str = "lamp waymark signpost bench well fountain stall cart crates crane scarecrow sails water-wheel bed \
    bed-along table chest pew altar composter grave woodpile one two three";
const NEW_PROPS: [&str; 3] = ["one", "two", "three"];
const ROOMS: &str = "first second bedroom attic";
const STUFF: &str = "stone_bricks $wood.fence lantern $cloth.bed[part=head] $cloth.bed[part=foot] water lava sand air \
    $roof.stairs[facing=east] $frame[axis=x] chest $wood.door[half=lower] torch ladder mod:thing[a=b] $flower.potted \
    gold_block diamond_block $wood.wall_sign spawner oak_leaves poppy";
const ANY_BLOCKS: &str = "stone oak_log glass_pane sand air water lava oak_leaves chest oak_stairs torch mod:fir_log \
    glowstone red_bed oak_door dirt_path cactus snow";

struct Dice(Pcg64Mcg);

impl Dice {
    fn word(&mut self, words: &'static str) -> &'static str {
        words.split_whitespace().collect::<Vec<_>>().choose(&mut self.0).unwrap()
    }

    /// A TOML list.
    fn words(&mut self, words: &'static str, least: usize, most: usize) -> String {
        let count = self.0.random_range(least..=most);
        format!("{:?}", Vec::from_iter((0..count).map(|_| self.word(words))))
    }

    fn chance(&mut self, share: f64) -> bool {
        self.0.random_bool(share)
    }

    /// Mostly near the least.
    fn size(&mut self, least: i32, most: i32) -> i32 {
        let spread = if self.chance(0.08) { most } else { least + 5 };
        self.0.random_range(least..=spread.min(most))
    }

    fn prop(&mut self, name: &str) -> String {
        let [width, height, depth] = [(); 3].map(|()| if self.chance(0.4) { 1 } else { self.size(1, 32) });
        let mut grid = String::new();
        for _ in 0..height {
            for _ in 0..depth {
                grid.extend((0..width).map(|_| *['a', 'a', 'b', 'c', '.'].choose(&mut self.0).unwrap()));
                grid.push('\n');
            }
            grid.push('\n');
        }
        let ([a, b, c], sunk) = ([(); 3].map(|()| self.word(STUFF)), self.chance(0.2));
        format!("[prop.{name}]\nkey = {{ a = {a:?}, b = {b:?}, c = {c:?} }}\nsunk = {sunk}\ngrid = '''\n{grid}'''\n")
    }

    fn room(&mut self, name: &str) -> String {
        let mut text = format!("[room.{name}]\nrug = {}\nflagged = {}\n", self.chance(0.5), self.chance(0.5));
        for key in ["focus", "rows"] {
            if self.chance(0.4) {
                text += &format!("{key} = {:?}\n", self.word(PROPS));
            }
        }
        for key in ["walls", "middle", "rich"] {
            text += &format!("{key} = {}\n", self.words(PROPS, 0, 4));
        }
        text
    }

    fn kind(&mut self, name: &str) -> String {
        let (form, least_width, least_depth) = *FORMS.choose(&mut self.0).unwrap();
        let has_a_maze = form == "tower" && self.chance(0.2);
        let mut narrowest = self.size(if has_a_maze { 15 } else { least_width }, 63);
        if !matches!(form, "house" | "hall") {
            narrowest |= 1;
        }
        let width = [narrowest, self.size(narrowest, 63)];
        let shallowest = self.size(least_depth, 63);
        let depth =
            if matches!(form, "tower" | "mill" | "keep") { width } else { [shallowest, self.size(shallowest, 63)] };
        let lowest = if self.chance(0.6) { 1 } else { self.size(1, 8) };

        let mut text = format!("[[kind]]\nname = {name:?}\nform = {form:?}\nwidth = {width:?}\ndepth = {depth:?}\n");
        text += &format!("storeys = [{lowest}, {}]\nstands = {:?}\n", self.size(lowest, 8), self.word(STANDS));
        text += &format!("districts = {}\n", self.words(DISTRICTS, 1, 8));
        let features = if has_a_maze { "['maze']".to_owned() } else { self.words(FEATURES, 0, 4) };
        text += &format!("features = {features}\nattached = {}\nrich = {}\n", self.chance(0.5), self.chance(0.5));
        text += &format!("ground = {}\nupper = {}\n", self.words(ROOMS, 0, 4), self.words(ROOMS, 0, 4));
        text += &format!("outside = {}\ntrades = {}\n", self.words(PROPS, 0, 4), self.words("farmer mason", 0, 2));
        text += &format!("names = [{}]\n", self.words("Red {name} § Ω", 0, 2));
        for (key, words) in [("roof", ROOFS), ("walls", ROLES), ("surface", ROLES), ("attic", ROOMS), ("cellar", ROOMS)]
        {
            if self.chance(0.4) {
                text += &format!("{key} = {:?}\n", self.word(words));
            }
        }
        if !matches!(form, "yard" | "ruin" | "frame") && self.chance(0.4) {
            text += &format!("weight = {}\n", self.word("0.1 1 50"));
        } else if self.chance(0.3) {
            text += &format!("every = {}\n", self.word("0 1 9"));
        }
        text
    }

    fn catalogue(&mut self) -> String {
        let mut text = String::new();
        for name in ["mine", self.word("cottage shop inn chapel"), self.word("keep mill watermill lighthouse")] {
            text += &self.kind(name);
        }
        for name in ROOMS.split(' ') {
            text += &self.room(name);
        }
        for name in PROPS.split_whitespace() {
            if NEW_PROPS.contains(&name) || self.chance(0.4) {
                text += &self.prop(name);
            }
        }
        let stock = self.word("{} {bread=64,'mod:pie'=1}");
        text + &format!("[trade.farmer]\nworkplace = {:?}\nstock = {stock}\n", self.word(PROPS))
    }

    fn style(&mut self) -> String {
        let mut text = "catalogue = ['catalogue.toml']\n[materials]\n".to_owned();
        for role in ROLES.split(' ') {
            let choices = match role {
                "stone" | "masonry" => "{stone} bricks*2|sand mud_bricks|air mod:marble",
                "roof" | "trim" | "steps" => "{wood}_planks quartz_block|glass blackstone mod:slate",
                "wood" => "{wood}_planks crimson_planks bamboo_planks|lava mod:fir_planks",
                "cloth" => "red_wool white_wool|water mod:silk",
                "flower" => "poppy cactus dead_bush oak_sapling mod:daisy",
                _ => ANY_BLOCKS,
            };
            text += &format!("{role} = {}\n", self.words(choices, 1, 3));
        }

        text += &format!("[shapes]\nroofs = {}\ntower_roofs = {}\n", self.words(ROOFS, 1, 3), self.words(ROOFS, 1, 3));
        for share in SHARES.split(' ') {
            text += &format!("{share} = {}\n", self.word("0.0 0.5 1.0"));
        }
        text + &format!("stilts = {}\nrows = {}\n", self.word("0 0 1 2 3"), self.chance(0.5))
    }

    fn build(&mut self) -> Build {
        let name = self.word("building building building town town town walled city");
        let mut recipe = Recipe::open(name).unwrap();
        if name == "building" {
            recipe.set("kind", "mine").unwrap();
            return Build::new(recipe);
        }

        for level in ["settlement.crypt", "settlement.maze_tower"] {
            recipe.set(level, &self.chance(0.5).to_string()).unwrap();
        }
        let widest = if name == "city" { 170 } else { 110 };
        let [width, depth] = [(); 2].map(|()| self.0.random_range(24..widest));
        let height = if self.chance(0.3) { self.0.random_range(1..30) } else { 64 };
        let size = format!("{width}x{height}x{depth}").parse().unwrap();
        Build::new(recipe).size(size).terrain(self.word(TERRAINS).parse().unwrap())
    }
}

/// Returns whether it was built. A site may have no room, but nothing else may go wrong.
fn build_one(folder: &Path, seed: u64) -> bool {
    let dice = &mut Dice(Pcg64Mcg::seed_from_u64(seed));
    fs::write(folder.join("catalogue.toml"), dice.catalogue()).unwrap();
    fs::write(folder.join("style.toml"), dice.style()).unwrap();

    let built = match dice.build().style(folder.join("style.toml").to_str().unwrap()).seed(seed).run() {
        Err(error) if error.kind() == ErrorKind::Impossible => return false,
        outcome => outcome.unwrap(),
    };
    if let Some(site) = &built.site {
        let outside = built.changes.as_ref().unwrap().blocks().find(|(pos, _)| !site.bounds().contains(*pos));
        assert_eq!(outside, None);
    }
    voxwright::audit::audit(&built.volume).unwrap();
    true
}

#[test]
fn any_valid_catalogue_and_style_builds_within_its_site() {
    let setting = |name: &str| std::env::var(name).map_or(0, |value| value.parse::<u64>().unwrap());
    let (first, end) = (setting("VOXWRIGHT_FUZZ_SEED"), Duration::from_secs(setting("VOXWRIGHT_FUZZ_SECONDS")));
    let (folder, start) = (tempfile::tempdir().unwrap(), Instant::now());

    let (mut tried, mut built, mut failed) = (0, 0, Vec::new());
    while tried < ROUNDS || start.elapsed() < end {
        let seed = first + tried;
        println!("seed {seed} at {:.1?}", start.elapsed());
        match catch_unwind(AssertUnwindSafe(|| build_one(folder.path(), seed))) {
            Ok(is_built) => built += u64::from(is_built),
            Err(_) => failed.push(seed),
        }
        tried += 1;
    }
    assert_eq!(failed, [0; 0], "the seeds that failed");
    assert!(built > tried * 2 / 3, "only {built} of {tried} were built");
}
