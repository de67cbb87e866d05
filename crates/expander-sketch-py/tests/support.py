from expander_sketch import ExpanderSketch


def one_by_one(keys, weights=None, **settings):
    """The plainest way to make a sketch, which every other must agree with."""
    sketch = ExpanderSketch(**settings)
    weights = [1] * len(keys) if weights is None else weights
    for key, weight in zip(keys, weights, strict=True):
        sketch.update(key, weight)
    return sketch


def totals(sketch, k=100):
    return {hit.key: hit.estimate for hit in sketch.top(k)}
