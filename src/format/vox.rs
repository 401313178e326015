//! MagicaVoxel's `.vox`: coloured cubes, z up, in models of at most 256³ that a scene graph places.

use std::collections::BTreeMap;

use super::{Format, Loaded, dense, limits};
use crate::base::{Error, Result};
use crate::game::translate::{Losses, substitute};
use crate::game::{Colour, colour};
use crate::voxel::{BlockId, Bounds, Pos, Volume};

const MODEL_SIDE: i32 = 256;
const COLOURS: usize = 255;
const REVISION: i32 = 150;
/// A scene may use one model many times, so its voxels are counted as they are placed.
const MOST_VOXELS: usize = 1 << 28;
const MOST_NODES: usize = 1 << 20;
const DEEPEST_SCENE: usize = 256;

struct Input<'a>(&'a [u8]);

impl<'a> Input<'a> {
    fn bytes(&mut self, length: usize) -> Result<&'a [u8]> {
        self.0.split_off(..length).ok_or_else(|| Error::invalid("the data ends early; it is truncated"))
    }

    fn int(&mut self) -> Result<i32> {
        Ok(i32::from_le_bytes(self.bytes(4)?.as_chunks().0[0]))
    }

    /// As many items of `size` bytes as the next number says.
    fn counted(&mut self, size: usize) -> Result<&'a [u8]> {
        let count = self.int()? as u32 as usize;
        self.bytes(count.saturating_mul(size))
    }

    fn dictionary(&mut self) -> Result<BTreeMap<&'a [u8], &'a str>> {
        let mut entries = BTreeMap::new();
        for _ in 0..self.int()? {
            let key = self.counted(1)?;
            let value = std::str::from_utf8(self.counted(1)?).unwrap_or_default();
            entries.insert(key, value);
        }
        Ok(entries)
    }
}

/// A rotation, and then a shift.
#[derive(Clone, Copy)]
struct Transform {
    rows: [Pos; 3],
    shift: Pos,
}

impl Transform {
    const AXES: [Pos; 3] = [Pos::new(1, 0, 0), Pos::new(0, 1, 0), Pos::new(0, 0, 1)];
    const NONE: Self = Self { rows: Self::AXES, shift: Pos::new(0, 0, 0) };

    fn parse(frame: &BTreeMap<&[u8], &str>) -> Result<Self> {
        let shift = match frame.get(&b"_t"[..]) {
            Some(text) => text.trim().replace(' ', ",").parse()?,
            None => Pos::default(),
        };
        let Some(code) = frame.get(&b"_r"[..]).and_then(|text| text.parse::<usize>().ok()) else {
            return Ok(Self { rows: Self::AXES, shift });
        };

        // Two bits for the axis of each of the first two rows, then a bit for the sign of each row.
        let (first, second) = (code & 3, code >> 2 & 3);
        if first == second || first.max(second) > 2 {
            return Err(Error::invalid("a model has a rotation that is not one"));
        }
        let row =
            |axis: usize, sign_bit: usize| if code >> sign_bit & 1 == 1 { -Self::AXES[axis] } else { Self::AXES[axis] };
        Ok(Self { rows: [row(first, 4), row(second, 5), row(3 - first - second, 6)], shift })
    }

    fn rotate(self, pos: Pos) -> Pos {
        self.rows.map(|row| row.x.wrapping_mul(pos.x) + row.y.wrapping_mul(pos.y) + row.z.wrapping_mul(pos.z)).into()
    }

    /// `inner`, and then this.
    fn after(self, inner: Self) -> Self {
        let rows = self.rows.map(|row| inner.rows[0] * row.x + inner.rows[1] * row.y + inner.rows[2] * row.z);
        Self { rows, shift: self.rotate(inner.shift) + self.shift }
    }
}

enum Node {
    Moved(Transform, i32),
    Group(Vec<i32>),
    Shape(usize),
}

#[derive(Default)]
struct Scene<'a> {
    models: Vec<(Pos, &'a [[u8; 4]])>,
    nodes: BTreeMap<i32, Node>,
    palette: Option<&'a [Colour]>,
    /// The frames of animations after their first.
    later_frames: u64,
}

