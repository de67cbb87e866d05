"""The package beside the `hh` program."""

import json
import os
import random
import subprocess
from pathlib import Path

import pytest

from expander_sketch import ExpanderSketch

HH = Path(os.environ.get("BIN", Path(__file__).parents[3] / "target/debug")) / "hh"


def hh(*arguments):
    return subprocess.check_output([HH, *arguments])


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"top_k": 1000},
        {"memory": "64KiB", "seed": 7, "precision": 1},
        {"memory": "0.1mb", "key_type": "u64"},
        {"memory": "256k", "key_type": "u64", "engine": "btree"},
        {"epsilon": 0.1, "norm": 1.5},
    ],
    ids=str,
)
def test_files_and_answers_are_the_same(settings, tmp_path):
    rng = random.Random(5)
    name = int if settings.get("key_type") == "u64" else "/café/{}".format
    keys = [name(int(rng.paretovariate(0.1)) % 10**9) for _ in range(20_000)]
    weights = [rng.randrange(-100, 900) / 100 for _ in keys]
    data, theirs, ours = (tmp_path / name for name in ["data.csv", "a.hhs", "b.hhs"])
    rows = "".join(map("{},{}\n".format, keys, weights))
    data.write_text("key,weight\n" + rows, encoding="utf-8")
    options = [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
    hh("sketch", data, "--key=key", "--weight=weight", "-o", theirs, *options)

    sketch = ExpanderSketch(**settings)
    sketch.update_many(keys, weights)
    sketch.save(ours)
    assert ours.read_bytes() == theirs.read_bytes() == sketch.to_bytes()

    listed = json.loads(hh("top", ours, "-k3", "--output=json"))["items"]
    report = ExpanderSketch.load(theirs).top(3)
    assert listed[0]["key"] == str(report[0].key) == str(name(1))
    assert listed[0]["estimate"] == report[0].estimate
