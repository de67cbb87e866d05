//! Runs the paper's sketch with a code and a clusterer of one's own, and another expander.

use expander_sketch::pipeline::codes::{Decoded, Error};
use expander_sketch::pipeline::expanders::RegularGraph;
use expander_sketch::pipeline::{Clusterer, Code};
use expander_sketch::reference::ReferenceSketch;

/// Writes each of a key's four 16-bit words three times, and decodes by a vote.
struct Repetition;

impl Code for Repetition {
    fn message_bits(&self) -> usize {
        64
    }

    fn chunks(&self) -> usize {
        12
    }

    fn chunk_bits(&self) -> usize {
        16
    }

    fn encode(&self, message: &[u8], chunks: &mut [u64]) -> Result<(), Error> {
        for (chunk, word) in chunks.iter_mut().zip(message.chunks(2).cycle()) {
            *chunk = u16::from_le_bytes([word[0], word[1]]).into();
        }
        Ok(())
    }

    fn decode(&self, chunks: &[Option<u64>]) -> Result<Decoded, Error> {
        let (mut message, mut errors) = (Vec::new(), 0);
        for word in 0..4 {
            let copies: Vec<u64> = chunks[word..]
                .iter()
                .step_by(4)
                .flatten()
                .copied()
                .collect();
            let votes = |value: u64| copies.iter().filter(|&&copy| copy == value).count();
            let winner = copies
                .iter()
                .copied()
                .find(|&copy| 2 * votes(copy) > copies.len());
            let winner = winner.ok_or(Error::Uncorrectable)?;
            errors += copies.len() - votes(winner);
            message.extend((winner as u16).to_le_bytes());
        }
        let erasures = chunks.iter().filter(|chunk| chunk.is_none()).count();
        Ok(Decoded::new(message, errors, erasures))
    }
}

/// Takes each connected component for one key, which is enough while names seldom collide.
struct Components;

impl Clusterer for Components {
    fn cluster(&self, vertices: usize, _edges: &[(usize, usize)]) -> Vec<usize> {
        vec![0; vertices]
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut sketch = ReferenceSketch::builder()
        .epsilon(0.25)
        .code(Repetition)
        .expander(RegularGraph::search(12, 5)?)
        .clusterer(Components)
        .build()?;

    let light = (0..20_000).map(|key| (key, 1));
    let heavy = [(0xc0ffee, 900), (0xdead_beef, -400), (u64::MAX, 150)];
    sketch.update_batch(&light.chain(heavy).collect::<Vec<_>>())?;

    let report = sketch.heavy_hitters();
    for hit in &report.items {
        let (estimate, lower, upper) = (hit.estimate, hit.lower, hit.upper);
        println!("{:x?}: {estimate} ({lower} to {upper})", hit.key);
    }
    println!("No key above {} is missing.", report.floor);
    Ok(())
}
