//! Weights in a safetensors file, with a header and an appendix of our own.

use std::collections::{BTreeMap, HashMap};
use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};

use crate::base::{Error, Result};

const HEADER_KEY: &str = "voxwright";
const APPENDIX_KEY: &str = "appendix.zlib";
const LARGEST_APPENDIX: u64 = 512 << 20;

#[derive(Debug, Default)]
pub(crate) struct TensorFile {
    /// Kept in the file's metadata, where other tools show it.
    pub(crate) header: String,
    /// Each with its shape.
    pub(crate) tensors: BTreeMap<String, (Vec<usize>, Vec<f32>)>,
    /// Text too long for the header. It is stored compressed.
    pub(crate) appendix: String,
}

/// The nearest number that a file stores in two bytes.
pub(crate) fn to_half_precision(value: f32) -> f32 {
    f32::from_bits(value.to_bits().wrapping_add(0x8000) & 0xFFFF_0000)
}

impl TensorFile {
    /// A tensor is stored as `BF16` if that loses nothing.
    pub(crate) fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut parts = Vec::new();
        for (name, (shape, values)) in &self.tensors {
            let is_short = values.iter().all(|value| value.to_bits() as u16 == 0);
            let (kind, skipped) = if is_short { (Dtype::BF16, 2) } else { (Dtype::F32, 0) };
            let bytes: Vec<u8> =
                values.iter().flat_map(|value| value.to_le_bytes().into_iter().skip(skipped)).collect();
            parts.push((name.as_str(), kind, shape.clone(), bytes));
        }
        if !self.appendix.is_empty() {
            let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
            let bytes = encoder.write_all(self.appendix.as_bytes()).and_then(|()| encoder.finish());
            let bytes = bytes.map_err(Error::invalid)?;
            parts.push((APPENDIX_KEY, Dtype::U8, vec![bytes.len()], bytes));
        }
        let views =
            parts.iter().map(|(name, kind, shape, bytes)| Ok((*name, TensorView::new(*kind, shape.clone(), bytes)?)));
        let metadata = Some(HashMap::from([(HEADER_KEY.to_owned(), self.header.clone())]));
        (views.collect::<Result<Vec<_>, safetensors::SafeTensorError>>())
            .and_then(|views| safetensors::serialize(views, &metadata))
            .map_err(Error::invalid)
    }

    pub(crate) fn parse(bytes: &[u8]) -> Result<Self> {
        let damaged = |cause| Error::invalid(format!("not a whole safetensors file ({cause})"));
        let (_, metadata) = SafeTensors::read_metadata(bytes).map_err(damaged)?;
        let header = metadata.metadata().as_ref().and_then(|entries| entries.get(HEADER_KEY)).cloned();
        let header = header.ok_or_else(|| Error::invalid("a safetensors file that voxwright did not write"))?;
        let mut file = Self { header, ..Self::default() };
        for (name, view) in SafeTensors::deserialize(bytes).map_err(damaged)?.tensors() {
            let values: Vec<f32> = match view.dtype() {
                Dtype::F32 => view.data().as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect(),
                Dtype::BF16 => {
                    view.data().as_chunks().0.iter().map(|&[a, b]| f32::from_le_bytes([0, 0, a, b])).collect()
                }
                Dtype::U8 if name == APPENDIX_KEY => {
                    let unpacked =
                        ZlibDecoder::new(view.data()).take(LARGEST_APPENDIX).read_to_string(&mut file.appendix);
                    unpacked.map_err(|cause| Error::invalid(format!("`{name}` is damaged: {cause}")))?;
                    continue;
                }
                other => return Err(Error::invalid(format!("tensor `{name}` is {other:?}, not F32 or BF16"))),
            };
            if !values.iter().all(|value| value.is_finite()) {
                return Err(Error::invalid(format!("tensor `{name}` holds a number that is not finite")));
            }
            file.tensors.insert(name, (view.shape().to_vec(), values));
        }
        Ok(file)
    }
}
