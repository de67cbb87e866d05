//! A column borrowed from Python, as Arrow arrays.

use crate::errors::invalid;
use arrow_array::builder::LargeBinaryBuilder;
use arrow_array::cast::AsArray;
use arrow_array::types::{UInt8Type, UInt32Type};
use arrow_array::{Array as _, ArrayRef, BooleanArray};
use pyo3::prelude::*;
use pyo3_arrow::PyArray;
use pyo3_arrow::input::AnyArray;
use std::sync::Arc;

/// A column that speaks the Arrow PyCapsule interface or the buffer protocol. Nothing is copied.
#[pyclass(frozen, module = "expander_sketch._native")]
pub struct Array {
    chunks: Vec<ArrayRef>,
    /// For NumPy's text, each run of this many bytes or code points is one key, padded with zeros.
    width: Option<usize>,
    /// One byte a row, set where a NumPy mask hides it.
    mask: Option<ArrayRef>,
}

#[pymethods]
impl Array {
    #[new]
    #[pyo3(signature = (data, *, width=None, mask=None))]
    fn new(data: AnyArray, width: Option<usize>, mask: Option<PyArray>) -> PyResult<Self> {
        Ok(Self {
            chunks: data.into_chunked_array()?.into_inner().0,
            width,
            mask: mask.map(|mask| mask.into_inner().0),
        })
    }
}

impl Array {
    /// Converts each chunk, once NumPy's padding and mask are in Arrow's terms. It needs no GIL.
    pub fn convert<T>(&self, convert: impl Fn(&ArrayRef) -> PyResult<T>) -> PyResult<Vec<T>> {
        let filled = self.chunks.iter().filter(|chunk| !chunk.is_empty());
        filled
            .map(|chunk| convert(&self.masked(self.unpadded(chunk)?)?))
            .collect()
    }

    fn unpadded(&self, chunk: &ArrayRef) -> PyResult<ArrayRef> {
        let Some(width) = self.width.filter(|&width| width > 0) else {
            return Ok(chunk.clone());
        };
        let mut keys = LargeBinaryBuilder::with_capacity(chunk.len() / width, 0);
        if let Some(bytes) = chunk.as_primitive_opt::<UInt8Type>() {
            let cells = bytes.values().chunks(width);
            cells.for_each(|cell| keys.append_value(trimmed(cell)));
        } else if let Some(points) = chunk.as_primitive_opt::<UInt32Type>() {
            let mut key = Vec::new();
            for cell in points.values().chunks(width) {
                encode_utf8(trimmed(cell), &mut key)?;
                keys.append_value(&key);
            }
        }
        Ok(Arc::new(keys.finish()))
    }

    fn masked(&self, chunk: ArrayRef) -> PyResult<ArrayRef> {
        let mask = self.mask.as_ref();
        let Some(mask) = mask.and_then(|mask| mask.as_primitive_opt::<UInt8Type>()) else {
            return Ok(chunk);
        };
        let hidden = BooleanArray::from_unary(mask, |byte| byte != 0);
        arrow_select::nullif::nullif(&chunk, &hidden).map_err(invalid)
    }
}

/// The values that a dictionary array stands for. Any other array is returned as it is.
pub fn decoded(chunk: &ArrayRef) -> PyResult<ArrayRef> {
    let Some(dictionary) = chunk.as_any_dictionary_opt() else {
        return Ok(chunk.clone());
    };
    check_indices(chunk)?;
    arrow_select::take::take(dictionary.values(), dictionary.keys(), None).map_err(invalid)
}

/// Checks that a dictionary array's indices are in range, which its maker need not have done.
pub fn check_indices(dictionary: &ArrayRef) -> PyResult<()> {
    dictionary.to_data().validate_values().map_err(invalid)
}

fn trimmed<T: Default + PartialEq>(cell: &[T]) -> &[T] {
    let last = cell.iter().rposition(|unit| *unit != T::default());
    &cell[..last.map_or(0, |last| last + 1)]
}

fn encode_utf8(points: &[u32], bytes: &mut Vec<u8>) -> PyResult<()> {
    bytes.clear();
    // This loop and the next vectorise.
    if points.iter().fold(0, |all, point| all | point) < 0x80 {
        bytes.extend(points.iter().map(|&point| point as u8));
        return Ok(());
    }
    for &point in points {
        let c = char::from_u32(point)
            .ok_or_else(|| invalid(format_args!("a key holds U+{point:X}, which is not text")))?;
        bytes.extend(c.encode_utf8(&mut [0; 4]).as_bytes());
    }
    Ok(())
}
