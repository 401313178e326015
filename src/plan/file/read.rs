//! Reading a plan or a sketch.

use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use super::drawn::{Drawn, MOST_FEATURES, Subject, sum_of_text};
use super::header::{Header, MEMBER};
use crate::base::{Error, Result, files, text};
use crate::generate::Size;
use crate::site::Point;

const MOST_BYTES: u64 = 64 << 20;
/// In blocks, of all lines and edges together.
const MOST_LENGTH: f64 = 4_000_000.0;
/// In columns, of the boxes around all polygons together.
const MOST_AREA: usize = 1 << 25;

/// A plan that voxwright wrote, which is built as it stands, or a sketch, which the planner completes.
///
/// ```
/// use voxwright::plan::{Origin, PlanFile};
/// use voxwright::{Build, generate::Recipe};
///
/// let sketch = PlanFile::parse(
///     r#"{ "type": "Feature", "properties": { "kind": "street", "name": "Rope Walk" },
///          "geometry": { "type": "LineString", "coordinates": [[0, 40], [79, 36]] } }"#,
/// )?;
/// let build = Build::new(Recipe::open("town")?).size("80x80".parse()?).with_plan(sketch);
/// let plan = build.plan(&build.survey()?)?;
/// assert_eq!((plan.streets()[0].name.as_deref(), plan.streets()[0].origin), (Some("Rope Walk"), Origin::Given));
/// # Ok::<(), voxwright::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PlanFile {
    /// `None` for a sketch.
    pub(in crate::plan) header: Option<Header>,
    pub(in crate::plan) features: Arc<[Drawn]>,
    /// What errors call it.
    pub(in crate::plan) name: String,
    digest: u64,
}

impl PlanFile {
    /// Reads a `.geojson` file of up to 64 MB.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = files::read(path, MOST_BYTES)?;
        let file =
            text::decode(&bytes).and_then(|text| Self::parse(&text)).map_err(|error| error.within(path.display()))?;
        Ok(Self { name: path.display().to_string(), ..file })
    }

    /// Reads GeoJSON text.
    pub fn parse(text: &str) -> Result<Self> {
        if text.len() as u64 > MOST_BYTES {
            return Err(Error::too_large(format!("a plan may have {} MB", MOST_BYTES >> 20)));
        }
        let json = serde_json::from_str(text).map_err(|cause| Error::invalid(format!("it is not JSON: {cause}")))?;
        Self::from_geojson(&json)
    }

    /// Reads a FeatureCollection, or one Feature.
    pub fn from_geojson(json: &Value) -> Result<Self> {
        let listed = match (&json["features"], json["type"].as_str()) {
            (Value::Array(features), _) => features.as_slice(),
            (_, Some("Feature")) => std::slice::from_ref(json),
            _ => return Err(Error::invalid("it is no GeoJSON FeatureCollection: it has no list of `features`")),
        };
        let header = if json[MEMBER].is_null() { None } else { Some(Header::read(&json[MEMBER])?) };

        let mut features = Vec::new();
        for (index, feature) in listed.iter().enumerate() {
            features.extend(Drawn::read(feature, index + 1, MOST_FEATURES - features.len())?);
        }
        check_size(&features)?;

        let digest = sum_of_text(&json.to_string());
        Ok(Self { header, features: features.into(), name: "the plan".to_owned(), digest })
    }

    /// Whether the planner is to complete it, since voxwright did not write it.
    pub fn is_sketch(&self) -> bool {
        self.header.is_none()
    }

    /// The seed that a plan of ours was made with.
    pub fn seed(&self) -> Option<u64> {
        self.header.as_ref()?.seed()
    }

    /// The width and depth of the site that a plan of ours was made for.
    pub(crate) fn size(&self) -> Option<Size> {
        let [min, max] = self.header.as_ref()?.site?;
        format!("{}x{}", u64::from(max.x.abs_diff(min.x)) + 1, u64::from(max.z.abs_diff(min.z)) + 1).parse().ok()
    }

    /// Tells it from any other plan.
    pub(crate) fn digest(&self) -> String {
        format!("{:016x}", self.digest)
    }

    /// Whether anything but an area to keep out of is drawn within `reach` of a column.
    pub(in crate::plan) fn is_drawn_near(&self, point: Point, reach: f32) -> bool {
        let mut built = self.features.iter().filter(|drawn| drawn.subject != Subject::KeepOut);
        built.any(|drawn| drawn.extent().nearest(point).distance(point) < reach)
    }

    pub(in crate::plan) fn all(&self, subject: Subject) -> impl Iterator<Item = &Drawn> {
        self.features.iter().filter(move |it| it.subject == subject)
    }
}

fn check_size(features: &[Drawn]) -> Result<()> {
    let length: f64 = features.iter().map(|it| it.geometry.length()).sum();
    if length > MOST_LENGTH {
        return Err(Error::too_large(format!(
            "its lines and edges are {length:.0} blocks long in all, and the limit is {MOST_LENGTH}; \
             a plan's coordinates are x and z in blocks"
        )));
    }

    let filled =
        features.iter().filter(|it| !matches!(it.subject, Subject::District | Subject::Street | Subject::Wall));
    let area = filled.fold(0, |sum: usize, it| sum.saturating_add(it.extent().area()));
    if area > MOST_AREA {
        return Err(Error::too_large(format!("its polygons span {area} columns in all, and the limit is {MOST_AREA}")));
    }
    Ok(())
}
