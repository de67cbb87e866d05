//! From a stream to text: decompression, encodings and line ends.

use std::io::Read;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

const MAX_BYTES: u64 = 2 << 30;
const HEAD_BYTES: u64 = 4096;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const NOT_TEXT: &str = "this is not a text file; the only compression understood is gzip";

/// All of `source`, decompressed if it is gzip.
pub fn bytes(mut source: impl Read) -> Result<Vec<u8>> {
    let start = head(&mut source)?;
    let source = start.as_slice().chain(source);
    if start.starts_with(&GZIP_MAGIC) {
        bounded(MultiGzDecoder::new(source)).context("while decompressing")
    } else {
        bounded(source)
    }
}

fn head(source: &mut impl Read) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    source.take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok(head)
}

fn bounded(mut source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = head(&mut source)?;
    // Not even UTF-16 text has this many zero bytes in a row.
    ensure!(!bytes.windows(3).any(|run| run == [0; 3]), NOT_TEXT);
    source.take(MAX_BYTES).read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() as u64 <= MAX_BYTES,
        "the text is longer than the limit of 2 GiB"
    );
    Ok(bytes)
}

/// Decodes strictly, since replacing bad bytes could merge two names.
pub fn text(mut bytes: Vec<u8>, chosen: Option<&'static Encoding>) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(&bytes)
        .unwrap_or_else(|| (chosen.unwrap_or_else(|| declared(&bytes)), 0));
    bytes.drain(..mark);
    let text = match encoding == UTF_8 {
        true => String::from_utf8(bytes).or_else(|error| transcode(error.as_bytes(), UTF_8))?,
        false => transcode(&bytes, encoding)?,
    };
    ensure!(!text.contains('\0'), NOT_TEXT);
    // Files joined with `cat` keep their marks at the starts of lines.
    let text = if text.contains("\n\u{feff}") {
        text.replace("\n\u{feff}", "\n")
    } else {
        text
    };
    let bare_returns = text
        .match_indices('\r')
        .any(|(at, _)| !text[at + 1..].starts_with('\n'));
    Ok(if bare_returns {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    })
}

fn transcode(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.context("the text is too long")?);
    if decoder
        .decode_to_string_without_replacement(bytes, &mut text, true)
        .0
        != DecoderResult::InputEmpty
    {
        ensure!(encoding != UTF_8 || !bytes.contains(&0), NOT_TEXT);
        let line = super::lines::number_at(&text, text.len());
        bail!(
            "line {line}: not valid {}; name the encoding, as in --encoding windows-1252",
            encoding.name()
        );
    }
    Ok(text)
}

/// The encoding that a file without a byte-order mark gives away, else UTF-8.
fn declared(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ => declared_by_xml(bytes).unwrap_or(UTF_8),
    }
}

fn declared_by_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes
        .strip_prefix(b"<?xml")?
        .split(|&byte| byte == b'>')
        .next()?;
    let (_, value) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    // The declaration was legible as ASCII, so a claim of UTF-16 is wrong.
    Encoding::for_label(value.split(['"', '\'']).nth(1)?.as_bytes()).map(Encoding::output_encoding)
}
