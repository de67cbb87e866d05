import copy
import pickle
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest

from expander_sketch import ExpanderSketch
from support import one_by_one, totals


def test_a_difference_names_the_changes_under_heavier_keys():
    keys = [f"/page/{i}" for i in range(50_000)]
    before = ExpanderSketch(memory="256KiB")
    before.update_many(keys, 10**6)
    after = before.copy()
    after.update_many(keys, np.random.default_rng(1).integers(-1, 2, len(keys)))
    changes = {"/new": 90_000, "/ünïcode": -70_000, b"\xff\xfe": 50_000}
    after.update_many(changes.keys(), changes.values())

    report = (after - before).top(3)
    assert not report.exact
    assert [hit.key for hit in report] == list(changes)
    assert all(hit.lower <= changes[hit.key] <= hit.upper for hit in report)


def test_keys_come_back_as_str_bytes_or_int():
    text = one_by_one(["é", "é".encode(), b"\xff", "", "a\0"], [1, 2, 4, 5, 6])
    assert totals(text) == {"é": 3, b"\xff": 4, "": 5, "a\0": 6}
    ids = one_by_one([0, 2**64 - 1, np.uint8(7)], key_type="u64")
    assert totals(ids) == {0: 1, 2**64 - 1: 1, 7: 1}


def test_a_truncated_key_can_be_asked_for_again():
    long = "a" + "é" * 2000
    sketch = one_by_one([long], [5])
    (hit,) = sketch.top()
    assert long.startswith(hit.key) and len(hit.key) < len(long)
    assert hit.fingerprint == sketch.fingerprint(long)
    assert (sketch + sketch).estimate(hit).estimate == 10
    assert sketch.estimate("never seen").estimate == 0


def test_decimal_sums_are_exact():
    weights = [0.1, 0.2, Decimal("0.70"), np.float32(0.5), Decimal("1E+2"), 2**60 // 10**3]
    sketch = one_by_one("aabbcd", weights)
    assert totals(sketch) == {"a": 0.3, "b": 1.2, "c": 100, "d": 2**60 // 10**3}
    assert type(sketch.estimate("c").estimate) is int
    assert totals(one_by_one(["a"], [1.256], precision=2)) == {"a": 1.26}


def test_operators():
    a, b = one_by_one("xy", [5, 1]), one_by_one("yz", [2, 3])
    assert totals(a + b) == totals(sum([a, b])) == {"x": 5, "y": 3, "z": 3}
    assert totals(a - b) == {"x": 5, "y": -1, "z": -3}
    alias = a
    a += b
    a -= b
    a += a
    assert a is alias and totals(a) == {"x": 10, "y": 2}
    a -= a
    assert totals(a) == {} and totals(b) == {"y": 2, "z": 3}
    with pytest.raises(TypeError):
        a += 1
    with pytest.raises(ValueError, match="seed: 0 and 1"):
        a + ExpanderSketch(seed=1)


@pytest.mark.parametrize(
    "duplicate",
    [
        copy.copy,
        copy.deepcopy,
        lambda sketch: pickle.loads(pickle.dumps(sketch)),
        lambda sketch: ExpanderSketch.from_bytes(bytearray(sketch.to_bytes())),
    ],
)
def test_copies_are_equal_and_independent(duplicate):
    sketch = one_by_one("abc", seed=9, exact_while_small=False)
    twin = duplicate(sketch)
    assert twin == sketch
    twin.update("a")
    assert twin != sketch and sketch.updates == 3


def test_pickles_name_only_public_things():
    sketch = one_by_one("abc")
    pickled = pickle.dumps((sketch, sketch.top()))
    assert b"expander_sketch._" not in pickled
    assert pickle.loads(pickled) == (sketch, sketch.top())


def test_settings_make_a_matching_sketch():
    sketch = ExpanderSketch(epsilon=0.25, norm=1, memory="1.5 MiB", seed=2**64 - 1)
    assert sketch.settings["memory"] == 3 << 19
    assert ExpanderSketch(**sketch.settings) == sketch == sketch.empty_like()
    sketch.update_many(["heavy", *map(str, range(100))], [500, *[1] * 100])
    assert [hit.key for hit in sketch.heavy_hitters()] == ["heavy"]
    with pytest.raises(ValueError, match="epsilon"):
        ExpanderSketch().heavy_hitters()


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("top_k", 0, ValueError),
        ("top_k", -1, ValueError),
        ("top_k", 2**63, ValueError),
        ("top_k", True, TypeError),
        ("memory", "4 parsecs", ValueError),
        ("memory", "99999999999999999999GiB", ValueError),
        ("memory", 100, ValueError),
        ("memory", 1.5, TypeError),
        ("epsilon", float("nan"), ValueError),
        ("seed", -1, ValueError),
        ("engine", "steam", ValueError),
        ("key_type", "int", ValueError),
        ("precision", 256, ValueError),
    ],
)
def test_a_bad_setting_is_named(name, value, error):
    with pytest.raises(error, match=name.replace("_", ".")):
        ExpanderSketch(**{name: value})


@pytest.mark.parametrize(
    ("key_type", "key", "weight", "error"),
    [
        ("text", 1, 1, TypeError),
        ("text", None, 1, TypeError),
        ("text", "\ud800", 1, ValueError),
        ("text", "a", None, TypeError),
        ("text", "a", True, TypeError),
        ("text", "a", np.True_, TypeError),
        ("text", "a", "1", TypeError),
        ("text", "a", 1j, TypeError),
        ("text", "a", float("nan"), ValueError),
        ("text", "a", Decimal("Infinity"), ValueError),
        ("text", "a", 2**63, ValueError),
        ("text", "a", -(2**63), OverflowError),
        ("u64", "1", 1, TypeError),
        ("u64", True, 1, TypeError),
        ("u64", 1.0, 1, TypeError),
        ("u64", -1, 1, ValueError),
        ("u64", 2**64, 1, ValueError),
    ],
)
def test_a_bad_update_changes_nothing(key_type, key, weight, error):
    sketch = ExpanderSketch(key_type=key_type)
    with pytest.raises(error):
        sketch.update(key, weight)
    assert sketch == sketch.empty_like()


def test_an_overflowing_merge_changes_nothing():
    sketch = one_by_one("ab", [1, 8 * 10**18])
    with pytest.raises(OverflowError):
        sketch += sketch
    assert totals(sketch) == {"a": 1, "b": 8 * 10**18}


def test_bad_files_are_named(tmp_path):
    path = tmp_path / "cut.hhs"
    with pytest.raises(FileNotFoundError, match="cut.hhs"):
        ExpanderSketch.load(path)
    path.write_bytes(one_by_one("abc").to_bytes()[:-1])
    with pytest.raises(ValueError, match="cut.hhs.*truncated"):
        ExpanderSketch.load(path)
    with pytest.raises(OSError):
        ExpanderSketch().save(tmp_path / "no" / "folder.hhs")
    with pytest.raises(TypeError):
        ExpanderSketch.from_bytes(10**12)


def test_no_library_is_required(tmp_path):
    program = """
import sys
sys.modules |= dict.fromkeys("numpy pandas polars pyarrow pyspark scipy networkx".split())
from expander_sketch import ExpanderSketch, cluster
sketch = ExpanderSketch()
sketch.update_many(["a", None], [2, 3])
print(sketch.top()[0].estimate, cluster([(0, 1)]).labels)
"""
    command = [sys.executable, "-c", program]
    assert subprocess.check_output(command, cwd=tmp_path) == b"2 {0: 0, 1: 0}\n"
