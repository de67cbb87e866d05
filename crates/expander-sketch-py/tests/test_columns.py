import array
import tracemalloc
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from expander_sketch import ExpanderSketch
from support import one_by_one, totals

TEXTS = ["a", "", "größe 😀", "a key too long for an inline view", "a", "x\0y"]
IDS = [3, 0, 127, 3, 5, 9]
WEIGHTS = [5, -2, 7, 1, -100, 3]
FRACTIONS = [0.5, -2.25, 7.0, 1.125, -100.0, 3.0]
INTEGERS = [f"{sign}{size}" for sign in "iu" for size in (1, 2, 4, 8)]


def chunked(values, kind=None):
    return pa.chunked_array([values[:2], [], values[2:]], kind or pa.array(values).type)


def masked(values):
    some = next(value for value in values if value is not None)
    filled = [some if value is None else value for value in values]
    return np.ma.array(filled, mask=[value is None for value in values])


def unaligned(values):
    return np.frombuffer(b"\0" + np.array(values).tobytes(), np.int64, offset=1)


def each(**forms):
    return pytest.mark.parametrize("form", forms.values(), ids=forms.keys())


# These forms can hold nulls.
ANY = {
    "list": list,
    "iterator": iter,
    "numpy_object": lambda v: np.array(v, object),
    "numpy_masked": masked,
    "arrow": pa.array,
    "arrow_sliced": lambda v: pa.array(v[-3:] + v)[3:],
    "arrow_chunked": chunked,
    "arrow_dictionary": lambda v: chunked(v).dictionary_encode(),
    "arrow_null_in_dictionary": lambda v: pa.array(v).dictionary_encode("encode"),
    "pandas_nullable": lambda v: pd.Series(v).convert_dtypes(),
    "pandas_category": lambda v: pd.Series(v).convert_dtypes().astype("category"),
    "pandas_arrow": lambda v: pd.Series(pd.arrays.ArrowExtensionArray(chunked(v))),
    "pandas_index": lambda v: pd.Index(v, object),
    "polars": pl.Series,
    "polars_chunked": lambda v: pl.Series(v[:3]).append(pl.Series(v[3:])),
    "polars_object": lambda v: pl.Series(v, dtype=pl.Object),
}
TEXT = ANY | {
    "pandas": pd.Series,
    "pandas_string": lambda v: pd.Series(v, dtype="string[pyarrow]"),
    "polars_category": lambda v: pl.Series(v, dtype=pl.Categorical),
    "numpy_T": lambda v: np.array(v, np.dtypes.StringDType(na_object=None)),
    **{
        kind: lambda v, kind=kind: pa.array(v, kind)
        for kind in ["large_string", "string_view", "binary", "large_binary", "binary_view"]
    },
}
NUMPY_NUMBERS = {
    "numpy": np.array,
    "numpy_reversed": lambda v: np.array(v[::-1])[::-1],
    "numpy_big_endian": lambda v: np.array(v, ">i8"),
    "numpy_unaligned": unaligned,
    "numpy_scalars": lambda v: list(np.array(v)),
    "pandas": pd.Series,
    "array": lambda v: array.array("q", v),
}


def assert_reads(keys, weights, key_column, weight_column, **settings):
    rows = [row for row in zip(keys, weights, strict=True) if None not in row]
    sketch = ExpanderSketch(**settings)
    assert sketch.update_many(key_column, weight_column) == len(keys) - len(rows)
    assert sketch == one_by_one(*zip(*rows, strict=True), **settings)


def with_null(values, row):
    return [*values[:row], None, *values[row + 1 :]]


@each(
    **TEXT,
    numpy_U=np.array,
    numpy_U_strided=lambda v: np.repeat(v, 2).astype(">U40")[::2],
    numpy_S=lambda v: np.array([text.encode() for text in v]),
)
def test_text_keys(form):
    assert_reads(TEXTS, WEIGHTS, form(TEXTS), np.array(WEIGHTS))
    assert_reads(TEXTS, [1] * 6, form(TEXTS), None)


@each(**ANY, **NUMPY_NUMBERS, **{t: lambda v, t=t: np.array(v, t) for t in INTEGERS})
def test_int_keys(form):
    assert_reads(IDS, WEIGHTS, form(IDS), np.array(WEIGHTS), key_type="u64")
    assert_reads(IDS, [-2] * 6, form(IDS), -2, key_type="u64")


@each(**ANY, **NUMPY_NUMBERS, int8=lambda v: np.array(v, np.int8))
def test_whole_weights(form):
    assert_reads(TEXTS, WEIGHTS, pa.chunked_array([TEXTS[:5], TEXTS[5:]]), form(WEIGHTS))


@each(
    **ANY,
    **{t: lambda v, t=t: np.array(v, t) for t in ["f2", "f4", "f8"]},
    arrow_half=lambda v: pa.array(np.array(v, "f2")),
    decimals=lambda v: map(Decimal, v),
    polars_decimal=lambda v: pl.Series(map(Decimal, v)),
    **{
        make.__name__: lambda v, make=make: pa.array(map(Decimal, v), make(9, 4))
        for make in [pa.decimal32, pa.decimal64, pa.decimal128, pa.decimal256]
    },
)
def test_fractional_weights(form):
    assert_reads(TEXTS, FRACTIONS, TEXTS, form(FRACTIONS))


@each(**TEXT)
def test_null_text_keys_are_skipped(form):
    keys = with_null(TEXTS, 1)
    assert_reads(keys, WEIGHTS, form(keys), np.array(WEIGHTS))


