//! The live page: the world as it changes, and a form to build in it.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Query, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{Html, IntoResponse, Json, Response};
use axum::routing::{get, post};
use axum::{Extension, Router};
use serde::Deserialize;
use serde_json::json;

use super::net::Caller;
use super::store::{Contents, SURFACE};
use super::workshop::{Order, Product};
use super::{Shared, net};
use crate::base::{Error, Result};
use crate::format::{self, WriteOptions, Written};
use crate::view::Picture;
use crate::view::page::{self, Overlays};
use crate::voxel::{Bounds, Pos, Volume};

/// The space between one build and the next.
const GAP: i32 = 12;
/// The first free height of the flat world.
const GROUND: i32 = SURFACE + 1;
const FORM_BYTES: usize = 64 << 10;
/// The header in which a download says, as JSON, what its format could not hold and which function a datapack has.
const NOTES: &str = "x-voxwright-notes";

pub(super) fn router(shared: Arc<Shared>) -> Router {
    Router::new()
        .route("/", get(index))
        .route("/api/world", get(world))
        .route("/api/survey", get(survey))
        .route("/api/build", post(build))
        .route("/api/undo", post(undo))
        .route("/api/download", post(download))
        .layer(DefaultBodyLimit::max(FORM_BYTES))
        .with_state(shared)
}

/// Runs slow work off the runtime's threads.
async fn answer<T: IntoResponse + Send + 'static>(
    caller: Caller,
    work: impl FnOnce(&Caller) -> Result<T> + Send + 'static,
) -> Response {
    match caller.in_turn(|caller| work(caller).map(T::into_response)).await {
        Ok(Ok(reply)) => reply,
        Ok(Err(error)) => net::failure(StatusCode::BAD_REQUEST, error.to_string()),
        Err(cause) => net::unfinished(&cause),
    }
}

async fn index(State(shared): State<Arc<Shared>>, Extension(caller): Extension<Caller>) -> Response {
    answer(caller, move |_| Ok(live_page(&shared))).await
}

fn live_page(shared: &Shared) -> Response {
    let builder = shared.workshop.builder.as_ref();
    let recipes = builder.map(|it| it.recipes()).unwrap_or_default();
    let styles = builder.map(|it| it.styles()).unwrap_or_default();
    let turf = page::describe(std::slice::from_ref(Contents::ground(SURFACE)), &shared.store.read().biome).pop();
    let page =
        page::document(json!({ "live": { "recipes": recipes, "styles": styles, "ground": GROUND, "turf": turf } }));
    // In another site's frame, its buttons could be clicked by trickery.
    ([(header::X_FRAME_OPTIONS, "DENY")], Html(page)).into_response()
}

/// What the page wants, and what it has. The boxes are written `X,Y,Z:X,Y,Z`; by default each is everything.
#[derive(Deserialize)]
struct Wanted {
    near: Option<String>,
    known: Option<String>,
    /// The revision at which it got what is `known`.
    #[serde(default)]
    since: u64,
}

fn optional_box(text: Option<&str>) -> Result<Option<Bounds>> {
    text.map(str::parse).transpose()
}

/// The sections that are near, less those that the page has as they are.
async fn world(
    State(shared): State<Arc<Shared>>,
    Extension(caller): Extension<Caller>,
    Query(wanted): Query<Wanted>,
) -> Response {
    answer(caller, move |_| {
        let near = optional_box(wanted.near.as_deref())?;
        let known = optional_box(wanted.known.as_deref())?;
        let is_in = |part: Option<Bounds>, key: Pos| part.is_none_or(|part| part.sections().contains(key));

        let contents = shared.store.read();
        let revision = contents.revision();
        let built = contents.built;
        let biome = contents.biome.clone();

        let mut keys = contents.changed_since(wanted.since);
        if known != near {
            keys.retain(|key| is_in(known, *key));
            keys.extend(contents.changed_since(0).into_iter().filter(|key| !is_in(known, *key)));
        }

        let mut changed = Volume::new(contents.written().data_version());
        for key in keys.into_iter().filter(|key| is_in(near, *key)) {
            changed.paste_part(contents.written(), Bounds::of_section(key), Pos::default());
            // A section that was emptied must still be sent.
            changed.section_mut(key);
        }
        for (pos, id) in contents.in_flight() {
            if changed.section(pos.section()).is_some() {
                changed.set(pos, &contents.written().palette()[id.index()]);
            }
        }
        drop(contents);

        let mut data = page::blocks(&changed, &biome)?;
        data["revision"] = revision.into();
        data["bounds"] = json!(built);
        Ok(Json(data))
    })
    .await
}

