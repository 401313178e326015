//! What a picture shows, and from where.

use std::ops::Range;
use std::path::Path;

use super::appearance::Looks;
use super::faces::Scenery;
use super::image::{Image, contact_sheet};
use super::lens::{self, Lens};
use super::pack::Pack;
use super::painter::{Painter, SAMPLES};
use super::parallel::Parallel;
use super::perspective::{Perspective, SIGHT};
use super::route::Route;
use super::tint::Tint;
use super::vectors::{Vector, dot, middle, vector};
use super::{crop, street};
use crate::audit::lamplight;
use crate::base::{Error, Result, files};
use crate::tick::as_seen;
use crate::voxel::{Bounds, Pos, Volume};

/// Where a picture is seen from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is the corner of its name")]
pub enum Viewpoint {
    #[default]
    SouthEast,
    SouthWest,
    NorthWest,
    NorthEast,
    /// Straight down, with north at the top.
    Top,
    /// As a player sees it, under a sky. See [`Picture::standing_at`] and [`Picture::looking_at`].
    Street,
}

/// How to draw a build.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    viewpoint: Viewpoint,
    cut: Option<i32>,
    pub(super) width: Option<u32>,
    path: Vec<Pos>,
    shell: Option<Bounds>,
    feet: Option<Pos>,
    target: Option<Pos>,
    pub(super) tint: Option<Tint>,
    pub(super) pack: Option<Pack>,
    is_night: bool,
    pub(super) is_whole: bool,
    in_layers: bool,
    /// For a film or a sheet, whose frame does not follow what is in it.
    stage: Option<Stage>,
}

#[derive(Clone, Debug)]
struct Stage {
    /// What is drawn.
    bounds: Bounds,
    /// Where anything ever is, from the lowest corner of that.
    boxes: Vec<Bounds>,
    /// How far that reaches across the picture and down it.
    span: [Range<f32>; 2],
    /// Degrees of a turntable.
    turn: f32,
}

impl Stage {
    fn pivot(&self) -> Vector {
        vector(self.bounds.size()).map(|side| side / 2.0)
    }
}

const WIDTHS: Range<u32> = 16..8193;
const TALLEST: f32 = 8192.0;
const STREET_WIDTH: u32 = 1440;
const SHEET_WIDTH: u32 = 1800;
const MOST_LAYERS: i32 = 64;
/// The blocks of ground that are kept below the lowest land.
const GROUND_DEPTH: i32 = 3;
const ELEVATION: f32 = 33.0;
/// A level is seen more from above, and not along the diagonal, where its cells would line up.
const LEVEL_ELEVATION: f32 = 50.0;
const LEVEL_TURN: f32 = -20.0;
/// The sun stands this many degrees round from the viewer, so that one of the two sides is in shade.
const SUN_TURN: f32 = -68.0;

impl Picture {
    /// Draws from this side.
    pub fn viewpoint(self, viewpoint: Viewpoint) -> Self {
        Self { viewpoint, ..self }
    }

    /// Draws from the street, with the viewer's feet here. By default they are near the build's spawn.
    pub fn standing_at(self, feet: Pos) -> Self {
        Self { feet: Some(feet), viewpoint: Viewpoint::Street, ..self }
    }

    /// Draws from the street, towards this block. By default the viewer turns to where there is most to see.
    pub fn looking_at(self, target: Pos) -> Self {
        Self { target: Some(target), viewpoint: Viewpoint::Street, ..self }
    }

    /// Leaves out the blocks above this y.
    pub fn cut(self, y: i32) -> Self {
        Self { cut: Some(y), ..self }
    }

    /// The width in pixels, from 16 to 8192. By default it follows the size of the build.
    pub fn width(self, pixels: u32) -> Self {
        Self { width: Some(pixels), ..self }
    }

    /// Draws a line through these cells, such as a maze's path, from green at its start to red at its end.
    pub fn path(self, path: Vec<Pos>) -> Self {
        Self { path, ..self }
    }

    /// Draws only the level in this box, without its roof and its nearer walls, and with its glass frosted.
    pub fn cut_away(self, shell: Bounds) -> Self {
        Self { shell: Some(shell), ..self }
    }

    /// Colours grass, leaves and water as in this biome, such as `savanna`.
    pub fn biome(self, biome: &str) -> Self {
        Self { tint: Some(Tint::of(biome)), ..self }
    }

    /// Draws blocks with this pack's models and textures. Those that it [lacks](Pack::lacking) keep our own look.
    pub fn pack(self, pack: Pack) -> Self {
        Self { pack: Some(pack), ..self }
    }

