//! What all model files share: how a recipe finds one, and the stamp that it begins with.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Recipe;
use crate::base::source::Source;
use crate::base::{Error, Result, text};

/// The first of each format. A file claims a later one only if it holds what the first cannot.
const FIRST_VERSION: u32 = 1;

/// The first thing in every model file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Stamp {
    format: String,
    version: u32,
    /// With the recipe, it retrains the model.
    seed: u64,
}

impl Stamp {
    pub(super) fn new(format: &str, seed: u64) -> Self {
        Self { format: format.to_owned(), version: FIRST_VERSION, seed }
    }

    pub(super) fn of_version(self, version: u32) -> Self {
        Self { version, ..self }
    }

    /// Reads JSON whose stamp names this format, in its first version.
    pub(super) fn parse<T: DeserializeOwned>(format: &str, json: &str) -> Result<T> {
        Self::parse_up_to(format, FIRST_VERSION, json)
    }

    pub(super) fn parse_up_to<T: DeserializeOwned>(format: &str, latest: u32, json: &str) -> Result<T> {
        let stamp: Self =
            serde_json::from_str(json).map_err(|cause| Error::invalid(format!("not a model: {cause}")))?;
        if stamp.format != format {
            return Err(Error::invalid(format!("a `{}` file, where a `{format}` is needed", stamp.format)));
        }
        text::check_version("model", Some(stamp.version), latest)?;
        serde_json::from_str(json).map_err(|cause| Error::invalid(format!("the model is damaged: {cause}")))
    }
}

/// A recipe's `network`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum NetworkKind {
    #[default]
    Dense,
    Convolutional,
}

impl NetworkKind {
    /// Policies and GANs have had convolutions since this version of their formats.
    pub(super) const LATEST_VERSION: u32 = 2;

    pub(super) fn is_dense(&self) -> bool {
        *self == Self::Dense
    }

    #[cfg(feature = "train")]
    pub(super) fn stamp(self, format: &str, seed: u64) -> Stamp {
        Stamp {
            version: if self.is_dense() { FIRST_VERSION } else { Self::LATEST_VERSION },
            ..Stamp::new(format, seed)
        }
    }
}

/// The file that a recipe's `model` key names.
pub(super) fn model_source(recipe: &Recipe, model: Option<&str>) -> Result<Source> {
    let missing = "no `model` key; make one with `voxwright train RECIPE -o MODEL`, then add `--set model=MODEL`";
    recipe.find("model", model.ok_or_else(|| recipe.error(missing))?)
}
