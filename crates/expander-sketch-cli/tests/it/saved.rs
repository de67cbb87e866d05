//! Saving, merging and subtracting sketches.

use crate::support::{Folder, feed, skewed};

const COLUMNS: &str = "--key 1 --weight 2";

#[test]
fn shards_threads_and_order_give_the_same_file() {
    let (rows, _) = skewed(60_000);
    let (small, large) = rows.split_at(rows.find("\n100\t").unwrap() + 1);
    let folder = Folder::new()
        .with("all", &rows)
        .with("small", small)
        .with("large", large);
    for line in [
        "all --threads 1 -o one",
        "all --threads 3 -o three",
        "small -o a",
        "large -o b",
    ] {
        folder
            .run(&format!("sketch {line} {COLUMNS} --memory 256KiB"))
            .ok();
    }
    folder.run("merge b a -o merged").ok();
    folder
        .run(&format!("sketch large a {COLUMNS} -o mixed"))
        .ok();
    for name in ["three", "merged", "mixed"] {
        assert!(folder.read(name) == folder.read("one"), "{name}");
    }
    assert_eq!(folder.run("info a --output json").json()["exact"], true);
    assert_eq!(
        folder.run("info merged --output json").json()["exact"],
        false
    );
    folder.run("merge merged --subtract b -o rest").ok();
    folder.run("top rest -k 2").lists("1=600000|2=300000");
}

#[test]
fn data_takes_a_saved_sketchs_settings() {
    let folder = Folder::new().with("old", "a\nb\nb\n").with("new", "b\nc\n");
    folder
        .run("sketch old --seed 5 --memory 64KiB -o old.hhs")
        .ok();
    folder.run("diff old.hhs new").lists("a=-1|b=-1|c=1");
    folder
        .run("diff new old.hhs --seed 5 -k 500")
        .lists("a=1|b=1|c=-1");
    feed(folder.command("top new -"), &folder.read("old.hhs")).lists("b=3|a=1|c=1");
    folder.run("query old.hhs b z").lists("b=2|z=0");
    folder
        .run("top old.hhs new --seed 6")
        .fails(2, "seed: 6 and 5")
        .says("leave the option out");
    folder
        .run("top old.hhs --exact")
        .fails(2, "old.hhs is a saved sketch");
    folder.run("top --exact").fails(2, "standard input");
}

#[test]
fn a_failure_leaves_the_old_file() {
    let folder = Folder::new().with("data", "a\n");
    folder.run("sketch data -o out").ok();
    folder.run("sketch data --seed 1 -o other").ok();
    let before = folder.read("out");
    folder
        .run("merge out other -o out")
        .fails(1, "seed: 0 and 1")
        .says("out and other");
    folder.run("merge data -o out").fails(1, "not a sketch");
    folder
        .run("sketch data --key-type u64 -o out")
        .fails(1, "nothing could be counted");
    assert_eq!(folder.read("out"), before);
    folder
        .run("sketch data -o data")
        .fails(2, "would replace the data");
}

#[test]
fn a_damaged_sketch_is_never_read_as_data() {
    let mut folder = Folder::new();
    folder.run("sketch -o empty").ok();
    folder.run("top empty").lists("");
    let whole = folder.read("empty");
    for at in [0, 3, 9, whole.len() - 1] {
        let mut altered = whole.clone();
        altered[at] ^= 0x40;
        folder = folder
            .with("altered", altered)
            .with("cut", &whole[..at.max(1)]);
        folder.run("top altered").fails(1, "sketch");
        folder.run("top cut").fails(1, "sketch");
    }
}