impl<'a> Scene<'a> {
    fn parse(mut input: Input<'a>) -> Result<Self> {
        let mut scene = Self::default();
        let mut size = Pos::default();
        while !input.0.is_empty() {
            let name = input.bytes(4)?;
            let own = input.int()?;
            let children = input.int()?;
            let mut body = Input(input.bytes(own as u32 as usize)?);
            // A chunk's children follow it, and are read in their turn.
            Input(input.0).bytes(children as u32 as usize)?;
            match name {
                b"SIZE" => size = Pos::new(body.int()?, body.int()?, body.int()?).checked()?,
                b"XYZI" => scene.models.push((size, body.counted(4)?.as_chunks().0)),
                b"RGBA" => scene.palette = Some(body.bytes(4 * COLOURS)?.as_chunks().0),
                b"nTRN" | b"nGRP" | b"nSHP" => {
                    let id = body.int()?;
                    let _attributes = body.dictionary()?;
                    let node = match name {
                        b"nTRN" => {
                            let child = body.int()?;
                            let _reserved_and_layer = body.bytes(8)?;
                            let frames = body.int()?;
                            scene.later_frames += frames.max(1) as u64 - 1;
                            Node::Moved(Transform::parse(&body.dictionary()?)?, child)
                        }
                        b"nGRP" => Node::Group(
                            body.counted(4)?.as_chunks().0.iter().map(|&id| i32::from_le_bytes(id)).collect(),
                        ),
                        _ => {
                            scene.later_frames += body.int()?.max(1) as u64 - 1;
                            Node::Shape(body.int()? as usize)
                        }
                    };
                    scene.nodes.insert(id, node);
                }
                _ => {}
            }
        }
        // With no scene graph, each model is a frame.
        if scene.nodes.is_empty() {
            scene.later_frames = scene.models.len().saturating_sub(1) as u64;
        }
        Ok(scene)
    }

    /// Each model that the scene shows, with where.
    fn placed(&self) -> Result<Vec<(usize, Transform)>> {
        if self.nodes.is_empty() {
            return Ok(vec![(0, Transform::NONE)]);
        }

        let mut placed = Vec::new();
        let mut waiting = vec![(0, Transform::NONE, 0)];
        let mut visited = 0;
        while let Some((id, transform, depth)) = waiting.pop() {
            visited += 1;
            if depth > DEEPEST_SCENE || visited + waiting.len() > MOST_NODES {
                return Err(Error::too_large("the scene contains itself, or has over a million nodes"));
            }
            match self.nodes.get(&id).ok_or_else(|| Error::invalid("the scene refers to a node that is missing"))? {
                Node::Moved(own, child) => waiting.push((*child, transform.after(*own), depth + 1)),
                Node::Group(children) => {
                    waiting.extend(children.iter().rev().map(|&child| (child, transform, depth + 1)))
                }
                Node::Shape(model) => placed.push((*model, transform)),
            }
        }
        Ok(placed)
    }
}

/// The palette of a file that has none: a colour cube, then ramps of red, green, blue and grey.
fn default_colour(index: usize) -> Colour {
    const RAMP: [u8; 10] = [0xEE, 0xDD, 0xBB, 0xAA, 0x88, 0x77, 0x55, 0x44, 0x22, 0x11];
    let Some(past) = index.checked_sub(215) else {
        let [red, green, blue] = [index / 36, index / 6 % 6, index % 6].map(|step| 0xFF - 0x33 * step as u8);
        return [red, green, blue, 0xFF];
    };
    let [red, green, blue] =
        [0, 1, 2].map(|channel| if [channel, 3].contains(&(past / 10)) { RAMP[past % 10] } else { 0 });
    [red, green, blue, 0xFF]
}

pub(super) fn read(bytes: &[u8]) -> Result<Loaded> {
    let mut input = Input(bytes);
    let _magic = input.bytes(4)?;
    let revision = input.int()?;
    let scene = Scene::parse(input)?;

    let mut volume = Volume::default();
    let mut ids = [BlockId::UNSET; 256];
    let mut voxels_placed = 0;
    for (model, transform) in scene.placed()? {
        let &(size, voxels) = scene.models.get(model).ok_or_else(|| Error::invalid("a model is missing"))?;
        voxels_placed += voxels.len();
        if voxels_placed > MOST_VOXELS {
            return Err(Error::too_large(format!("the scene has more than the limit of {MOST_VOXELS} voxels")));
        }
        let model_box = limits::checked_box(Pos::default(), size)?;
        transform.shift.checked()?;

        // A model turns about its middle, so work in half blocks.
        let block = |voxel: Pos| {
            let centre = voxel * 2 + Pos::new(1, 1, 1) - Pos::new(size.x / 2, size.y / 2, size.z / 2) * 2;
            let Pos { x, y, z } = transform.rotate(centre) + transform.shift * 2;
            Pos::new(x >> 1, z >> 1, -1 - (y >> 1))
        };
        volume.include(Bounds::new(block(model_box.min), block(model_box.max)));
        limits::check_box(dense::bounds_of(&volume)?)?;

        for &[x, y, z, index] in voxels.iter().filter(|voxel| voxel[3] != 0) {
            let voxel = Pos::new(x.into(), y.into(), z.into());
            let index = usize::from(index);
            if !model_box.contains(voxel) {
                return Err(Error::invalid("a voxel lies outside its model's declared size"));
            }
            if ids[index] == BlockId::UNSET {
                let shade = match scene.palette {
                    Some(palette) => palette[index - 1],
                    None => default_colour(index - 1),
                };
                ids[index] = volume.intern(&substitute::coloured(shade));
            }
            volume.set_id(block(voxel), ids[index]);
        }
    }

    let mut losses = Losses::default();
    losses.dropped("later frames of an animation", scene.later_frames);
    Ok(Loaded::new(volume.moved_to(Pos::default()), Format::Vox, Some(revision), losses))
}

