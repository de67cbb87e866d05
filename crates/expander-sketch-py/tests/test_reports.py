from xml.etree import ElementTree

import pandas as pd
import polars as pl
import pytest

from expander_sketch import Hit, Report, cluster
from support import one_by_one

HOSTILE = '<script>alert("&")</script> $x$'
UNNAMED = Report((Hit(None, 9, 8, 10, 2**64 - 1), Hit("a", 1.5, 1, 2)), 1, False, 8 << 20)


@pytest.mark.parametrize(
    "report",
    [
        one_by_one("ab", [2**62, -3]).top(),
        one_by_one([2**64 - 1, 1], key_type="u64").top(),
        one_by_one([]).top(),
        UNNAMED,
    ],
)
def test_data_frames_lose_nothing(report):
    assert report.to_polars().to_dict(as_series=False) == report.to_dict()
    assert report.to_pandas().to_dict("list") == report.to_dict()


def test_a_report_is_a_sequence_of_rows():
    report = one_by_one(["a", b"\xff"], [3, -2]).top()
    assert (len(report), report[-1], report.floor) == (2, Hit(b"\xff", -2, -2, -2), 0)
    assert pd.DataFrame(report)["estimate"].tolist() == [3, -2]
    assert report.to_polars()["key"].equals(pl.Series([b"a", b"\xff"]))


@pytest.mark.parametrize("result", [one_by_one([HOSTILE]).top(), cluster([(HOSTILE, "b")])])
def test_the_notebook_view_keeps_text_as_text(result):
    page = ElementTree.fromstring(result._repr_html_())
    assert page.find(".//script") is None
    assert "".join(page.find(".//td").itertext()).startswith(HOSTILE)


def test_the_terminal_view_escapes_controls_and_gives_advice():
    shown = repr(one_by_one(["\x1b[2J\u202e", " padded"]).top())
    assert r"'\x1b[2J\u202e'" in shown and "' padded'" in shown
    assert "(unnamed ffffffffffffffff)" in repr(UNNAMED)
    assert 'memory="8MiB"' in repr(UNNAMED)
    assert "and 30 more" in repr(one_by_one(range(80), key_type="u64").top(80))