    /// Draws by moonlight, with the light that lamps give in the game.
    pub fn night(self, is_night: bool) -> Self {
        Self { is_night, ..self }
    }

    /// Keeps the ground down to its lowest layer. By default it ends a little below the surface.
    pub fn whole(self, is_whole: bool) -> Self {
        Self { is_whole, ..self }
    }

    /// Draws a sheet with each layer on the one below it, labelled with its y. There may be up to 64.
    pub fn layers(self, in_layers: bool) -> Self {
        Self { in_layers, ..self }
    }

    /// The bytes of a PNG file. Except from the street, the background is clear.
    pub fn png(&self, volume: &Volume) -> Result<Vec<u8>> {
        self.draw(volume)?.png()
    }

    /// Writes a PNG file, with the care that [`crate::format::write`] takes of one that is there.
    pub fn save(&self, volume: &Volume, path: impl AsRef<Path>) -> Result<()> {
        files::replace(path.as_ref(), &self.png(volume)?)
    }

    pub(super) fn looks(&self) -> Looks {
        Looks { tint: self.tint.unwrap_or_default(), pack: self.pack.clone() }
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.width.is_some_and(|width| !WIDTHS.contains(&width)) {
            let (least, most) = (WIDTHS.start, WIDTHS.end - 1);
            return Err(Error::invalid(format!("a picture's width must be from {least} to {most}")));
        }
        Ok(())
    }

    /// A picture that draws each of these volumes with one camera, which sees them all.
    pub(super) fn fixed_on<V: AsRef<Volume>>(mut self, volumes: &[V]) -> Result<Self> {
        if self.in_layers {
            return Err(Error::invalid("layers cannot be drawn in a film or a sheet"));
        }

        let mut filled = Vec::new();
        for volume in volumes {
            let volume = as_seen(volume.as_ref());
            if let Some(bounds) = volume.bounds_where(|state| !state.is_air()) {
                filled.push((volume, bounds));
            }
        }
        let whole = filled.iter().map(|(_, bounds)| *bounds).reduce(Bounds::union);
        let whole = whole.ok_or_else(|| Error::invalid("there are no blocks to draw"))?.checked()?;

        if self.viewpoint == Viewpoint::Street {
            let fullest = filled.iter().map(|(volume, _)| volume).max_by_key(|volume| volume.block_count());
            return fullest.map_or(Ok(self.clone()), |volume| self.fixed_in_the_street(volume, whole));
        }

        // Ground is trimmed only as far as every volume allows.
        let mut bounds = self.shown(&filled[0].0, whole)?;
        for (volume, _) in &filled[1..] {
            bounds = bounds.union(self.shown(volume, whole)?);
        }
        let mut boxes = Vec::new();
        for (volume, own) in &filled {
            let sections = volume.filled_sections().filter_map(|(key, _)| Bounds::of_section(key).intersection(*own));
            boxes.extend(sections.filter_map(|part| part.intersection(bounds)).map(|part| part.moved(-bounds.min)));
        }
        boxes.extend(self.path_boxes(bounds));
        boxes.sort_unstable_by_key(|part| (part.min, part.max));
        boxes.dedup();

        let [bearing, elevation] = self.angles();
        self.stage = Some(Stage { bounds, span: Parallel::span(bearing, elevation, &boxes), boxes, turn: 0.0 });
        Ok(self)
    }

    /// Settles where the viewer stands and looks, which would otherwise be chosen anew for each frame.
    fn fixed_in_the_street(&self, volume: &Volume, whole: Bounds) -> Result<Self> {
        let (scenery, eye, [bearing, elevation]) = self.street_view(volume, whole)?;
        let backwards = lens::axes(bearing, elevation)[2];
        let block = |ahead: f32| {
            scenery.bounds.min + Pos::from([0, 1, 2].map(|it| (eye[it] - backwards[it] * ahead).floor() as i32))
        };
        Ok(self.clone().standing_at(block(0.0).up(-1)).looking_at(block(100.0)))
    }

