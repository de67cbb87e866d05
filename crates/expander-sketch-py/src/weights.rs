//! The weights of a batch.

use crate::array::{Array, decoded};
use crate::errors::{exception, wrong_weight};
use crate::scalars::{each_item, unless_null, weight};
use arrow_array::cast::AsArray;
use arrow_array::types::{
    Decimal32Type, Decimal64Type, Decimal128Type, Decimal256Type, DecimalType, Float16Type,
    Float32Type, Float64Type, Int64Type,
};
use arrow_array::{
    Array as _, ArrayRef, ArrowPrimitiveType, PrimitiveArray, downcast_integer_array,
};
use arrow_buffer::ScalarBuffer;
use arrow_schema::DataType;
use expander_sketch::{Error, Weight};
use pyo3::prelude::*;
use std::fmt::{Display, Write};

/// Checked weights. The first two forms need no copy.
pub enum Weights {
    Same(Weight),
    Whole(Vec<ScalarBuffer<i64>>),
    Mixed(Vec<Vec<Option<Weight>>>),
}

impl Weights {
    /// Reads an [`Array`], any iterable, or one number for every row.
    pub fn read(weights: &Bound<PyAny>) -> PyResult<Self> {
        if let Ok(array) = weights.cast::<Array>() {
            let array = array.get();
            return weights.py().detach(|| Self::from_array(array));
        }
        let Ok(items) = weights.try_iter() else {
            return weight(weights).map(Self::Same);
        };
        let mut read = Vec::new();
        each_item("weights", &items, |item| {
            read.push(unless_null(item, weight(item))?);
            Ok(())
        })?;
        Ok(Self::Mixed(vec![read]))
    }

    fn from_array(array: &Array) -> PyResult<Self> {
        let chunks = array.convert(decoded)?;
        match chunks.iter().map(whole).collect() {
            Some(whole) => Ok(Self::Whole(whole)),
            None => Ok(Self::Mixed(
                chunks.iter().map(mixed).collect::<PyResult<_>>()?,
            )),
        }
    }

    /// `None` if they fit any number of keys.
    pub fn rows(&self) -> Option<usize> {
        match self {
            Self::Same(_) => None,
            Self::Whole(chunks) => Some(chunks.iter().map(|chunk| chunk.len()).sum()),
            Self::Mixed(chunks) => Some(chunks.iter().map(Vec::len).sum()),
        }
    }
}

/// The chunk as 64-bit integers, if it has no nulls and they fit.
fn whole(chunk: &ArrayRef) -> Option<ScalarBuffer<i64>> {
    fn widened<T: Copy + TryInto<i64>>(values: &[T]) -> Option<ScalarBuffer<i64>> {
        let fits = values.iter().all(|&value| value.try_into().is_ok());
        let wide = values.iter().map(|&value| value.try_into().unwrap_or(0));
        fits.then(|| wide.collect())
    }
    if chunk.null_count() > 0 {
        return None;
    }
    if let Some(weights) = chunk.as_primitive_opt::<Int64Type>() {
        return Some(weights.values().clone());
    }
    downcast_integer_array!(chunk => widened(chunk.values()), _ => None)
}

fn mixed(chunk: &ArrayRef) -> PyResult<Vec<Option<Weight>>> {
    downcast_integer_array!(
        chunk => integers(chunk),
        DataType::Float16 => floats::<Float16Type>(chunk),
        DataType::Float32 => floats::<Float32Type>(chunk),
        DataType::Float64 => floats::<Float64Type>(chunk),
        DataType::Decimal32(..) => decimals::<Decimal32Type>(chunk),
        DataType::Decimal64(..) => decimals::<Decimal64Type>(chunk),
        DataType::Decimal128(..) => decimals::<Decimal128Type>(chunk),
        DataType::Decimal256(..) => decimals::<Decimal256Type>(chunk),
        DataType::Null => Ok(vec![None; chunk.len()]),
        other => Err(wrong_weight(other))
    )
}

fn integers<T>(chunk: &PrimitiveArray<T>) -> PyResult<Vec<Option<Weight>>>
where
    T: ArrowPrimitiveType<Native: Display + TryInto<i64>>,
{
    each_value(chunk, |value| match value.try_into() {
        Ok(whole) => Ok(Some(whole.into())),
        // The parser words the refusal.
        Err(_) => value.to_string().parse().map(Some),
    })
}

fn floats<T>(chunk: &ArrayRef) -> PyResult<Vec<Option<Weight>>>
where
    T: ArrowPrimitiveType<Native: Into<f64>>,
{
    each_value(chunk.as_primitive::<T>(), |value| match value.into() {
        float if float.is_nan() => Ok(None),
        float => float.try_into().map(Some),
    })
}

fn decimals<T: DecimalType<Native: Display>>(chunk: &ArrayRef) -> PyResult<Vec<Option<Weight>>> {
    let chunk = chunk.as_primitive::<T>();
    let (exponent, mut text) = (-i32::from(chunk.scale()), String::new());
    each_value(chunk, |units| {
        text.clear();
        let _ = write!(text, "{units}e{exponent}");
        text.parse().map(Some)
    })
}

fn each_value<T: ArrowPrimitiveType>(
    chunk: &PrimitiveArray<T>,
    mut read: impl FnMut(T::Native) -> Result<Option<Weight>, Error>,
) -> PyResult<Vec<Option<Weight>>> {
    let mut weights = Vec::with_capacity(chunk.len());
    for value in chunk {
        weights.push(value.map_or(Ok(None), &mut read).map_err(exception)?);
    }
    Ok(weights)
}
