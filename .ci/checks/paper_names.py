#!/usr/bin/env python3
"""Checks that every Rust name in the tables of docs/paper.md is defined in the workspace."""

import re
import sys
from pathlib import Path

source = "\n".join(path.read_text("utf-8") for path in Path("crates").rglob("*.rs"))
items = r"\b(?:fn|struct|enum|trait|type|mod) (\w+)"
variants = r"^ +([A-Z]\w+),$"
defined = set(re.findall(items, source)) | set(
    re.findall(variants, source, re.MULTILINE)
)
defined |= {crate.name.replace("-", "_") for crate in Path("crates").iterdir()}

page = Path("docs/paper.md").read_text("utf-8").partition("\n## Departures")[0]
rows = "\n".join(line for line in page.splitlines() if line.startswith("|"))
names = {name for path in re.findall(r"`([\w:]+)`", rows) for name in path.split("::")}
if not names or names - defined:
    sys.exit(
        f"docs/paper.md names what the code does not define: {sorted(names - defined)}"
    )
print(f"docs/paper.md: all {len(names)} names exist")
