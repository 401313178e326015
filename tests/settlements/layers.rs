//! A module imports only from the rows above its own, as docs/architecture.md sets out.

use std::fs;
use std::path::{Path, PathBuf};

const ROWS: [&[&str]; 11] = [
    &["base"],
    &["voxel", "grid"],
    &["game", "learn"],
    &["format", "site"],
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
