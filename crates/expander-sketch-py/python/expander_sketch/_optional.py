"""Recognising the objects of libraries that may not be installed."""

import sys


def is_instance(value: object, module: str, *classes: str) -> bool:
    """Imports nothing: an instance can only exist if its library is loaded already."""
    library = sys.modules.get(module)
    return any(isinstance(value, getattr(library, name, ())) for name in classes)