async fn survey(
    State(shared): State<Arc<Shared>>,
    Extension(caller): Extension<Caller>,
    Query(wanted): Query<Wanted>,
) -> Response {
    answer(caller, move |_| {
        let near = optional_box(wanted.near.as_deref())?.ok_or_else(|| Error::invalid("say what is `near`"))?;
        let contents = shared.store.read();
        page::survey(contents.written(), near, &contents.biome).map(Json)
    })
    .await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Form {
    recipe: String,
    /// Text, since JavaScript's numbers cannot hold every seed.
    seed: String,
    size: Option<String>,
    style: Option<String>,
    terrain: Option<String>,
    format: Option<String>,
}

impl Form {
    fn read(body: &[u8]) -> Result<(Order, Option<String>)> {
        let Self { recipe, seed, size, style, terrain, format } =
            serde_json::from_slice(body).map_err(Error::invalid)?;
        let seed = seed.trim().parse().map_err(|_| Error::invalid("the seed must be a whole number, 0 or more"))?;
        let [size, style, terrain] = [size, style, terrain].map(|field| field.filter(|text| !text.trim().is_empty()));
        Ok((Order { recipe, seed, size, style, terrain }, format))
    }
}

fn generate(shared: &Shared, order: &Order, caller: &Caller) -> Result<Product> {
    shared.workshop.generate(order, || shared.is_stopping() || caller.has_left())
}

fn overlays(product: &Product) -> Overlays<'_> {
    let Product { path, steps, level, biome, .. } = product;
    Overlays { path, steps, level: *level, biome, ..Overlays::default() }
}

/// Builds beside what is there already, so that nothing is overwritten.
async fn build(State(shared): State<Arc<Shared>>, Extension(caller): Extension<Caller>, body: Bytes) -> Response {
    answer(caller, move |caller| {
        let product = generate(&shared, &Form::read(&body)?.0, caller)?;
        let volume = &product.volume;
        // A few layers of ground of its own sink into the flat world's.
        let y = if volume.metadata().spawn.is_some_and(|spawn| spawn.y == GROUND) { 0 } else { GROUND };
        let corner = match shared.store.read().built {
            Some(built) => Pos::new(built.max.x + GAP, y, built.min.z),
            None => Pos::new(0, y, 0),
        };
        let bounds = shared.workshop.place(&shared.store, volume, corner)?;

        let spawn = volume.metadata().spawn.map(|spawn| spawn + bounds.min);
        let moved_by = bounds.min - volume.bounds().unwrap_or(bounds).min;
        let overlays = Overlays { findings: page::findings(volume), ..overlays(&product) }.to_json(moved_by);
        Ok(Json(json!({ "name": volume.metadata().name, "bounds": bounds, "spawn": spawn, "overlays": overlays })))
    })
    .await
}

async fn undo(State(shared): State<Arc<Shared>>, Extension(caller): Extension<Caller>) -> Response {
    answer(caller, move |_| shared.workshop.undo(&shared.store).map(|()| Json(json!({})))).await
}

async fn download(State(shared): State<Arc<Shared>>, Extension(caller): Extension<Caller>, body: Bytes) -> Response {
    answer(caller, move |caller| {
        let (order, format) = Form::read(&body)?;
        let product = generate(&shared, &order, caller)?;
        let volume = &product.volume;
        let overlays = overlays(&product);
        let (bytes, Written { losses, function, .. }) = match format.as_deref().unwrap_or("schem") {
            "png" => (overlays.on(Picture::default()).png(volume)?, Written::default()),
            "html" => {
                let page = page::standalone(volume, Overlays { findings: page::findings(volume), ..overlays })?;
                (page.into_bytes(), Written::default())
            }
            name => {
                let stem = format!("{}-{}", order.recipe, order.seed);
                format::encode_and_tell(volume, name.parse()?, &stem, &WriteOptions::default())?
            }
        };

        let notes = json!({ "losses": losses, "function": function.map(|function| function.id) });
        let notes = HeaderValue::try_from(notes.to_string()).map_err(Error::impossible)?;
        Ok(([(header::CONTENT_TYPE, "application/octet-stream")], [(NOTES, notes)], bytes))
    })
    .await
}
