//! Files of each version of each of our formats. Every later release must open them, to the same effect.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::read::{ZlibDecoder, ZlibEncoder};
use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};
use voxwright::Build;

use super::mutation::mutate;
use super::{build, recipe, refusal, report};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/learning/fixtures").join(name)
}

const MODELS: [(&str, &str); 7] = [
    ("flat-maze", "pcgnn-v1.json"),
    ("maze", "pcgrl-v1.safetensors"),
    ("maze-nca", "nca-v1.safetensors"),
    ("crypt", "cppn2gan-v1.safetensors"),
    ("maze", "pcgrl-v2.safetensors"),
    ("crypt", "cppn2gan-v2.safetensors"),
    ("maze-doors-nca", "nca-v2.safetensors"),
];

#[test]
fn stored_models_give_the_levels_that_they_gave() {
    for (recipe, model) in MODELS.into_iter().chain([("town-layout", "pcgnn-v1-senses.json")]) {
        let path = fixture(model);
        let mut settings = vec![("model", path.to_str().unwrap())];
        // This level would be mostly the repair's, which may change.
        if model == "nca-v2.safetensors" {
            settings.push(("repair", "false"));
        }
        let built = build(recipe, &settings, 1).unwrap();
        let expected = fs::read_to_string(fixture(model).with_extension("txt")).unwrap();
        assert_eq!(built.layout.to_text(), expected.replace('\r', ""), "{model}");
    }
}

#[test]
fn a_damaged_or_newer_model_is_an_error() {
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
        *newer[key..].iter_mut().find(|byte| byte.is_ascii_digit()).unwrap() = b'9';
        assert!(open(&newer).unwrap().contains("version 9 is not known"), "{model}");
    }
}

/// A model file with its header or its appendix replaced by `change` of it, and all lengths still right.
fn repacked(whole: &[u8], appendix: bool, change: &mut dyn FnMut(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let mut metadata = SafeTensors::read_metadata(whole).unwrap().1.metadata().clone().unwrap();
    let (file, mut packed) = (SafeTensors::deserialize(whole).unwrap(), Vec::new());
    let mut tensors: BTreeMap<_, _> = file.tensors().into_iter().collect();
    if appendix {
        let mut text = Vec::new();
        ZlibDecoder::new(tensors["appendix.zlib"].data()).read_to_end(&mut text).unwrap();
        ZlibEncoder::new(&change(&text)[..], Compression::fast()).read_to_end(&mut packed).unwrap();
        tensors.insert("appendix.zlib".into(), TensorView::new(Dtype::U8, vec![packed.len()], &packed).unwrap());
    } else {
        let header = String::from_utf8_lossy(&change(metadata["voxwright"].as_bytes())).into_owned();
        metadata.insert("voxwright".into(), header);
    }
    safetensors::serialize(tensors, &Some(metadata)).unwrap()
}

#[test]
fn mutated_models_are_built_from_or_refused() {
    let whole = MODELS.map(|(_, model)| fs::read(fixture(model)).unwrap());
    // A model, and whether its appendix, its header or the file itself is mutated.
    let cases = [
        (0, None),
        (1, None),
        (1, Some(false)),
        (2, None),
        (2, Some(false)),
        (3, None),
        (3, Some(false)),
        (3, Some(true)),
        (4, None),
        (4, Some(false)),
        (5, None),
        (5, Some(false)),
        (6, None),
        (6, Some(false)),
    ];
    let seeds = cases.map(|(model, appendix)| {
        let mut seed = whole[model].clone();
        if let Some(appendix) = appendix {
            repacked(&whole[model], appendix, &mut |part| {
                seed = part.to_vec();
                Vec::new()
            });
        }
        seed
    });
    let folder = tempfile::tempdir().unwrap();
    let (path, mut outcomes) = (folder.path().join("model"), [0; 2]);
    mutate(&seeds, 800, |case, bytes| {
        let (model, appendix) = cases[case];
        let bytes =
            appendix.map_or(bytes.to_vec(), |appendix| repacked(&whole[model], appendix, &mut |_| bytes.to_vec()));
        fs::write(&path, bytes).unwrap();
        let recipe = recipe(MODELS[model].0, &[("model", path.to_str().unwrap())]);
        let size = ["6x6", "3x4x3", "4x4x4", "27x17", "3x4x3", "27x17", "3x4x3"][model].parse().unwrap();
        outcomes[usize::from(Build::new(recipe).size(size).run().is_ok())] += 1;
    });
    assert!(outcomes[0] > 100 && outcomes[1] > 100, "refused and built: {outcomes:?}");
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
