//! Heights for a way that a player can walk: close to what is wished, never more than one block
//! from a column to the next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::site::Point;

#[derive(Clone, Copy)]
pub(in crate::construct) struct Wish {
    pub(in crate::construct) height: i32,
    /// It may not be lower, as over water.
    pub(in crate::construct) least: i32,
    /// It must be level with its neighbours, as before a door.
    pub(in crate::construct) landing: bool,
}

/// The y of the block that is walked on, for each column of the way.
pub(in crate::construct) type Grades = FxHashMap<Point, i32>;

const NONE: u32 = u32::MAX;

pub(in crate::construct) fn grade(wishes: &[(Point, Wish)]) -> Grades {
    const SMOOTHING_ROUNDS: usize = 7;
    let numbers: FxHashMap<Point, u32> = wishes.iter().map(|(point, _)| *point).zip(0..).collect();
    let links: Vec<[u32; 4]> = wishes
        .iter()
        .map(|(point, _)| point.neighbours().map(|it| numbers.get(&it).copied().unwrap_or(NONE)))
        .collect();
    let around = |index: usize| links[index].into_iter().filter(|next| *next != NONE).map(|next| next as usize);
    let mut smooth: Vec<f32> = wishes.iter().map(|(_, wish)| wish.height as f32).collect();
    for _ in 0..SMOOTHING_ROUNDS {
        let mean = |index: usize| {
            (smooth[index] + around(index).map(|next| smooth[next]).sum::<f32>()) / (1 + around(index).count()) as f32
        };
        smooth = (0..smooth.len()).map(mean).collect();
    }
    // The lowest walkable surface that is nowhere below `heights`.
    let cover = |mut heights: Vec<i32>| {
        let mut queue: BinaryHeap<(i32, Reverse<usize>)> = heights.iter().copied().zip((0..).map(Reverse)).collect();
        while let Some((height, Reverse(index))) = queue.pop() {
            for next in around(index) {
                let needed = height - i32::from(!wishes[index].1.landing && !wishes[next].1.landing);
                if heights[next] < needed {
                    heights[next] = needed;
                    queue.push((needed, Reverse(next)));
                }
            }
        }
        heights
    };
    let wished = || smooth.iter().map(|height| height.round() as i32);
    // Half way between filling every dip and cutting every hump moves the least earth.
    let (filled, cut) = (cover(wished().collect()), cover(wished().map(|height| -height).collect()));
    let balanced = filled
        .iter()
        .zip(cut)
        .zip(wishes)
        .map(|((filled, cut), (_, wish))| (filled - cut + 1).div_euclid(2).max(wish.least));
    wishes.iter().map(|(point, _)| *point).zip(cover(balanced.collect())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cliff_becomes_steps_with_a_level_landing() {
        let wish =
            |x: i32| Wish { height: if x < 15 { 0 } else { 12 }, least: if x == 0 { 2 } else { 0 }, landing: x == 15 };
        let grades = grade(&(0..30).map(|x| (Point::new(x, 0), wish(x))).collect::<Vec<_>>());
        let heights: Vec<i32> = (0..30).map(|x| grades[&Point::new(x, 0)]).collect();
        assert!(heights.windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 1), "{heights:?}");
        assert_eq!((heights[0], heights[29], heights[14]), (2, 12, heights[16]));
    }
}
