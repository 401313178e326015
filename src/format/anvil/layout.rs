//! Where a save keeps each dimension.
//!
//! Since 26.1 that is `dimensions/NAMESPACE/NAME`. Before, the overworld was the save's own folder, with
//! the nether in `DIM-1` and the end in `DIM1`; Paper had those in the saves `NAME_nether` and `NAME_the_end`.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::tree::Tree;
use crate::base::{Error, Result};
use crate::game::translate::{full, short};

/// A dimension's id, with its namespace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dimension(String);

/// One of the game's own dimensions.
struct BuiltIn {
    name: &'static str,
    /// Its folder in a save, before `dimensions/`.
    old_folder: &'static str,
    /// The end of the name of the save that Paper keeps it in.
    paper_ending: &'static str,
}

const BUILT_IN: [BuiltIn; 3] = [
    BuiltIn { name: "overworld", old_folder: "", paper_ending: "" },
    BuiltIn { name: "the_nether", old_folder: "DIM-1", paper_ending: "_nether" },
    BuiltIn { name: "the_end", old_folder: "DIM1", paper_ending: "_the_end" },
];

impl Dimension {
    fn overworld() -> Self {
        Self(full("overworld"))
    }

    pub(crate) fn is_overworld(&self) -> bool {
        *self == Self::overworld()
    }

    pub(crate) fn is_nether_or_end(&self) -> bool {
        !self.is_overworld() && self.built_in().is_some()
    }

    pub(crate) fn is_known(&self) -> bool {
        self.built_in().is_some()
    }

    pub(crate) fn id(&self) -> &str {
        &self.0
    }

    /// Its namespace, and the name within that.
    pub(crate) fn parts(&self) -> (&str, &str) {
        self.0.split_once(':').unwrap_or(("minecraft", &self.0))
    }

    fn built_in(&self) -> Option<&'static BuiltIn> {
        BUILT_IN.iter().find(|known| known.name == short(&self.0))
    }
}

impl FromStr for Dimension {
    type Err = Error;

    fn from_str(given: &str) -> Result<Self> {
        let lower = given.trim().to_ascii_lowercase();
        let name = match short(&lower) {
            "nether" | "dim-1" => "the_nether",
            "end" | "dim1" => "the_end",
            name => name,
        };

        let is_word = |word: &str| {
            !word.trim_matches('.').is_empty()
                && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte))
        };
        let id = full(name);
        if !id.replacen(':', "/", 1).split('/').all(is_word) {
            return Err(Error::invalid(format!(
                "`{given}` is not a dimension; give overworld, nether, end or NAMESPACE:NAME"
            )));
        }
        Ok(Self(id))
    }
}

impl fmt::Display for Dimension {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(short(&self.0))
    }
}

pub(super) struct Layout {
    /// The folder with `level.dat`, where the game takes its lock.
    pub(super) root: PathBuf,
    /// The folder with `region`.
    pub(super) folder: PathBuf,
    pub(super) dimension: Dimension,
}

impl Layout {
    /// `given` is a save's folder, or that of one of its dimensions.
    pub(super) fn find(tree: &Tree, given: &Path, wanted: Option<&Dimension>) -> Result<Self> {
        let (root, own) = match enclosing(tree, given) {
            Some((root, own)) => (root, Some(own)),
            None => (given, None),
        };
        let present = dimensions(tree, root);

        let dimension = match (wanted, own, &present[..]) {
            (Some(wanted), Some(own), _) if *wanted != own => {
                return Err(Error::invalid(format!("{} is the dimension {own}, not {wanted}", given.display())));
            }
            (Some(wanted), ..) => wanted.clone(),
            (_, Some(own), _) => return Self::at(tree, root, given, own).ok_or_else(|| not_a_save(tree, given)),
            // Paper's save of the nether or the end.
            (.., [only]) if !tree.is_folder(&root.join("dimensions/minecraft/overworld")) => only.clone(),
            _ => Dimension::overworld(),
        };

        Self::of(tree, root, &dimension).ok_or_else(|| {
            if present.is_empty() {
                return not_a_save(tree, given);
            }
            let names: Vec<String> = present.iter().map(Dimension::to_string).collect();
            Error::io(
                given,
                format!("the dimension {dimension} has not been generated; --dimension takes {}", names.join(", ")),
            )
        })
    }

    fn at(tree: &Tree, root: &Path, folder: &Path, dimension: Dimension) -> Option<Self> {
        if !tree.is_folder(&folder.join("region")) {
            return None;
        }
        Some(Self { root: root.to_owned(), folder: folder.to_owned(), dimension })
    }

    fn of(tree: &Tree, root: &Path, dimension: &Dimension) -> Option<Self> {
        let at = |root: &Path, folder: PathBuf| Self::at(tree, root, &folder, dimension.clone());
        if let Some(layout) = at(root, root.join("dimensions").join(dimension.0.replacen(':', "/", 1))) {
            return Some(layout);
        }

        let BuiltIn { old_folder, paper_ending, .. } = dimension.built_in()?;
        let mut apart = root.as_os_str().to_owned();
        apart.push(paper_ending);
        // A server that has moved to Paper plays in the save apart, whatever is left in its first.
        let mut saves = [Path::new(&apart), root].into_iter();
        saves.find_map(|save| at(save, if old_folder.is_empty() { save.to_owned() } else { save.join(old_folder) }))
    }
}

/// The save that a dimension's own folder is in, and which dimension that is.
fn enclosing<'a>(tree: &Tree, folder: &'a Path) -> Option<(&'a Path, Dimension)> {
    if let Some(known) = BUILT_IN[1..].iter().find(|known| folder.ends_with(known.old_folder)) {
        return Some((folder.parent()?, Dimension(full(known.name))));
    }

    let all = folder.ancestors().skip(2).find(|above| above.ends_with("dimensions"))?;
    let parts: Vec<_> = folder.strip_prefix(all).ok()?.iter().map(|part| part.to_string_lossy()).collect();
    let is_save_itself = tree.is_file(&folder.join("level.dat")) && !tree.is_file(&all.with_file_name("level.dat"));
    if is_save_itself {
        return None;
    }
    Some((all.parent()?, Dimension(parts.join("/").replacen('/', ":", 1))))
}

/// The dimensions that a save has regions for.
fn dimensions(tree: &Tree, root: &Path) -> Vec<Dimension> {
    let mut all: Vec<Dimension> = BUILT_IN.iter().map(|known| Dimension(full(known.name))).collect();
    for namespace in tree.list(&root.join("dimensions")) {
        let named = tree
            .list(&root.join("dimensions").join(&namespace))
            .into_iter()
            .map(|name| Dimension(format!("{namespace}:{name}")));
        all.extend(named.filter(|dimension| dimension.built_in().is_none()));
    }
    all.retain(|dimension| Layout::of(tree, root, dimension).is_some());
    all
}

fn not_a_save(tree: &Tree, folder: &Path) -> Error {
    if tree.is_folder(&folder.join("db")) {
        return Error::io(folder, "a Bedrock world, which cannot be read; export a .mcstructure");
    }
    Error::io(folder, "not a save: it has no `region` folder")
}
