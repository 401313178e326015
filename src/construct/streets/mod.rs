//! Streets and paths: their courses, their heights, and their blocks.

mod grade;
mod network;
mod pave;
mod route;

pub(super) use grade::{Grades, Wish, grade};
pub(super) use network::{lay_out, lead_path};
pub(super) use pave::{grade_roads, pave, step};
