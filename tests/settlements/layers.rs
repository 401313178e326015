//! A module imports only from the rows above its own, as docs/architecture.md sets out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

const ROWS: [&[&str]; 11] = [
    &["base"],
    &["voxel", "grid"],
    &["game", "learn"],
    &["format", "site", "tick"],
    &["generate", "world", "audit"],
    &["catalogue"],
    &["plan"],
    &["view", "construct"],
    &["server", "pipeline"],
    &["experiment"],
    &["cli"],
];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] })
        .filter(|path| path.extension().is_some_and(|it| it == "rs"))
        .collect()
}

#[test]
fn imports_go_one_way() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let row = |module: &str| ROWS.iter().position(|row| row.contains(&module));
    for folder in fs::read_dir(&root).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
        let module = folder.file_name().unwrap().to_str().unwrap();
        let own = row(module).unwrap_or_else(|| panic!("`{module}` has no row"));
        for path in sources(&folder) {
            let text = fs::read_to_string(&path).unwrap();
            for rest in text
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"))
                .flat_map(|line| line.split("crate::").skip(1))
            {
                let used: String = rest.chars().take_while(|it| it.is_alphanumeric() || *it == '_').collect();
                // Going through the crate's root would hide which module is meant.
                assert!(
                    used == module || row(&used).is_some_and(|row| row < own),
                    "{} uses crate::{rest}",
                    path.display()
                );
            }
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty())
}

/// What a file takes from the module that `prefix` names, leaving out its comments and tests.
fn taken_from(path: &Path, prefix: &str) -> Vec<String> {
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
    let code: String = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let mut names = Vec::new();
    for rest in code.split(prefix).skip(1) {
        let items =
            if rest.starts_with('{') { rest.split(';').next().unwrap().split(',').collect() } else { vec![rest] };
        names.extend(items.into_iter().filter_map(|item| words(item).next()).map(String::from));
    }
    names
}

/// For each file or folder in a module, the others there that it uses.
fn uses_within(folder: &Path, module: &str) -> BTreeMap<String, BTreeSet<String>> {
    let mut children = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        if path.join("mod.rs").exists() {
            children.insert(name, (path.join("mod.rs"), sources(&path)));
        } else if name != "mod" && path.extension().is_some_and(|it| it == "rs") {
            children.insert(name, (path.clone(), vec![path]));
        }
    }
    let overview = fs::read_to_string(folder.join("mod.rs")).unwrap();
    let mut homes: BTreeMap<&str, &str> = BTreeMap::new();
    for export in overview.split(" use ").skip(1).map(|rest| rest.split(';').next().unwrap()) {
        if let Some((child, names)) = export.split_once("::").filter(|(child, _)| children.contains_key(*child)) {
            homes.extend(words(names).map(|name| (name, child)));
        }
    }
    homes.extend(children.keys().map(|child| (child.as_str(), child.as_str())));
    let mut uses = BTreeMap::new();
    for (child, (top, files)) in &children {
        let names = files.iter().flat_map(|file| taken_from(file, module)).chain(taken_from(top, "super::"));
        let others = names.filter_map(|name| homes.get(name.as_str()).copied()).filter(|other| other != child);
        uses.insert(child.clone(), others.map(String::from).collect());
    }
    uses
}

#[test]
fn the_files_of_a_module_make_no_circle() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for overview in sources(&root).iter().filter(|path| path.ends_with("mod.rs")) {
        let folder = overview.parent().unwrap();
        let path = folder.strip_prefix(&root).unwrap().iter().map(|part| format!("{}::", part.to_str().unwrap()));
        let mut uses = uses_within(folder, &format!("crate::{}", path.collect::<String>()));
        while let Some(leaf) = uses.keys().find(|it| uses[*it].iter().all(|other| !uses.contains_key(other))).cloned() {
            uses.remove(&leaf);
        }
        assert!(uses.is_empty(), "{} has a circle among {uses:?}", folder.display());
    }
}
