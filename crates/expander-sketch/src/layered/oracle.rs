//! The partition oracles: the part of each layer that a key falls in.

use crate::Error;
use crate::pipeline::{Chunk, Code, Expander};
use hh_sketch::hash::{Pairwise, SplitMix64};

/// A key's part in a layer is its name there, its chunk, and its names in the neighbouring layers,
/// from the high bits down.
#[derive(Clone, Debug)]
pub(crate) struct Oracle<C, E> {
    code: C,
    pub(super) expander: E,
    name_bits: usize,
}

/// One substream's pairwise independent hash for each layer.
#[derive(Clone, Debug)]
pub(super) struct Names(Vec<Pairwise>);

impl<C: Code, E: Expander> Oracle<C, E> {
    pub(crate) fn new(code: C, expander: E, name_bits: u32) -> Result<Self, Error> {
        let (layers, degree, chunks) = (expander.vertices(), expander.degree(), code.chunks());
        if layers != chunks || layers == 0 {
            let problem = format!("has {layers} vertices, but the code has {chunks} chunks");
            return Err(Error::setting("expander", problem));
        }
        if !(1..=32).contains(&name_bits) {
            return Err(Error::setting(
                "name bits",
                format!("must be from 1 to 32, not {name_bits}"),
            ));
        }
        let (name_bits, chunk_bits) = (name_bits as usize, code.chunk_bits());
        if !(1..=64).contains(&chunk_bits) {
            return Err(Error::setting(
                "code",
                format!("must have chunks of 1 to 64 bits, not {chunk_bits}"),
            ));
        }
        if degree >= (128 - chunk_bits) / name_bits {
            let problem = format!(
                "of {name_bits} at degree {degree}, with chunks of {chunk_bits} bits, make parts wider than 128 bits"
            );
            return Err(Error::setting("name bits", problem));
        }
        let oracle = Self {
            code,
            expander,
            name_bits,
        };
        oracle
            .encode(0)
            .map_err(|error| Error::setting("code", format!("cannot encode a key: {error}")))?;
        Ok(oracle)
    }

    pub(crate) fn layers(&self) -> usize {
        self.expander.vertices()
    }

    pub(crate) fn degree(&self) -> usize {
        self.expander.degree()
    }

    pub(crate) fn key_bits(&self) -> u32 {
        self.code.message_bits().min(64) as u32
    }

    pub(crate) fn part_bits(&self) -> u32 {
        (self.name_bits + self.code.chunk_bits() + self.link_bits()) as u32
    }

    fn link_bits(&self) -> usize {
        self.degree() * self.name_bits
    }

    pub(super) fn draw_names(&self, seeds: &mut SplitMix64) -> Names {
        Names((0..self.layers()).map(|_| Pairwise::new(seeds)).collect())
    }

    /// The key's name and chunk in each layer.
    pub(super) fn chunks(&self, names: &Names, key: u64) -> Vec<Chunk> {
        // A key that a user's code refuses is still counted, so the floor shows that it is missing.
        let codeword = self.encode(key).unwrap_or_else(|_| vec![0; self.layers()]);
        let chunk = |(layer, (hash, value)): (usize, (&Pairwise, u64))| Chunk {
            layer,
            name: u64::from(hash.hash(key)) >> (32 - self.name_bits),
            value: field(value.into(), 0, self.code.chunk_bits()),
        };
        names
            .0
            .iter()
            .zip(codeword)
            .enumerate()
            .map(chunk)
            .collect()
    }

    /// The part in `layer` of the key with these chunks.
    pub(super) fn part(&self, chunks: &[Chunk], layer: usize) -> u128 {
        let Chunk { name, value, .. } = chunks[layer];
        let own = u128::from(name) << self.code.chunk_bits() | u128::from(value);
        let links =
            (0..self.degree()).map(|port| chunks[self.expander.neighbour(layer, port)].name);
        links.fold(own, |part, link| part << self.name_bits | u128::from(link))
    }

    pub(crate) fn name(&self, part: u128) -> u64 {
        field(
            part,
            self.link_bits() + self.code.chunk_bits(),
            self.name_bits,
        )
    }

    pub(super) fn chunk(&self, part: u128) -> u64 {
        field(part, self.link_bits(), self.code.chunk_bits())
    }

    /// The names that a part suggests, by port.
    pub(super) fn links(&self, part: u128) -> Vec<u64> {
        let link = |place| field(part, place * self.name_bits, self.name_bits);
        (0..self.degree()).rev().map(link).collect()
    }

    /// The key whose codeword is nearest to these chunks, at most one in a layer.
    pub(super) fn decode(&self, chunks: &[Chunk]) -> Option<u64> {
        let mut received = vec![None; self.layers()];
        for chunk in chunks {
            received[chunk.layer] = Some(chunk.value);
        }
        let mut message = self.code.decode(&received).ok()?.message;
        message.resize(8, 0);
        Some(u64::from_le_bytes(message.try_into().ok()?))
    }

    fn encode(&self, key: u64) -> Result<Vec<u64>, hh_codes::Error> {
        let mut message = key.to_le_bytes().to_vec();
        message.resize(self.code.message_bits().div_ceil(8), 0);
        let mut codeword = vec![0; self.layers()];
        self.code.encode(&message, &mut codeword)?;
        Ok(codeword)
    }
}

fn field(part: u128, lowest: usize, bits: usize) -> u64 {
    (part >> lowest) as u64 & u64::MAX >> (64 - bits)
}
