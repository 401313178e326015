//! A 3×3×3 convolution with ReLU over a small window of cells, most of which are zero.

use super::dense::Layer;

/// Channels are added this many at a time, so their number is a multiple of it.
pub(crate) const LANES: usize = 8;
const TAPS: usize = 27;

/// The inputs that a convolution reads: `planes` cubes of cells, one after another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Window {
    pub(crate) side: usize,
    pub(crate) planes: usize,
}

impl Window {
    pub(crate) const fn inputs(self) -> usize {
        self.planes * self.side.pow(3)
    }

    /// The rows of weights that a convolution over this window has.
    pub(super) fn taps(self) -> usize {
        self.planes * TAPS
    }

    /// There is no padding, so the outputs are a cube of two cells less each way.
    pub(super) fn places(self) -> usize {
        (self.side - 2).pow(3)
    }

    /// Each place that an input counts towards, and the tap through which it does.
    fn reach(self, input: usize) -> Vec<[u32; 2]> {
        let digits = |number: usize, base: usize| [number / (base * base) % base, number / base % base, number % base];
        let plane = input / self.side.pow(3);
        let cell = digits(input, self.side);
        let inner = self.side - 2;
        let through = |tap: usize| {
            let mut place = 0;
            for (at, by) in cell.into_iter().zip(digits(tap, 3)) {
                place = place * inner + at.checked_sub(by).filter(|&at| at < inner)?;
            }
            Some([place as u32, (plane * TAPS + tap) as u32])
        };
        (0..TAPS).filter_map(through).collect()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Convolution {
    window: Window,
    /// One row of channels for each tap.
    pub(super) layer: Layer,
    reach: Vec<Vec<[u32; 2]>>,
}

impl Convolution {
    /// `None` if the layer does not fit the window.
    pub(super) fn new(window: Window, layer: Layer) -> Option<Self> {
        let channels = layer.biases.len();
        let fits = channels > 0 && channels.is_multiple_of(LANES) && layer.weights.len() == window.taps() * channels;
        if !fits {
            return None;
        }
        Some(Self { window, layer, reach: (0..window.inputs()).map(|input| window.reach(input)).collect() })
    }

    /// How many values [`Self::apply`] makes of this many inputs.
    pub(super) fn outputs(&self, inputs: usize) -> usize {
        self.window.places() * self.layer.biases.len() + inputs - self.window.inputs()
    }

    /// Appends the channels of each place, and then the inputs that follow the window, unchanged.
    pub(super) fn apply(&self, inputs: &[f32], out: &mut Vec<f32>) {
        let start = out.len();
        for _ in 0..self.window.places() {
            out.extend_from_slice(&self.layer.biases);
        }

        let sums = out[start..].as_chunks_mut().0;
        let weights = self.layer.weights.as_chunks().0;
        self.for_each_link(inputs, |value, place, tap| add_scaled(&mut sums[place], value, weights[tap]));
        for sum in &mut out[start..] {
            *sum = if *sum > 0.0 { *sum } else { 0.0 };
        }
        out.extend_from_slice(&inputs[self.window.inputs()..]);
    }

    /// Adds one sample to `total`, the gradient of the layer. `gradient` is that of its `outputs`.
    #[cfg(any(test, feature = "train"))]
    pub(super) fn add_gradient(&self, inputs: &[f32], outputs: &[f32], gradient: &mut [f32], total: &mut Layer) {
        let channels = self.layer.biases.len();
        let gradient = &mut gradient[..self.window.places() * channels];
        for (slope, &output) in gradient.iter_mut().zip(outputs) {
            *slope = if output > 0.0 { *slope } else { 0.0 };
        }
        for place in gradient.chunks(channels) {
            for (sum, slope) in total.biases.iter_mut().zip(place) {
                *sum += slope;
            }
        }

        let sums = total.weights.as_chunks_mut().0;
        let slopes = gradient.as_chunks().0;
        self.for_each_link(inputs, |value, place, tap| add_scaled(&mut sums[tap], value, slopes[place]));
    }

    /// Visits each input that is not zero with each block of outputs and of weights that it meets.
    #[inline(always)]
    fn for_each_link(&self, inputs: &[f32], mut visit: impl FnMut(f32, usize, usize)) {
        let blocks = self.layer.biases.len() / LANES;
        for (&value, reach) in inputs.iter().zip(&self.reach).filter(|(value, _)| **value != 0.0) {
            for block in 0..blocks {
                for &[place, tap] in reach {
                    visit(value, place as usize * blocks + block, tap as usize * blocks + block);
                }
            }
        }
    }
}

#[inline(always)]
fn add_scaled(sums: &mut [f32; LANES], scale: f32, values: [f32; LANES]) {
    *sums = std::array::from_fn(|lane| sums[lane] + scale * values[lane]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seed;

    const WINDOW: Window = Window { side: 4, planes: 2 };

    fn noise(key: u64, count: usize) -> Vec<f32> {
        (0..count as i64).map(|index| seed::fraction(key, &[index]) - 0.5).collect()
    }

    fn outputs(layer: &Layer, inputs: &[f32]) -> Vec<f32> {
        let mut outputs = Vec::new();
        Convolution::new(WINDOW, layer.clone()).unwrap().apply(inputs, &mut outputs);
        outputs
    }

    #[test]
    fn it_equals_the_sum_over_each_neighbourhood() {
        let (layer, inputs) = (Layer { weights: noise(1, 54 * 16), biases: noise(2, 16) }, noise(3, 129));
        let found = outputs(&layer, &inputs);
        assert_eq!((found.len(), found[128]), (129, inputs[128]));
        for (index, found) in found[..128].iter().enumerate() {
            let (place, channel) = (index / 16, index % 16);
            let corner = place / 4 * 16 + place / 2 % 2 * 4 + place % 2;
            let input = |tap: usize| inputs[tap / 27 * 64 + corner + tap / 9 % 3 * 16 + tap / 3 % 3 * 4 + tap % 3];
            let sum: f32 = (0..54).map(|tap| input(tap) * layer.weights[tap * 16 + channel]).sum();
            assert!((found - (sum + layer.biases[channel]).max(0.0)).abs() < 1e-5);
        }
    }

    #[test]
    fn the_gradient_foretells_a_small_change() {
        let (layer, inputs) = (Layer { weights: noise(1, 54 * 8), biases: noise(2, 8) }, noise(3, 128));
        let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
        let (slopes, before) = (noise(4, 64), outputs(&layer, &inputs));
        let mut total = Layer { weights: vec![0.0; 54 * 8], biases: vec![0.0; 8] };
        let convolution = Convolution::new(WINDOW, layer.clone()).unwrap();
        convolution.add_gradient(&inputs, &before, &mut slopes.clone(), &mut total);
        let nudged = |values: &[f32], by: &[f32]| values.iter().zip(by).map(|(value, by)| value + 1e-3 * by).collect();
        let (by_weights, by_biases) = (noise(5, 54 * 8), noise(6, 8));
        let moved = Layer { weights: nudged(&layer.weights, &by_weights), biases: nudged(&layer.biases, &by_biases) };
        let change = 1e3 * (dot(&outputs(&moved, &inputs), &slopes) - dot(&before, &slopes));
        let foretold = dot(&total.weights, &by_weights) + dot(&total.biases, &by_biases);
        assert!(foretold.abs() > 0.1 && (change - foretold).abs() < 0.01, "{change} against {foretold}");
    }
}
