"""Sizes in bytes, spelled as on the `hh` command line."""

import re

_BINARY = {"GiB": 1 << 30, "MiB": 1 << 20, "KiB": 1 << 10}
_UNITS = {
    "": 1,
    "b": 1,
    "kb": 10**3,
    "mb": 10**6,
    "gb": 10**9,
    **{name.lower(): size for name, size in _BINARY.items()},
    **{name[0].lower(): size for name, size in _BINARY.items()},
}


def parse_size(text: str) -> int:
    match = re.fullmatch(r"([0-9]{1,20}(?:\.[0-9]+)?) *([a-z]*)", text.strip().lower())
    if not match or match[2] not in _UNITS:
        raise ValueError(f"memory must be a size such as 512KiB or 4MiB, not {text!r}")
    return int(float(match[1]) * _UNITS[match[2]])


def describe_size(size: int) -> str:
    for name, unit in _BINARY.items():
        if size % unit == 0:
            return f"{size // unit}{name}"
    return f"{size}B"
