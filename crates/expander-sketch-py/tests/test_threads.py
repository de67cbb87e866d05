import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from expander_sketch import ExpanderSketch
from support import totals


def test_update_many_releases_the_gil():
    sketch, keys = ExpanderSketch(key_type="u64"), np.arange(20_000)
    start, other_ran = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: start.wait() and other_ran.set())
    sketch.update_many(keys)
    # With so long an interval, the other thread runs only if this one lets go.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        start.set()
        for _ in range(200):
            sketch.update_many(keys)
            if ran := other_ran.is_set():
                break
    finally:
        sys.setswitchinterval(interval)
        other.join()
    assert ran


def test_threads_can_share_a_sketch():
    sketch = ExpanderSketch(key_type="u64")
    batch = np.tile([1, 2], 5000)

    def work(_):
        for _ in range(20):
            sketch.update_many(batch)
            sketch.update(3)
            seen = totals(sketch)
            assert seen[1] == seen[2], "a query saw half of a batch"

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert totals(sketch) == {1: 400_000, 2: 400_000, 3: 80}


def test_opposite_merges_do_not_deadlock():
    a, b = (ExpanderSketch(memory="16KiB", exact_while_small=False) for _ in "ab")

    def merge(into, other):
        for _ in range(100):
            into += other

    pairs = [(a, b), (b, a), (a, a)]
    threads = [threading.Thread(target=merge, args=p, daemon=True) for p in pairs]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(60)
    assert not any(thread.is_alive() for thread in threads)
