//! Finds the /24 subnets whose hosts' traffic changed most, even where the changes sum to zero.

use hh_sketch::{Error, LayerSketch, PartitionBTree, Partitioned};
use std::net::Ipv4Addr;

fn main() -> Result<(), Error> {
    let tree = PartitionBTree::new(24, 16, 0.2, 0.01, 1)?;
    let mut changes = Partitioned::new(tree, |address| (address >> 8).into());

    for host in 0..20_000u32 {
        changes.update(
            host.wrapping_mul(0x9E37_79B1).into(),
            i64::from(host % 7) - 3,
        )?;
    }
    // Traffic moves from one host to its neighbour, so the subnet's sum does not change.
    changes.update(Ipv4Addr::new(192, 0, 2, 10).to_bits().into(), -5000)?;
    changes.update(Ipv4Addr::new(192, 0, 2, 11).to_bits().into(), 5000)?;

    for heavy in changes.sketch().heavy_parts(500)? {
        let subnet = Ipv4Addr::from_bits((heavy.part as u32) << 8);
        println!("{subnet}/24 changed by about {}", heavy.estimate);
    }
    Ok(())
}
