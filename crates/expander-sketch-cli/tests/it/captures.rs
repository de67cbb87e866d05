//! Packet captures, built byte by byte.

use crate::support::top;

fn ipv4(protocol: u8, fragment: u8) -> Vec<u8> {
    let header = [0x45, 0, 0, 28, 0, 0, 0, fragment, 64, protocol, 0, 0];
    [
        &header[..],
        &[10, 0, 0, 1, 10, 0, 0, 2],
        &[0, 53, 1, 0, 0, 8, 0, 0],
    ]
    .concat()
}

fn ethernet(kind: &[u8], payload: &[u8]) -> Vec<u8> {
    [&[0; 12], kind, payload].concat()
}

/// A big-endian pcap whose packets were each 1,000 bytes on the wire.
fn pcap(link: u32, frames: &[Vec<u8>]) -> Vec<u8> {
    let words = |words: &[u32]| {
        words
            .iter()
            .flat_map(|word| word.to_be_bytes())
            .collect::<Vec<_>>()
    };
    let mut bytes = words(&[0xa1b2_c3d4, 0x0002_0004, 0, 0, 65535, link]);
    for frame in frames {
        bytes.extend(words(&[0, 0, frame.len() as u32, 1000]));
        bytes.extend(frame);
    }
    bytes
}

#[test]
fn packets_are_counted_by_their_headers() {
    let frames = [
        ethernet(&[8, 0], &ipv4(17, 0)),
        ethernet(&[0x81, 0, 0, 7, 8, 0], &ipv4(17, 0)),
        ethernet(&[8, 6], &[0; 28]),
        ethernet(&[8, 0], &ipv4(17, 9)),
        ethernet(&[8, 0], &ipv4(1, 0)),
    ];
    let capture = pcap(1, &frames);
    top("--key src --weight bytes", &capture)
        .lists("10.0.0.1=4000")
        .says("packet 3: not an IP packet");
    top("--key proto,dst", &capture).lists("udp,10.0.0.2=3|icmp,10.0.0.2=1");
    top("--key sport,dport", &capture)
        .lists("53,256=2")
        .says("skipped 3 records");
    top("--key flow -k 1", &capture).lists("udp 10.0.0.1:53 > 10.0.0.2:256=2");
}

#[test]
fn cut_short_and_unsupported_captures_say_so() {
    let capture = pcap(101, &[ipv4(6, 0), ipv4(6, 0)]);
    let cut = &capture[..capture.len() - 1];
    top("--key dst", cut)
        .lists("10.0.0.2=1")
        .says("packet 2: the capture is cut short");
    top("--key dst", pcap(253, &[ipv4(6, 0)])).fails(1, "link type 253 is not supported");
    top("--format pcap", "text\n").fails(1, "not a pcap");
}
