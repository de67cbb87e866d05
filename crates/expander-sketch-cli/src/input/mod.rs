//! From a path to a saved sketch, or to a stream of plain data.

mod blocks;
mod pipe;
mod stream;
mod transcode;

pub use blocks::{Block, Blocks};
pub use stream::Stream;

use crate::messages::usage;
use anyhow::{Context, Result, bail};
use expander_sketch::{ExpanderSketch, MAGIC};
use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// Bytes taken from all inputs so far, before unpacking.
static BYTES_READ: AtomicU64 = AtomicU64::new(0);

pub fn bytes_read() -> u64 {
    BYTES_READ.load(Ordering::Relaxed)
}

/// A file, pipe or standard input named on the command line.
#[derive(Clone, Debug)]
pub struct Input {
    pub path: PathBuf,
    /// Whether its weights are subtracted.
    pub negated: bool,
}

impl Input {
    pub fn added(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            negated: false,
        }
    }

    pub fn subtracted(path: &Path) -> Self {
        Self {
            negated: true,
            ..Self::added(path)
        }
    }

    fn is_stdin(&self) -> bool {
        self.path == Path::new("-")
    }

    pub fn name(&self) -> String {
        if self.is_stdin() {
            "standard input".into()
        } else {
            self.path.display().to_string()
        }
    }

    /// Whether the input can be read only once.
    pub fn is_pipe(&self) -> bool {
        let is_special = |metadata: Metadata| !metadata.is_file() && !metadata.is_dir();
        self.is_stdin() || self.path.metadata().is_ok_and(is_special)
    }

    /// The size of a regular file.
    pub fn file_size(&self) -> Option<u64> {
        let metadata = self.path.metadata().ok()?;
        (metadata.is_file() && !self.is_stdin()).then_some(metadata.len())
    }

    /// Opens and unpacks the input.
    pub fn open(&self) -> Result<Stream> {
        let stream = if self.is_stdin() {
            if io::stdin().is_terminal() {
                crate::messages::note("reading from the terminal; end with Ctrl-D");
            }
            Stream::new(Metered(pipe::Pipe::new(io::stdin())))
        } else {
            let file = File::open(&self.path).with_context(|| self.name())?;
            match self.is_pipe() {
                false => Stream::new(Metered(file)),
                true => Stream::new(Metered(pipe::Pipe::new(file))),
            }
        };
        unpack(stream).with_context(|| self.name())
    }

    /// Reads an input that has to be a saved sketch.
    pub fn load(&self) -> Result<ExpanderSketch> {
        ExpanderSketch::read_from(self.open()?).with_context(|| self.name())
    }
}

pub fn check_stdin_once(inputs: &[Input]) -> Result<()> {
    if inputs.iter().filter(|input| input.is_stdin()).count() > 1 {
        return Err(usage("standard input (-) can be read only once"));
    }
    Ok(())
}

/// Whether a stream is a saved sketch. One cut or altered in its first bytes still is, so that it
/// is refused as damaged and not counted as lines.
pub fn is_sketch(stream: &mut Stream) -> io::Result<bool> {
    let wrong = |head: &[u8]| MAGIC.iter().zip(head).filter(|(a, b)| a != b).count();
    let head = stream.peek_until(|head| head.len() >= MAGIC.len() || wrong(head) > 1)?;
    let allowed = usize::from(head.len() >= MAGIC.len());
    Ok(!head.is_empty() && wrong(head) <= allowed)
}

pub fn unpack(mut stream: Stream) -> Result<Stream> {
    const MAX_LAYERS: usize = 3;
    const ZSTD: [&[u8]; 2] = [b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18"];
    const FOREIGN: [(&[u8], &str); 6] = [
        (
            b"PK\x03\x04",
            "a zip archive or a spreadsheet; unpack it or save it as CSV",
        ),
        (b"\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"),
        (b"\xfd7zXZ\0", "packed with xz; pipe it through `xz -dc`"),
        (
            b"BZh91AY&SY",
            "packed with bzip2; pipe it through `bzip2 -dc`",
        ),
        (
            b"\x04\x22\x4d\x18",
            "packed with lz4; pipe it through `lz4 -dc`",
        ),
        (
            b"PAR1\x15",
            "a Parquet file; export it as CSV or JSON Lines",
        ),
    ];
    for _ in 0..=MAX_LAYERS {
        if stream.starts_with(b"\x1f\x8b")? {
            stream = Stream::new(Unpacked("gzip", flate2::read::MultiGzDecoder::new(stream)));
        } else if stream.starts_with(ZSTD[0])? || stream.starts_with(ZSTD[1])? {
            stream = Stream::new(Unpacked("zstd", zstd::Decoder::new(stream)?));
        } else {
            for (magic, what) in FOREIGN {
                if stream.starts_with(magic)? {
                    bail!("this is {what}");
                }
            }
            return Ok(stream);
        }
    }
    bail!("packed more than {MAX_LAYERS} times over")
}

/// Adds what it reads to `BYTES_READ`.
struct Metered<R>(R);

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        BYTES_READ.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

/// A decoder whose errors name the compression.
struct Unpacked<R>(&'static str, R);

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(name, decoder) = self;
        decoder.read(buffer).map_err(|error| {
            io::Error::other(format!("the {name} data is damaged or cut short: {error}"))
        })
    }
}