    /// As [`Self::fixed_on`], with room for a volume to turn round in this many steps.
    pub(super) fn on_a_turntable(mut self, volume: &Volume, steps: u32) -> Result<Self> {
        if self.viewpoint == Viewpoint::Street {
            return Err(Error::invalid("a turntable is not seen from the street"));
        }
        // A level's walls face the viewer in turn, so all four go with its roof.
        if let Some(shell) = &mut self.shell
            && shell.size().x.min(shell.size().z) > 2
        {
            *shell = shell.grown(Pos::new(-1, 0, -1));
            self.viewpoint = if self.viewpoint == Viewpoint::Top { Viewpoint::Top } else { Viewpoint::SouthEast };
            shell.max = shell.max + if self.viewpoint == Viewpoint::Top { Pos::default() } else { Pos::new(1, 0, 1) };
        }

        let mut picture = self.fixed_on(&[volume])?;
        let [bearing, elevation] = picture.angles();
        let Some(stage) = &mut picture.stage else { return Ok(picture) };
        let (pivot, first) = (stage.pivot(), lens::axes(bearing, elevation));
        for step in 1..steps {
            let bearing = bearing + 360.0 * step as f32 / steps as f32;
            let spans = Parallel::span(bearing, elevation, &stage.boxes);
            for (it, span) in spans.into_iter().enumerate() {
                let shift = dot(first[it], pivot) - dot(lens::axes(bearing, elevation)[it], pivot);
                stage.span[it] = stage.span[it].start.min(span.start + shift)..stage.span[it].end.max(span.end + shift);
            }
        }
        Ok(picture)
    }

    pub(super) fn turned_by(&self, degrees: f32) -> Self {
        Self { stage: self.stage.clone().map(|stage| Stage { turn: degrees, ..stage }), ..self.clone() }
    }

    pub(crate) fn draw(&self, volume: &Volume) -> Result<Image> {
        self.check()?;
        let volume = &*as_seen(volume);
        if let Some(stage) = &self.stage {
            return self.draw_from_afar(volume, stage.bounds, self.width);
        }

        let whole = volume.bounds().ok_or_else(|| Error::invalid("there are no blocks to draw"))?;
        match (self.viewpoint, self.in_layers) {
            (Viewpoint::Street, true) => Err(Error::invalid("layers cannot be drawn from the street")),
            (Viewpoint::Street, false) => self.draw_street(volume, whole),
            (_, true) => self.draw_layers(volume, self.shown(volume, whole)?),
            (_, false) => self.draw_from_afar(volume, self.shown(volume, whole)?, self.width),
        }
    }

    /// The bearing and the elevation.
    fn angles(&self) -> [f32; 2] {
        let bearing = match self.viewpoint {
            Viewpoint::Top => return [0.0, 90.0],
            Viewpoint::SouthEast | Viewpoint::Street => 45.0,
            Viewpoint::NorthEast => 135.0,
            Viewpoint::NorthWest => 225.0,
            Viewpoint::SouthWest => 315.0,
        };
        if self.shell.is_some() { [bearing + LEVEL_TURN, LEVEL_ELEVATION] } else { [bearing, ELEVATION] }
    }

    fn below_cut(&self, mut bounds: Bounds) -> Result<Bounds> {
        bounds.max.y = bounds.max.y.min(self.cut.unwrap_or(i32::MAX));
        if bounds.max.y < bounds.min.y {
            let lowest = bounds.min.y;
            return Err(Error::invalid(format!("the cut is below the build, whose lowest layer is y = {lowest}")));
        }
        Ok(bounds)
    }

    /// What is left after the cut, and after the cut-away or the crop.
    fn shown(&self, volume: &Volume, whole: Bounds) -> Result<Bounds> {
        let Some(shell) = self.shell else {
            let bounds = self.below_cut(whole)?;
            return Ok(if self.is_whole { bounds } else { crop::below_surface(volume, bounds, GROUND_DEPTH) });
        };
        let shell = shell.intersection(whole).ok_or_else(|| Error::invalid("the box to cut away has no blocks"))?;

        // The walls that face the viewer go.
        let [bearing, elevation] = self.angles();
        let mut low = <[i32; 3]>::from(shell.min);
        let mut high = <[i32; 3]>::from(shell.max);
        for (axis, towards_viewer) in lens::axes(bearing, elevation)[2].into_iter().enumerate() {
            match towards_viewer {
                _ if low[axis] == high[axis] => {}
                0.01.. => high[axis] -= 1,
                ..-0.01 => low[axis] += 1,
                _ => {}
            }
        }
        self.below_cut(Bounds::new(low.into(), high.into()))
    }

    fn draw_layers(&self, volume: &Volume, bounds: Bounds) -> Result<Image> {
        let heights = (bounds.min.y + 1).min(bounds.max.y)..bounds.max.y + 1;
        if heights.len() > MOST_LAYERS as usize {
            return Err(Error::too_large(format!("a sheet holds up to {MOST_LAYERS} layers; cut the build lower")));
        }
        let width = self.width.unwrap_or(SHEET_WIDTH) / super::image::columns_for(heights.len()) as u32;
        let layer = |y: i32| {
            let bounds = Bounds::new(Pos { y: y - 1, ..bounds.min }, Pos { y, ..bounds.max });
            Ok((y, self.draw_from_afar(volume, bounds, Some(width.max(WIDTHS.start)))?))
        };
        Ok(contact_sheet(&heights.map(layer).collect::<Result<Vec<_>>>()?))
    }

