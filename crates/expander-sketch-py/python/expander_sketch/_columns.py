"""Each library's columns in a form that the native module reads.

That is an `Array` over the column's own memory wherever there is one, and else an iterable.
"""

from collections.abc import Mapping
from typing import Any

from ._native import Array
from ._optional import is_instance


def column(values: Any, name: str) -> object:
    """`values` as an `Array` or an iterable. A single number passes through."""
    if isinstance(values, str | bytes | bytearray):
        raise TypeError(f"the {name} must be a column, not one {type(values).__name__}")
    if isinstance(values, Mapping):
        raise TypeError("pass a mapping as update_many(m.keys(), m.values())")
    if len(shape := getattr(values, "shape", ())) > 1:
        raise TypeError(f"the {name} must be one column, but have the shape {shape}")
    if is_instance(values, "numpy", "ndarray"):
        return _from_numpy(values) if shape else column(values.item(), name)
    if is_instance(values, "pandas", "Series", "Index") or is_instance(
        values, "pandas.api.extensions", "ExtensionArray"
    ):
        return _from_pandas(values)
    # Polars would export the addresses of objects, and its nulls in a form Arrow refuses.
    if is_instance(values, "polars", "Series") and (
        values.dtype.is_object() or values.null_count() == len(values)
    ):
        return values.to_list()
    if hasattr(values, "__arrow_c_array__") or hasattr(values, "__arrow_c_stream__"):
        return Array(values)
    return values


def _from_numpy(array: Any) -> object:
    import numpy as np

    kind = array.dtype.kind
    masked = is_instance(array, "numpy.ma", "MaskedArray")
    if array.size == 0:
        return ()
    if kind in "OT":
        return array.tolist() if masked else array
    if kind not in "iufSU" or (kind == "f" and array.itemsize > 8):
        raise TypeError(f"a NumPy array of {array.dtype} holds neither keys nor weights")

    dtype = np.float32 if array.dtype == np.float16 else array.dtype.newbyteorder("=")
    data = np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])
    mask = np.ma.getmaskarray(array).astype(np.uint8) if masked else None
    if kind in "SU":
        units = data.view(np.uint8 if kind == "S" else np.uint32)
        return Array(units, width=len(units) // len(data), mask=mask)
    return Array(data, mask=mask)


def _from_pandas(values: Any) -> object:
    import numpy as np

    if isinstance(values.dtype, np.dtype):
        return _from_numpy(values.to_numpy())
    values = getattr(values, "array", values)
    if is_instance(values, "pandas.arrays", "ArrowExtensionArray"):
        return Array(values.__arrow_array__())
    if is_instance(values, "pandas.arrays", "IntegerArray", "FloatingArray"):
        filled = values.to_numpy(values.dtype.numpy_dtype, na_value=0)
        return _from_numpy(np.ma.array(filled, mask=values.isna()))
    if is_instance(values, "pandas", "Categorical"):
        return _from_categorical(values)
    return _from_numpy(np.asarray(values))


def _from_categorical(values: Any) -> object:
    import numpy as np

    # Only references to the categories are copied, and integers never pass through floats.
    categories = values.categories.to_numpy()
    if categories.size == 0:
        categories = np.array([None])
    rows, missing = categories[values.codes], values.isna()
    return _from_numpy(np.ma.array(rows, mask=missing) if missing.any() else rows)
