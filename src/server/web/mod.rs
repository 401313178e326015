//! The live page.

use std::sync::Arc;

use axum::Router;

use super::Shared;

pub(super) fn router(shared: Arc<Shared>) -> Router {
    Router::new().with_state(shared)
}
