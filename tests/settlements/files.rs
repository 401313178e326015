//! Recipes, styles and grids as people save them, and as earlier releases did.

use std::fs;

use crate::{failure, report};

#[test]
fn files_of_format_version_1_still_open() {
    let (folder, fixtures) =
        (tempfile::tempdir().unwrap(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/settlements/fixtures"));
    for file in fs::read_dir(fixtures).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let town = report(folder.path(), "build town-v1.toml --style style-v1.toml --size 90x90 --seed 1");
    assert!(town["style"] == "style-v1" && town["buildings"].as_array().unwrap().len() > 5);
    assert_eq!(report(folder.path(), "build walled-v1.toml --seed 1 --set count.houses=12")["houses"], 12);
}

#[test]
fn encoding_line_ends_and_letter_case_change_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let line = "build town.toml --style timber.toml --size 60x60 --seed 1 -o town.schem";
    for name in ["town", "timber"] {
        report(folder, &format!("init {name}"));
    }
    report(folder, line);
    let clean = fs::read(folder.join("town.schem")).unwrap();
    for name in ["town.toml", "timber.toml"] {
        let text = fs::read_to_string(folder.join(name))
            .unwrap()
            .replace("\"spruce_planks\"", "\" Minecraft:Spruce_Planks \"");
        let bytes = format!("\u{FEFF}{}", text.replace('\n', "  \r\n"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>();
        fs::write(folder.join(name), bytes).unwrap();
    }
    report(folder, line);
    assert!(fs::read(folder.join("town.schem")).unwrap() == clean);
}

#[test]
fn mistakes_get_the_file_the_line_and_a_suggestion() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (name, right, wrong, line, hint) in [
        ("timber", "\"glass_pane\"", "\"glas_pane\"", "build town --style timber.toml", "did you mean `glass_pane`?"),
        ("stone", "chimney =", "chimny =", "build town --style stone.toml", "did you mean `chimney`?"),
        ("town", "tile_size =", "tile_sise =", "build town.toml", "did you mean `tile_size`?"),
    ] {
        report(folder, &format!("init {name}"));
        let path = folder.join(format!("{name}.toml"));
        let text = fs::read_to_string(&path).unwrap().replace(right, wrong);
        fs::write(&path, &text).unwrap();
        let number = 1 + text.lines().position(|line| line.contains(wrong)).unwrap();
        let message = failure(folder, line, 1);
        assert!(message.contains(&format!("{name}.toml: line {number}:")) && message.contains(hint), "{message}");
    }
    assert!(failure(folder, "build twon", 1).contains("did you mean `town`?"));
    assert!(failure(folder, "init town", 1).contains("there already"));
}
