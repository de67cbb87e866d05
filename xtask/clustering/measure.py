"""Prints one table for `cargo xtask clustering`: measure.py TABLE PROGRAM SHARED WORK.

Needs igraph, networkit and scikit-learn, and the shared tools folder on PYTHONPATH.
"""

import argparse
import csv
import re
import subprocess
import sys
from pathlib import Path
from statistics import mean, median

import graph_peers
import graphs
import numpy as np

PEERS = {"leiden": "Leiden", "infomap": "Infomap", "label_propagation": "Label propagation"}
SYNTHETIC = {
    "ring_cliques": "ring of 1,000 5-cliques",
    "planted_expanders": "200 expanders on a background",
    "lfr_0.1": "LFR, μ = 0.1",
    "lfr_0.3": "LFR, μ = 0.3",
    "lfr_0.5": "LFR, μ = 0.5",
    "planted_1m": "100 blocks, a million edges",
}
SEEDS = range(3)
REPEATS = 3
# A child's peak memory starts from its parent's, so a small parent does the measuring.
TIMER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, file=sys.stderr)
"""


def row(*cells):
    print(*cells, sep="\t", flush=True)


def labels(tsv, vertices):
    """A vertex that is on no edge is a cluster of its own."""
    found = dict(line.split("\t") for line in tsv.splitlines()[1:])
    return [found.get(str(vertex), f"lone {vertex}") for vertex in vertices]


def score(args, stem, seed=0):
    truth = dict(graph_peers.read_pairs(f"{stem}.labels"))
    command = [args.program, f"{stem}.edges", "--quiet", "--seed", str(seed)]
    found = labels(subprocess.check_output(command, text=True), truth)
    return graph_peers.scores(list(truth.values()), found)


def stored(args, graph, peer, column):
    """The mean over a peer's recorded runs, or None if it ran out of time."""
    with open(args.shared / "data/graphs/peers.tsv") as file:
        runs = [run for run in csv.DictReader(file, delimiter="\t") if run["status"] == "ok"]
    values = [float(run[column]) for run in runs if (run["graph"], run["peer"]) == (graph, peer)]
    return mean(values) if values else None


def shared_synthetic(args):
    if not (args.work / "planted_1m.labels").exists():
        command = [sys.executable, graph_peers.__file__, "generate", args.work]
        subprocess.run(command, check=True, stdout=sys.stderr)


def labelled(args):
    row("Graph", "`auto`", *PEERS.values())
    table = []
    for path in sorted((args.shared / "data/graphs/labelled").glob("*.edges")):
        ours = mean(float(score(args, path.with_suffix(""), seed)["ami"]) for seed in SEEDS)
        table.append([ours, *(stored(args, path.stem, peer, "ami") for peer in PEERS)])
        row(path.stem, *(f"{abs(ami):.2f}" for ami in table[-1]))
    row("**mean**", *(f"{mean(column):.3f}" for column in zip(*table, strict=True)))


def synthetic(args):
    shared_synthetic(args)
    row("Graph", "Clusters found", "`auto`", *PEERS.values())
    for name, title in SYNTHETIC.items():
        ours = score(args, args.work / name)
        shares = [
            float(ours["recovered"]),
            *(stored(args, name, peer, "recovered") for peer in PEERS),
        ]
        row(
            title,
            ours["clusters"],
            *("over 60 s" if share is None else f"{share:.1%}" for share in shares),
        )


def other(args):
    row("Graph", "True clusters", "`auto`", *PEERS.values())
    stem = args.work / "other"
    for title, generate in graphs.OTHER.items():
        graph_peers.seed_all(2026)
        edges, truth = generate()
        graph_peers.write_pairs(stem.with_suffix(".edges"), edges)
        graph_peers.write_pairs(stem.with_suffix(".labels"), enumerate(truth))
        peers = ["leiden", "infomap_1trial", "label_propagation"]
        results = [
            score(args, stem),
            *(graph_peers.measure(peer, 1, edges, truth, 120) for peer in peers),
        ]
        row(
            title,
            len(set(truth)),
            *(f"{abs(float(r['ami'])):.2f} ({r['clusters']})" for r in results),
        )


def timed(args, path, truth, *options):
    """Seconds of clustering, CPU seconds of the whole program, and its peak MiB."""
    command = [sys.executable, "-S", "-c", TIMER, args.program, path, *options]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    found = labels(done.stdout, truth)
    pairs = set(zip(truth.values(), found, strict=True))
    assert len(set(found)) == len(set(truth.values())) and len(pairs) < 1.1 * len(set(found)), (
        "wrong clusters"
    )
    return float(re.search(r" in ([\d.]+) s", done.stderr)[1]), *map(
        float, done.stderr.split()[-2:]
    )


def speed(args):
    shared_synthetic(args)
    small, large = args.work / "planted_1m", args.work / "planted_10m.edges"
    edges, large_truth = graphs.blocks(1000)
    if not large.exists():
        np.savetxt(large, edges, fmt="%d")
    edges, truth = graph_peers.load(small)
    runs = [graph_peers.measure("leiden", seed, edges, truth, 120) for seed in range(REPEATS)]
    leiden = median(float(run["cpu_seconds"]) for run in runs)
    row("Edges", "Run", "Clustering, s", "With reading and writing, CPU s", "Peak MiB")
    row("1 million", "igraph's Leiden, one thread", f"{leiden:.2f}", "", "")
    for size, path, truth in [
        ("1 million", f"{small}.edges", dict(graph_peers.read_pairs(f"{small}.labels"))),
        ("10 million", large, dict(enumerate(large_truth.tolist()))),
    ]:
        for title, options in [
            ("`auto`, one thread", ["--threads", "1"]),
            ("`auto`, all cores", []),
        ]:
            runs = [timed(args, path, truth, *options) for _ in range(REPEATS)]
            seconds, cpu, memory = map(median, zip(*runs, strict=True))
            row(size, title, f"{seconds:.2f}", f"{cpu:.2f}", f"{memory:.0f}")


if __name__ == "__main__":
    tables = {table.__name__: table for table in (labelled, synthetic, other, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    for argument in ("program", "shared", "work"):
        parser.add_argument(argument, type=Path)
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    tables[arguments.table](arguments)