@each(**ANY)
def test_null_int_keys_and_weights_are_skipped(form):
    keys, weights = with_null(IDS, 1), with_null(WEIGHTS, 4)
    assert_reads(keys, weights, form(keys), form(weights), key_type="u64")


@pytest.mark.parametrize(
    "nulls",
    [
        [None, float("nan"), pd.NA, pd.NaT, np.float32("nan"), Decimal("NaN")],
        pa.nulls(6),
        pa.nulls(6, pa.dictionary(pa.int8(), pa.null())),
        pl.Series([None] * 6),
        pd.Categorical([None] * 6),
    ],
)
def test_columns_of_nulls(nulls):
    for key_type, keys in [("text", TEXTS), ("u64", IDS)]:
        sketch = ExpanderSketch(key_type=key_type)
        assert sketch.update_many(nulls) == sketch.update_many(keys, nulls) == 6
        assert sketch.updates == 0


def test_edge_cases():
    sketch = ExpanderSketch()
    for empty in [[], np.array([]), pa.chunked_array([], "string"), pl.Series([])]:
        assert sketch.update_many(empty, empty) == 0
    assert sketch.update_many(["a", "b"], np.array([np.nan, 2])) == 1
    sketch.update_many(pa.array([b"\0\xff"], pa.binary(2)))
    assert totals(sketch) == {"b": 2, b"\0\xff": 1}

    ids = ExpanderSketch(key_type="u64")
    ids.update_many(pd.array([2**64 - 1, None], "UInt64"))
    ids.update_many(np.ma.array([-1, 2**63 - 1], mask=[True, False]))
    assert totals(ids) == {2**64 - 1: 1, 2**63 - 1: 1}


def test_long_columns_may_be_chunked_differently():
    settings = {"key_type": "u64", "memory": "16KiB"}
    ids, weights = list(range(3000)), [i % 7 - 2 for i in range(3000)]
    keys = pa.chunked_array([ids[:1000], ids[1000:2999], ids[2999:]])
    assert_reads(ids, [3] * 3000, keys, 3, **settings)
    for column in [weights, np.array(weights), chunked(weights)]:
        assert_reads(ids, weights, keys, column, **settings)

    sketch = ExpanderSketch(**settings)
    with pytest.raises(OverflowError):
        sketch.update_many(keys, np.array([*weights[1:], 2**63 - 1]))
    assert sketch == sketch.empty_like()


def failing():
    yield "a"
    raise KeyError("from the caller's generator")


STRAY_INDEX = pa.DictionaryArray.from_arrays([0, 7], ["a"], safe=False)


@pytest.mark.parametrize(
    ("key_type", "keys", "weights", "error"),
    [
        ("text", "abc", None, TypeError),
        ("text", np.array("abc"), None, TypeError),
        ("text", {"a": 3}, None, TypeError),
        ("text", 5, None, TypeError),
        ("text", ["a", 1], None, TypeError),
        ("text", ["a", np.array([np.nan])], None, TypeError),
        ("text", failing(), None, KeyError),
        ("text", np.array([1, 2]), None, TypeError),
        ("text", np.array([["a", "b"]]), None, TypeError),
        ("text", np.array(["a", "\ud800"]), None, ValueError),
        ("text", pd.DataFrame({"a": ["b"]}), None, TypeError),
        ("text", pa.array([["a"]]), None, TypeError),
        ("text", STRAY_INDEX, None, ValueError),
        ("text", ["a", "b"], [1], ValueError),
        ("text", ["a"], np.array([1, 2]), ValueError),
        ("text", ["a", "b"], "12", TypeError),
        ("text", ["a", "b"], [1, True], TypeError),
        ("text", ["a", "b"], np.array([True, False]), TypeError),
        ("text", ["a", "b"], pl.Series([True, False]), TypeError),
        ("text", ["a", "b"], np.array([1, np.inf]), ValueError),
        ("text", ["a", "b"], np.array([1, 1e30]), ValueError),
        ("text", ["a", "b"], np.array([1, 2**63], np.uint64), ValueError),
        ("text", ["a", "b"], pa.array([Decimal(1), Decimal(10**30)]), ValueError),
        ("text", ["a", "b", "b"], [1, 8 * 10**18, 8 * 10**18], OverflowError),
        ("u64", [1, -1], None, ValueError),
        ("u64", [1, 10**5000], None, ValueError),
        ("u64", [1, True], None, TypeError),
        ("u64", np.array([1, -1]), None, ValueError),
        ("u64", np.array([1, -1], np.int8), None, ValueError),
        ("u64", pa.chunked_array([[1], [-1]]), None, ValueError),
        ("u64", pd.Series([1, None]), None, TypeError),
        ("u64", np.array([1], "datetime64[s]"), None, TypeError),
        ("u64", np.array(["1"]), None, TypeError),
        ("u64", STRAY_INDEX, None, ValueError),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_bad_batch_changes_nothing(key_type, keys, weights, error):
    sketch = one_by_one(IDS if key_type == "u64" else TEXTS, key_type=key_type)
    before = sketch.copy()
    with pytest.raises(error):
        sketch.update_many(keys, weights)
    assert sketch == before


def test_a_bad_item_is_located():
    with pytest.raises(TypeError, match="(?s)not float.*position 2 of the keys"):
        ExpanderSketch().update_many(["a", None, 1.5])


@each(numpy=np.array, arrow=pa.array, pandas=pd.Series, polars=pl.Series)
def test_arrays_are_not_turned_into_lists(form):
    rows = 50_000
    keys, weights = form([f"key {i}" for i in range(rows)]), form([1000.5] * rows)
    sketch = ExpanderSketch()
    tracemalloc.start()
    sketch.update_many(keys, weights)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < rows and sketch.updates == rows
