//! Answers that come from the counters, against known totals.

use crate::support::{Folder, numbered, skewed};

const SMALL: &str = "--key 1 --weight 2 --memory 256KiB --output json";

#[test]
fn estimates_hold_the_truth_and_exact_finds_it() {
    let (rows, total) = skewed(50_000);
    let folder = Folder::new().with("rows", rows).with("none", "");
    let answer = folder.run(&format!("top rows -k 10 {SMALL}")).json();
    assert_eq!(answer["exact"], false);
    let items = numbered(&answer);
    assert!(items.iter().map(|item| item.0).eq(1..=10));
    assert!(
        items
            .iter()
            .all(|&(key, [_, lower, upper])| (lower..=upper).contains(&total(key)))
    );

    let answer = folder
        .run(&format!("diff rows none -k 10 --exact {SMALL}"))
        .json();
    assert!(
        numbered(&answer)
            .into_iter()
            .eq((1..=10).map(|key| (key, [-total(key); 3])))
    );
    assert!(answer["floor"].as_i64() >= Some(total(11)));
}

#[test]
fn too_little_memory_is_said_with_the_remedy() {
    let folder = Folder::new().with("rows", skewed(50_000).0);
    let run = folder.run("top rows --key 1 --weight 2 --memory 256KiB -k 5000");
    run.ok()
        .says("of 5000 keys stand clear of the noise")
        .says("--memory");
}

#[test]
fn keys_whose_text_is_lost_are_marked_and_exact_names_them() {
    let key = |n: usize| format!("{n:-<900}");
    let rows: String = (0..3000)
        .map(|n| format!("{}\t{}\n", key(n), if n == 0 { 60 } else { 1 }))
        .collect();
    let folder = Folder::new().with("rows", rows);
    let line = "top rows --key 1 --weight 2 --memory 128KiB -k 1";
    let item = &folder.run(&format!("{line} --output json")).json()["items"][0];
    assert!(item["key"].is_null());
    let mark = format!(r"\x{{unnamed:{}}}", item["fingerprint"].as_str().unwrap());
    for form in ["table", "tsv", "csv"] {
        assert!(
            folder
                .run(&format!("{line} --output {form}"))
                .says("--exact")
                .out
                .contains(&mark)
        );
    }
    folder
        .run(&format!("{line} --exact"))
        .lists(&format!("{}=60", key(0)));
}

#[test]
fn every_engine_finds_the_heavy_hitters() {
    let heavy = "7\t90000\n8\t80000\n";
    let light: String = (100..100_000).map(|key| format!("{key}\t1\n")).collect();
    let folder = Folder::new()
        .with("rows", light + heavy)
        .with("negative", "7\t-1\n");
    let engines = [
        "expander",
        "reference",
        "btree",
        "dyadic",
        "strict",
        "strict-expected",
    ];
    for engine in engines {
        let line = format!(
            "top rows --key 1 --weight 2 --key-type u64 --engine {engine} --epsilon 0.2 --norm 1 --output json"
        );
        let keys: Vec<_> = numbered(&folder.run(&line).json())
            .iter()
            .map(|item| item.0)
            .collect();
        assert_eq!(keys, [7, 8], "{engine}");
    }
    folder
        .run("top negative --key 1 --weight 2 --key-type u64 --engine strict")
        .fails(1, "negative");
}

#[test]
fn the_demo_checks_itself() {
    let run = Folder::new().run("demo --output json");
    let answer = run.json();
    assert_eq!(answer["exact"], false);
    run.says("10 of 10 keys")
        .says(answer["backend"].as_str().unwrap());
}
