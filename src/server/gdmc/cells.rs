//! A reply with an entry for each cell of a box. As text it is many times the size of what it tells, so it is spelt
//! out only as it is read.

use std::convert::Infallible;
use std::fmt::Write;
use std::pin::Pin;
use std::task::{Context, Poll};

use axum::response::Response;
use bytes::Bytes;
use hyper::body::{Body, Frame, SizeHint};

use super::{Call, JSON, reply};
use crate::base::Result;
use crate::server::net::Holds;
use crate::voxel::{Bounds, Pos};

const MOST_CELLS: u64 = 1 << 20;
const PIECE_BYTES: usize = 64 << 10;

/// The box that a request asks for.
pub(super) fn area(call: &Call) -> Result<Option<Bounds>> {
    Ok(call.within_build_area(call.query.area(None, MOST_CELLS)?, |area| area))
}

/// In the mod's order: x outermost, then y, then z.
fn positions(area: Option<Bounds>) -> impl Iterator<Item = Pos> + Send {
    area.into_iter().flat_map(|Bounds { min, max }| {
        (min.x..=max.x)
            .flat_map(move |x| (min.y..=max.y).flat_map(move |y| (min.z..=max.z).map(move |z| Pos::new(x, y, z))))
    })
}

/// The length of a number as text.
fn digits(number: i32) -> usize {
    let sign = if number < 0 { 1 } else { 0 };
    sign + 1 + number.unsigned_abs().checked_ilog10().unwrap_or(0) as usize
}

/// The different things that cells hold, each as JSON fields.
#[derive(Default)]
pub(super) struct Kinds(Vec<String>);

impl Kinds {
    /// Gives the number by which cells refer to it.
    pub(super) fn add(&mut self, fields: String) -> u32 {
        self.0.push(fields);
        self.0.len() as u32 - 1
    }
}

/// Asks for each cell's kind now, so that the reply shows one moment however slowly it is read.
pub(super) fn list(area: Option<Bounds>, mut kind_at: impl FnMut(Pos, &mut Kinds) -> u32) -> Response {
    const AROUND_AN_ENTRY: usize = r#",{,"x":,"y":,"z":}"#.len();
    if area.is_none() {
        return reply(JSON, "[]");
    }

    let mut kinds = Kinds::default();
    let mut runs: Vec<(u32, u32)> = Vec::new();
    let mut length = "]".len();
    for pos in positions(area) {
        let kind = kind_at(pos, &mut kinds);
        match runs.last_mut() {
            Some((last, count)) if *last == kind => *count += 1,
            _ => runs.push((kind, 1)),
        }
        length += AROUND_AN_ENTRY + kinds.0[kind as usize].len() + digits(pos.x) + digits(pos.y) + digits(pos.z);
    }

    runs.shrink_to_fit();

    let of_kinds: usize = kinds.0.iter().map(|fields| size_of::<String>() + fields.capacity()).sum();
    let held = Holds::new(of_kinds + size_of_val(&runs[..]), length);
    let in_order = runs.into_iter().flat_map(|(kind, count)| std::iter::repeat_n(kind, count as usize));
    let cells = Cells { kinds, cells: Box::new(positions(area).zip(in_order)), separator: '[', bytes_left: length };

    let mut response = reply(JSON, axum::body::Body::new(cells));
    response.extensions_mut().insert(held);
    response
}

struct Cells {
    kinds: Kinds,
    /// Those that are yet to be sent.
    cells: Box<dyn Iterator<Item = (Pos, u32)> + Send>,
    separator: char,
    bytes_left: usize,
}

impl Cells {
    fn next_piece(&mut self) -> String {
        let mut piece = String::with_capacity(self.bytes_left.min(PIECE_BYTES + 1024));
        while piece.len() < PIECE_BYTES {
            let Some((Pos { x, y, z }, kind)) = self.cells.next() else {
                piece.push(']');
                break;
            };
            piece.push(std::mem::replace(&mut self.separator, ','));
            let _ = write!(piece, r#"{{{},"x":{x},"y":{y},"z":{z}}}"#, self.kinds.0[kind as usize]);
        }
        self.bytes_left = self.bytes_left.saturating_sub(piece.len());
        piece
    }
}

impl Body for Cells {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        if self.bytes_left == 0 {
            return Poll::Ready(None);
        }
        Poll::Ready(Some(Ok(Frame::data(self.next_piece().into()))))
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.bytes_left as u64)
    }
}
