//! Bedrock Edition's blocks, block entities and entities, to and from the default Java release.

mod states;
mod stored;

pub(crate) use states::{BLOCK_VERSION, from_java, to_java};
pub(crate) use stored::{block_entity_from_java, block_entity_to_java, entity_from_java, entity_to_java};