    /// A step may leave a level's top layer, and the path's ends may be in the walls that were cut away.
    fn path_boxes(&self, bounds: Bounds) -> Vec<Bounds> {
        let reach = bounds.grown(Pos::new(1, 1, 1));
        let cells = self.path.iter().filter(|it| self.shell.is_some() && reach.contains(**it));
        cells.map(|it| Bounds::new(*it, *it).moved(-bounds.min)).collect()
    }

    fn draw_from_afar(&self, volume: &Volume, bounds: Bounds, width: Option<u32>) -> Result<Image> {
        let mut scenery = Scenery::new(volume, bounds, &self.looks())?;
        if self.shell.is_some() {
            scenery.frost();
        }

        let [mut bearing, elevation] = self.angles();
        let scale_for = |[across, down]: [f32; 2]| {
            let width = match width {
                Some(width) => width as f32,
                None => (across * 12.0).clamp(800.0, 1800.0).round(),
            };
            (width / across).min(TALLEST / down) * SAMPLES as f32
        };
        let lens = if let Some(stage) = &self.stage {
            let unturned = Parallel::framing(lens::axes(bearing, elevation), stage.span.clone(), scale_for);
            bearing += stage.turn;
            unturned.turned(lens::axes(bearing, elevation), stage.pivot())
        } else {
            let mut boxes: Vec<Bounds> = scenery.sections.iter().map(|(_, part)| *part).collect();
            boxes.extend(self.path_boxes(bounds));
            Parallel::fitted(bearing, elevation, &boxes, scale_for)
        };
        // Shadows that are coarser than the picture look no worse, and cost less.
        self.paint(&scenery, lens, bearing, lens.scale(0.0) * 0.55)
    }

    /// What is in sight, the eye among it, and the bearing and elevation.
    fn street_view<'a>(&self, volume: &'a Volume, whole: Bounds) -> Result<(Scenery<'a>, Vector, [f32; 2])> {
        let feet = self.feet.unwrap_or_else(|| street::usual_feet(volume, whole)).checked()?;
        let in_sight =
            Bounds::new(feet, feet).grown(Pos::new(SIGHT, SIGHT, SIGHT)).intersection(self.below_cut(whole)?);
        let in_sight = in_sight
            .ok_or_else(|| Error::invalid(format!("nothing is in sight from {feet}; the build is at {whole}")))?;

        let cropped = crop::below_surface(volume, in_sight, GROUND_DEPTH);
        let scenery = Scenery::new(volume, if feet.y > cropped.min.y { cropped } else { in_sight }, &self.looks())?;
        let eye = street::eye(&scenery, self.feet.unwrap_or_else(|| street::best_feet(&scenery, feet)));
        let angles = match self.target {
            Some(target) => street::angles_towards(&scenery, eye, target.checked()?),
            None => street::best_view(&scenery, eye).1,
        };
        Ok((scenery, eye, angles))
    }

    fn draw_street(&self, volume: &Volume, whole: Bounds) -> Result<Image> {
        let (scenery, eye, [bearing, elevation]) = self.street_view(volume, whole)?;
        let width = self.width.unwrap_or(STREET_WIDTH) as usize;
        let lens = Perspective::new(eye, bearing, elevation, [width * SAMPLES, width * 9 / 16 * SAMPLES]);
        self.paint(&scenery, lens, bearing, width as f32 / 45.0)
    }

    fn paint(&self, scenery: &Scenery, lens: impl Lens, bearing: f32, shadow_detail: f32) -> Result<Image> {
        let Scenery { volume, bounds, .. } = *scenery;
        let lamps = if self.is_night { Some(lamplight(volume, bounds)?) } else { None };

        let top = bounds.size().y as f32;
        let heights = if self.in_layers {
            1.0..top
        } else if self.cut.is_some() {
            0.0..top
        } else {
            0.0..f32::MAX
        };
        let route = Route { points: self.path.iter().map(|pos| middle(*pos - bounds.min)).collect(), heights };
        let boxes = match &self.stage {
            Some(stage) => stage.boxes.clone(),
            None => scenery.sections.iter().map(|(_, part)| *part).collect(),
        };
        Ok(Painter::new(scenery, &boxes, lens, bearing + SUN_TURN, shadow_detail, lamps.as_ref()).paint(&route))
    }
}
