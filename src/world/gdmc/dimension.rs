//! Making sure of the dimension. The mod compares names without their namespace, and takes one that it does not know
//! for the overworld, without a word.

use super::Client;
use crate::base::{Error, ErrorKind, Result, Silent};
use crate::format::anvil::Dimension;
use crate::game::translate::since;

/// How a request names a dimension.
pub(super) fn parameter(dimension: &Dimension) -> String {
    dimension.parts().1.to_owned()
}

impl Client {
    /// Asks the game where our requests arrive, and fails unless that is `dimension`.
    pub(super) fn confirm(&self, dimension: &Dimension) -> Result<()> {
        let refusal = |cause: &str| Error::new(ErrorKind::Refused, format!("the dimension {dimension} {cause}"));

        // A bare name may stand for a data pack's dimension of that name, as it does for the mod.
        let test = match dimension.parts() {
            ("minecraft", _) => "execute unless dimension minecraft:overworld".to_owned(),
            _ => format!("execute if dimension {}", dimension.id()),
        };
        let outcomes = self.caller.once(|| self.http.outcomes("POST /command", &test, 1, &Silent))?;
        if outcomes[0].has_passed() {
            return Ok(());
        }

        let reason = outcomes[0].message.as_deref().unwrap_or_default();
        if reason.starts_with("Unknown dimension") {
            return Err(refusal("is not on this server"));
        }
        if reason.starts_with("Test failed") {
            return Err(refusal("is not on this server, or another has its name; its blocks would go elsewhere"));
        }

        // Every server has the nether and the end, even one that cannot say so.
        if dimension.is_known() {
            Ok(())
        } else if self.version.data_version() < since::WORLD_TESTS {
            Err(refusal("cannot be confirmed before Minecraft 1.19.4, and its blocks might go to the overworld"))
        } else {
            Err(refusal(&format!("cannot be confirmed, and its blocks might go to the overworld: {reason}")))
        }
    }
}
