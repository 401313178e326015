//! Files of version 1 of each of our formats. Every later release must open them, to the same effect.

use std::fs;
use std::path::{Path, PathBuf};

use super::{build, refusal, report};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/research/fixtures").join(name)
}

const MODELS: [(&str, &str); 4] = [
    ("flat-maze", "pcgnn-v1.json"),
    ("maze", "pcgrl-v1.safetensors"),
    ("maze-nca", "nca-v1.safetensors"),
    ("crypt", "cppn2gan-v1.safetensors"),
];

#[test]
fn models_of_version_1_give_the_levels_that_they_gave() {
    for (recipe, model) in MODELS {
        let built = build(recipe, &[("model", fixture(model).to_str().unwrap())], 1).unwrap();
        let expected = fs::read_to_string(fixture(model).with_extension("txt")).unwrap();
        assert_eq!(built.layout.to_text(), expected.replace('\r', ""), "{model}");
    }
}

#[test]
fn a_damaged_or_newer_model_is_an_error_and_never_a_panic() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model");
    for (recipe, model) in MODELS {
        let whole = fs::read(fixture(model)).unwrap();
        let open = |bytes: &[u8]| {
            fs::write(&path, bytes).unwrap();
            build(recipe, &[("model", path.to_str().unwrap())], 1).err().map(|error| error.to_string())
        };
        assert!(open(&whole[..whole.len() / 2]).is_some() && open(&[]).is_some(), "{model}");
        let key = whole.windows(7).position(|window| window == b"version").unwrap();
        let mut newer = whole.clone();
        *newer[key..].iter_mut().find(|byte| **byte == b'1').unwrap() = b'9';
        assert!(open(&newer).unwrap().contains("version 9 is not known"), "{model}");
        for place in (0..whole.len().min(600)).step_by(23) {
            let mut bent = whole.clone();
            bent[place] ^= 5;
            assert!(open(&bent).is_none_or(|message| !message.is_empty()));
        }
    }
}

#[test]
#[cfg(feature = "train")]
fn a_checkpoint_of_version_1_resumes_and_belongs_to_its_settings() {
    let folder = tempfile::tempdir().unwrap();
    let checkpoint = folder.path().join("mine.checkpoint.safetensors");
    fs::copy(fixture("checkpoint-v1.safetensors"), &checkpoint).unwrap();
    let train = |seed: u8| {
        format!(
            "train maze --seed {seed} --set steps=30000 --set hidden=[2] --set discount=0.99 --set entropy=0.005 -o mine.safetensors"
        )
    };
    assert!(refusal(folder.path(), &train(2)).contains("another seed"));
    let resumed = report(folder.path(), &train(1));
    assert_eq!((&resumed["resumed_at_step"], &resumed["steps"]), (&16464.into(), &32928.into()));
    assert!(!checkpoint.exists());
}

#[test]
fn a_style_of_version_1_is_applied_and_a_bad_one_explained() {
    let built = build("maze", &[("style", fixture("level-style-v1.toml").to_str().unwrap())], 1).unwrap();
    let count = |name: &str| built.volume.blocks().filter(|(_, state)| state.name() == name).count();
    assert!(count("minecraft:oak_planks") > count("minecraft:bookshelf") && count("minecraft:bookshelf") > 0);
    assert_eq!((count("minecraft:emerald_block"), count("minecraft:gold_block")), (1, 1));

    let folder = tempfile::tempdir().unwrap();
    for (line, cause) in [
        ("solid = 'sand'", "does not fall"),
        ("solid = 'oak_slab'", "full cube"),
        ("solid = 'stone_brick'", "did you mean `stone_bricks`"),
        ("soild = 'stone'", "did you mean `solid`"),
        ("wall = { stone = 0 }", "weight above 0"),
    ] {
        fs::write(folder.path().join("mine.toml"), format!("[blocks]\n{line}")).unwrap();
        let message = refusal(folder.path(), "build maze --style mine.toml -o maze.schem");
        assert!(message.contains("mine.toml") && message.contains(cause), "{message}");
    }
    assert_eq!(report(folder.path(), "build maze --style stone --seed 1 -o maze.schem")["solvable"], true);
}