fn chunk(out: &mut Vec<u8>, name: &[u8; 4], parts: &[&[u8]]) {
    let body = parts.concat();
    out.extend([&name[..], &ints(&[body.len() as i32, 0]), &body].concat());
}

fn ints(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// The commonest colours, and each palette entry's index among them (0 for what cannot be seen).
fn colour_table(volume: &Volume, losses: &mut Losses) -> (Vec<Colour>, Vec<u8>) {
    let mut totals = BTreeMap::<Colour, u64>::new();
    for (state, count) in volume.block_counts() {
        if state.is_air() {
            continue;
        }
        let shade = colour(state);
        *totals.entry(shade).or_default() += count;
        let comes_back = shade[3] > 0 && substitute::coloured(shade).name() == state.name();
        if !comes_back {
            losses.replaced("blocks", "cubes of their colour", count);
        }
    }

    let mut colours: Vec<Colour> = totals.keys().copied().filter(|shade| shade[3] > 0).collect();
    colours.sort_by_key(|shade| std::cmp::Reverse(totals[shade]));
    colours.truncate(COLOURS);
    let index = |shade: Colour| {
        if shade[3] == 0 {
            return 0;
        }
        let nearest = (0..colours.len()).min_by_key(|&index| substitute::colour_distance(shade, colours[index]));
        nearest.map_or(0, |index| index as u8 + 1)
    };
    let indices = volume.palette().iter().map(|state| index(colour(state))).collect();
    (colours, indices)
}

pub(super) fn write(volume: &Volume, losses: &mut Losses) -> Result<Vec<u8>> {
    let bounds = limits::check_box(dense::bounds_of(volume)?)?;
    let (mut colours, indices) = colour_table(volume, losses);
    let whole = [bounds.size().x, bounds.size().z, bounds.size().y];

    // The two corner models are always written, so that the scene keeps the build's size.
    let mut models = BTreeMap::from([[0; 3], whole.map(|side| (side - 1) / MODEL_SIDE)].map(|tile| (tile, Vec::new())));
    for (pos, id) in volume.cells_where(|id| indices[id.index()] != 0) {
        let voxel = [pos.x - bounds.min.x, bounds.max.z - pos.z, pos.y - bounds.min.y];
        let model = models.entry(voxel.map(|value| value / MODEL_SIDE)).or_default();
        model.extend(voxel.map(|value| value as u8).into_iter().chain([indices[id.index()]]));
    }

    // The scene is a transform, over a group, over a transform and a shape for each model.
    let mut body = Vec::new();
    let mut graph = Vec::new();
    chunk(&mut graph, b"nTRN", &[&ints(&[0, 0, 1, -1, -1, 1, 0])]);
    let children: Vec<i32> = (1..=models.len() as i32).map(|model| 2 * model).collect();
    chunk(&mut graph, b"nGRP", &[&ints(&[1, 0, children.len() as i32]), &ints(&children)]);

    for (model, (tile, voxels)) in (0..).zip(&models) {
        let size = [0, 1, 2].map(|axis| (whole[axis] - tile[axis] * MODEL_SIDE).min(MODEL_SIDE));
        chunk(&mut body, b"SIZE", &[&ints(&size)]);
        chunk(&mut body, b"XYZI", &[&ints(&[(voxels.len() / 4) as i32]), voxels]);
        let [x, y, z] = [0, 1, 2].map(|axis| tile[axis] * MODEL_SIDE + size[axis] / 2);
        let node = 2 + 2 * model;
        let shift = format!("{} {} {z}", x - whole[0] / 2, y - whole[1] / 2);
        let head = ints(&[node, 0, node + 1, -1, 0, 1, 1, 2]);
        chunk(&mut graph, b"nTRN", &[&head, b"_t", &ints(&[shift.len() as i32]), shift.as_bytes()]);
        chunk(&mut graph, b"nSHP", &[&ints(&[node + 1, 0, 1, model, 0])]);
    }

    body.append(&mut graph);
    colours.resize(COLOURS + 1, [0; 4]);
    chunk(&mut body, b"RGBA", &[colours.as_flattened()]);
    let length = i32::try_from(body.len()).map_err(|_| Error::too_large("too many blocks for a .vox file"))?;
    Ok([b"VOX ", &ints(&[REVISION])[..], b"MAIN", &ints(&[0, length]), &body].concat())
}
