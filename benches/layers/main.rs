//! Criterion groups, one for each layer from the hashes up. Run `cargo bench` in `benches/`.

#[path = "../src/blocks.rs"]
mod blocks;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use expander_sketch::{Backend, Builder, Engine, ExpanderSketch, KeyType};
use hh_codes::{Code, ReedSolomon, Spielman};
use hh_sketch::hash::{KWise, Pairwise, SplitMix64};
use hh_sketch::lanes::{BLOCK_UPDATES, LaneTable};
use spectral_cluster::{Clusterer, Graph, Preset};
use std::hint::black_box;
use std::time::Duration;

fn events(count: usize) -> Vec<u64> {
    workloads::zipf_events(count, 10_000_000, 1.1, 1)
}

fn hashes(criterion: &mut Criterion) {
    let (keys, seeds) = (events(4096), &mut SplitMix64::new(1));
    let mut group = criterion.benchmark_group("hashes");
    group.throughput(Throughput::Elements(keys.len() as u64));
    let pairwise = Pairwise::new(seeds);
    group.bench_function("pairwise", |bench| {
        bench.iter(|| {
            black_box(&keys)
                .iter()
                .fold(0, |all, &key| all ^ pairwise.hash(key))
        })
    });
    for k in [4, 16, 64] {
        let family = KWise::new(k, seeds);
        group.bench_function(format!("{k}-wise"), |bench| {
            bench.iter(|| {
                black_box(&keys)
                    .iter()
                    .fold(0, |all, &key| all ^ family.hash(key))
            })
        });
    }
}

fn kernels(criterion: &mut Criterion) {
    const BLOCKS: usize = 16;
    const STROKES: usize = BLOCKS * BLOCK_UPDATES * blocks::LAYERS;
    const POOL_LINES: usize = 1 << 15;
    let mut random = SplitMix64::new(1);
    let words = std::iter::repeat_with(|| random.next_u64()).take(STROKES);
    let (lines, patterns): (Vec<_>, Vec<_>) = words
        .map(|word| ((word >> 16) as u32 % POOL_LINES as u32, word as u16))
        .unzip();
    let mut group = criterion.benchmark_group("kernels");
    group.throughput(Throughput::Elements(STROKES as u64));
    for backend in Backend::supported() {
        let (mut table, blocks) = blocks::substream(BLOCKS);
        group.bench_function(format!("layered/{backend}"), |bench| {
            bench.iter(|| table.add_layered(backend, &blocks).unwrap())
        });
        for (name, weight) in [("scattered", 1), ("scattered-wide", 1 << 32)] {
            let (mut table, weights) = (LaneTable::new(POOL_LINES), vec![weight; STROKES]);
            group.bench_function(format!("{name}/{backend}"), |bench| {
                bench.iter(|| table.add(backend, &lines, &patterns, &weights).unwrap())
            });
        }
    }
}

fn codes(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("codes");
    let codes: [(&str, Box<dyn Code>); 2] = [
        (
            "reed-solomon",
            Box::new(ReedSolomon::new(8, 12, 8).unwrap()),
        ),
        ("spielman", Box::new(Spielman::new(4096, 8).unwrap())),
    ];
    for (name, code) in codes {
        let message: Vec<_> = (0..code.message_bits() / 8)
            .map(|at| (at * 37 + 5) as u8)
            .collect();
        let mut chunks = vec![0; code.chunks()];
        code.encode(&message, &mut chunks).unwrap();
        let mut received: Vec<_> = chunks.iter().copied().map(Some).collect();
        (received[1], received[4]) = (None, Some(chunks[4] ^ 0x55));
        assert_eq!(code.decode(&received).unwrap().message, message);
        group.throughput(Throughput::Bytes(message.len() as u64));
        group.bench_function(format!("{name}/encode"), |bench| {
            bench.iter(|| code.encode(black_box(&message), &mut chunks).unwrap())
        });
        group.bench_function(format!("{name}/decode"), |bench| {
            bench.iter(|| code.decode(black_box(&received)).unwrap())
        });
    }
}

fn clustering(criterion: &mut Criterion) {
    const CLIQUE: usize = 50;
    let mut group = criterion.benchmark_group("clustering");
    for cliques in [4, 32] {
        let vertices = cliques * CLIQUE;
        let inside = (0..vertices)
            .flat_map(|from| (from + 1..(from / CLIQUE + 1) * CLIQUE).map(move |to| (from, to)));
        let ring = (0..vertices)
            .step_by(CLIQUE)
            .map(|from| (from, (from + CLIQUE + 1) % vertices));
        let graph = Graph::from_edges(vertices, inside.chain(ring)).unwrap();
        for (name, preset) in [("auto", Preset::Auto), ("paper", Preset::Paper)] {
            let clusterer = Clusterer::new().preset(preset);
            assert_eq!(clusterer.cluster(&graph).unwrap().clusters().len(), cliques);
            group.bench_function(format!("{name}/{cliques}-cliques"), |bench| {
                bench.iter(|| clusterer.cluster(&graph).unwrap())
            });
        }
    }
}

fn builder(key_type: KeyType) -> Builder {
    ExpanderSketch::builder()
        .key_type(key_type)
        .top_k(500)
        .exact_while_small(false)
}

fn update(criterion: &mut Criterion) {
    let keys = events(1 << 20);
    let texts: Vec<_> = keys.iter().map(|&key| workloads::text_key(key)).collect();
    let mut group = criterion.benchmark_group("update");
    group.throughput(Throughput::Elements(keys.len() as u64));
    for backend in Backend::supported() {
        let mut sketch = builder(KeyType::U64).backend(backend).build().unwrap();
        group.bench_function(format!("u64/{backend}"), |bench| {
            bench.iter(|| sketch.insert_batch(&keys).unwrap())
        });
        let mut sketch = builder(KeyType::Text).backend(backend).build().unwrap();
        group.bench_function(format!("text/{backend}"), |bench| {
            bench.iter(|| sketch.insert_batch(&texts).unwrap())
        });
    }
    let mut sketch = builder(KeyType::U64).build().unwrap();
    group.bench_function("u64/single", |bench| {
        bench.iter(|| {
            keys.iter()
                .for_each(|&key| sketch.update(key, 1i64).unwrap())
        })
    });
}

fn query(criterion: &mut Criterion) {
    let totals = workloads::zipf(200_000, 1.1, workloads::KeyShape::Random, 1);
    let mut group = criterion.benchmark_group("query");
    for engine in [Engine::Expander, Engine::BTree] {
        let mut integers = builder(KeyType::U64).engine(engine).build().unwrap();
        integers.update_many(totals.iter().copied()).unwrap();
        let mut texts = builder(KeyType::Text).engine(engine).build().unwrap();
        texts
            .update_many(
                totals
                    .iter()
                    .map(|&(key, total)| (workloads::text_key(key), total)),
            )
            .unwrap();
        for sketch in [integers, texts] {
            assert_eq!(sketch.top(500).unwrap().items.len(), 500);
            let name = format!("top-500/{engine}/{}", sketch.settings().key_type());
            group.bench_function(name, |bench| bench.iter(|| sketch.top(500).unwrap()));
        }
    }
}

criterion_group! {
    name = layers;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = hashes, kernels, codes, clustering, update, query
}
criterion_main!(layers);
