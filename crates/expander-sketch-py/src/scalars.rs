//! Keys, weights and settings from single Python objects.

use crate::errors::{exception, invalid, key_out_of_range, wrong_key, wrong_weight};
use expander_sketch::{KeyRef, KeyType, Weight};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyInt, PyString, PyType};

static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
static REAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();

pub fn text_key<'a>(key: &'a Bound<PyAny>) -> PyResult<&'a [u8]> {
    if let Ok(text) = key.cast::<PyString>() {
        Ok(text.to_str()?.as_bytes())
    } else if let Ok(bytes) = key.cast::<PyBytes>() {
        Ok(bytes.as_bytes())
    } else {
        Err(wrong_key(KeyType::Text, key.get_type().name()?))
    }
}

pub fn u64_key(key: &Bound<PyAny>) -> PyResult<u64> {
    match whole(key) {
        Ok(Some(key)) => Ok(key),
        Ok(None) => Err(key_out_of_range(shown(key))),
        Err(_) => Err(wrong_key(KeyType::U64, key.get_type().name()?)),
    }
}

pub fn key<'a>(key: &'a Bound<PyAny>, key_type: KeyType) -> PyResult<KeyRef<'a>> {
    match key_type {
        KeyType::U64 => u64_key(key).map(KeyRef::U64),
        _ => text_key(key).map(KeyRef::Text),
    }
}

pub fn weight(weight: &Bound<PyAny>) -> PyResult<Weight> {
    let py = weight.py();
    let converted = if weight.is_instance_of::<PyBool>() {
        return Err(wrong_weight("bool"));
    } else if let Ok(float) = weight.cast::<PyFloat>() {
        float.value().try_into()
    } else if weight.is_instance_of::<PyInt>() || weight.hasattr("__index__")? {
        match whole::<i64>(weight) {
            Ok(Some(whole)) => Ok(whole.into()),
            Ok(None) => {
                return Err(invalid(format_args!(
                    "the weight {} does not fit 64 bits",
                    shown(weight)
                )));
            }
            Err(_) => return Err(wrong_weight(weight.get_type().name()?)),
        }
    } else if weight.is_instance(DECIMAL.import(py, "decimal", "Decimal")?)? {
        weight.str()?.to_str()?.parse()
    } else if weight.is_instance(REAL.import(py, "numbers", "Real")?)? {
        weight.extract::<f64>()?.try_into()
    } else {
        return Err(wrong_weight(weight.get_type().name()?));
    };
    converted.map_err(exception)
}

/// A setting that counts something, so that the message can name it.
pub fn count<T: TryFrom<u64>>(name: &str, value: &Bound<PyAny>) -> PyResult<T> {
    let Ok(count) = whole::<u64>(value) else {
        let found = value.get_type().name()?;
        return Err(PyTypeError::new_err(format!(
            "{name} must be an int, not {found}"
        )));
    };
    count
        .and_then(|count| count.try_into().ok())
        .ok_or_else(|| invalid(format_args!("{name} is out of range: {}", shown(value))))
}

/// Calls `take` on each item, and notes the position on its error.
pub fn each_item(
    name: &str,
    items: &Bound<PyAny>,
    mut take: impl FnMut(&Bound<PyAny>) -> PyResult<()>,
) -> PyResult<()> {
    for (position, item) in items.try_iter()?.enumerate() {
        if let Err(error) = take(&item?) {
            error.add_note(items.py(), format!("at position {position} of the {name}"))?;
            return Err(error);
        }
        // An endless iterator must still stop at Ctrl-C.
        if position % 4096 == 0 {
            items.py().check_signals()?;
        }
    }
    Ok(())
}

/// Forgives the failure to read an item that is null.
pub fn unless_null<T>(item: &Bound<PyAny>, read: PyResult<T>) -> PyResult<Option<T>> {
    match read {
        Err(_) if is_null(item) => Ok(None),
        read => read.map(Some),
    }
}

/// `None`, a NaN or NaT of any type, or `pandas.NA`.
fn is_null(item: &Bound<PyAny>) -> bool {
    let is_na = || item.get_type().name().is_ok_and(|name| name == "NAType");
    // An array's `!=` is an array, which is not a null whatever it holds.
    let is_nan = || item.len().is_err() && item.ne(item).unwrap_or(false);
    item.is_none() || is_nan() || is_na()
}

/// `None` if it is out of range, and an error if it is not an integer. A bool is not one.
fn whole<T>(value: &Bound<PyAny>) -> PyResult<Option<T>>
where
    T: for<'a, 'py> FromPyObject<'a, 'py, Error = PyErr>,
{
    if value.is_instance_of::<PyBool>() {
        return Err(PyTypeError::new_err("a bool is not an integer"));
    }
    match value.extract::<T>() {
        Err(error) if error.is_instance_of::<PyOverflowError>(value.py()) => Ok(None),
        extracted => extracted.map(Some),
    }
}

/// An integer for a message. Python refuses to print very long ones.
fn shown(value: &Bound<PyAny>) -> String {
    value
        .extract::<i128>()
        .map_or("a number of over 38 digits".into(), |v| v.to_string())
}
