//! The live page: the world as it changes, and a form to build in it.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Query, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{Html, IntoResponse, Json, Response};
use axum::routing::{get, post};
use axum::{Extension, Router};
use serde::Deserialize;
use serde_json::{Value, json};

use super::net::Caller;
use super::store::{Contents, SURFACE};
use super::workshop::{Order, Product};
use super::{Shared, net};
use crate::base::{Error, ErrorKind, Result, Silent};
use crate::format::{self, WriteOptions, Written};
use crate::view::page::{self, Overlays, Palette};
use crate::view::{Drawing, Looks, Medium, Picture};
use crate::voxel::{Bounds, Pos};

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
        Ok(Err(error)) if error.kind() == ErrorKind::Refused => net::failure(StatusCode::CONFLICT, error.to_string()),
        Ok(Err(error)) => net::failure(StatusCode::BAD_REQUEST, error.to_string()),
        Err(cause) => net::unfinished(&cause),
    }
}

async fn index(State(shared): State<Arc<Shared>>, Extension(caller): Extension<Caller>) -> Response {
    answer(caller, move |_| live_page(&shared)).await
}

fn looks(shared: &Shared, contents: &Contents) -> Looks {
    Looks::new(&contents.biome, shared.pack.clone())
}

fn live_page(shared: &Shared) -> Result<Response> {
    let offers = shared.workshop.builder.as_ref().map(|builder| builder.offers()).unwrap_or_default();
    let looks = looks(shared, &shared.store.read());
    let turf = Palette::of(std::slice::from_ref(Contents::ground(SURFACE)), &Default::default(), &looks)?;
    let page = page::document(json!({ "live": { "offers": offers, "ground": GROUND, "turf": turf } }), &looks);
    // In another site's frame, its buttons could be clicked by trickery.
    Ok(([(header::X_FRAME_OPTIONS, "DENY")], Html(page)).into_response())
}

/// What the page wants, and what it has. The boxes are written `X,Y,Z:X,Y,Z`; by default each is everything.
#[derive(Deserialize)]
struct Wanted {
    near: Option<String>,
    known: Option<String>,
    /// The revision at which it got what is `known`.
    #[serde(default)]
    since: u64,
    /// The run of the server that it got that from.
    run: Option<u32>,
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
        let is_current = wanted.run.is_none_or(|run| run == shared.run);
        let known = optional_box(wanted.known.as_deref())?;
        let orders: Vec<Value> = shared.workshop.orders().iter().map(order_json).collect();
        let is_in = |part: Option<Bounds>, key: Pos| part.is_none_or(|part| part.sections().contains(key));

        let contents = shared.store.read();
        let revision = contents.revision();
        let standing = contents.standing();
        let looks = looks(&shared, &contents);

        let mut keys = contents.changed_since(if is_current { wanted.since } else { 0 });
        if known != near {
            keys.retain(|key| is_in(known, *key));
            keys.extend(contents.changed_since(0).into_iter().filter(|key| !is_in(known, *key)));
        }

        let changed = contents.shown(keys.into_iter().filter(|key| is_in(near, *key)));
        drop(contents);

        let mut data = page::blocks(&changed, &looks)?;
        data["revision"] = revision.into();
        data["bounds"] = json!(standing);
        data["run"] = shared.run.into();
        data["orders"] = orders.into();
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
        let entrances = shared.workshop.entrances();
        let contents = shared.store.read();
        page::survey(contents.written(), contents.standing(), near, &entrances, &looks(&shared, &contents)).map(Json)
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

/// As the form would send it.
fn order_json(Order { recipe, seed, size, style, terrain }: &Order) -> Value {
    json!({ "recipe": recipe, "seed": seed.to_string(), "size": size, "style": style, "terrain": terrain })
}

fn overlays<'a>(product: &'a Product, order: &Order) -> Overlays<'a> {
    let Product { path, steps, level, biome, entrances, .. } = product;
    let (seed, entrances) = (Some(order.seed), entrances.clone());
    Overlays { path, steps, level: *level, biome, seed, entrances, is_generated: true, ..Overlays::default() }
}

/// Builds beside what is there already, so that nothing is overwritten.
async fn build(State(shared): State<Arc<Shared>>, Extension(caller): Extension<Caller>, body: Bytes) -> Response {
    answer(caller, move |caller| {
        let (order, _) = Form::read(&body)?;
        let product = generate(&shared, &order, caller)?;
        let volume = &product.volume;
        // A few layers of ground of its own sink into the flat world's.
        let y = if volume.metadata().spawn.is_some_and(|spawn| spawn.y == GROUND) { 0 } else { GROUND };
        let corner = match shared.store.read().standing() {
            Some(built) => Pos::new(built.max.x + GAP, y, built.min.z),
            None => Pos::new(0, y, 0),
        };
        let bounds = shared.workshop.place(&shared.store, &order, &product, corner)?;

        let spawn = volume.metadata().spawn.map(|spawn| spawn + bounds.min);
        let moved_by = bounds.min - volume.bounds().unwrap_or(bounds).min;
        let overlays = Overlays { findings: page::findings(volume), ..overlays(&product, &order) };
        let looks = looks(&shared, &shared.store.read());
        Ok(Json(json!({
            "name": volume.metadata().name, "bounds": bounds, "spawn": spawn, "order": order_json(&order),
            "overlays": overlays.to_json(moved_by, &looks)?,
        })))
    })
    .await
}

#[derive(Deserialize)]
struct Undoing {
    #[serde(default)]
    force: bool,
}

async fn undo(
    State(shared): State<Arc<Shared>>,
    Extension(caller): Extension<Caller>,
    Query(Undoing { force }): Query<Undoing>,
) -> Response {
    answer(caller, move |_| shared.workshop.undo(&shared.store, force).map(|()| Json(json!({})))).await
}

async fn download(State(shared): State<Arc<Shared>>, Extension(caller): Extension<Caller>, body: Bytes) -> Response {
    answer(caller, move |caller| {
        let (order, format) = Form::read(&body)?;
        let product = generate(&shared, &order, caller)?;
        let volume = &product.volume;
        let format = format.as_deref().unwrap_or("schem");
        let medium = format.parse().ok().filter(|medium| *medium != Medium::Glb || shared.pack.is_some());
        let (bytes, Written { losses, function, .. }) = match medium {
            Some(medium) => {
                let mut picture = Picture::default();
                if let Some(pack) = &shared.pack {
                    picture = picture.pack(pack.clone());
                }
                let drawing = Drawing::new(picture);
                let written = Written { losses: drawing.lacking(&[volume])?, ..Written::default() };
                (drawing.with_overlays(volume, overlays(&product, &order), medium, &Silent)?, written)
            }
            None => {
                let stem = format!("{}-{}", order.recipe, order.seed);
                format::encode_and_tell(volume, format.parse()?, &stem, &WriteOptions::default())?
            }
        };

        let notes = json!({ "losses": losses, "function": function.map(|function| function.id) });
        let notes = HeaderValue::try_from(notes.to_string()).map_err(Error::impossible)?;
        Ok(([(header::CONTENT_TYPE, "application/octet-stream")], [(NOTES, notes)], bytes))
    })
    .await
}
