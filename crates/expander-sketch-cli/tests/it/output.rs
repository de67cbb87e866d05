//! What is printed: forms, escapes, help and manual.

use crate::support::{Folder, feed, top};
use serde_json::json;

#[test]
fn json_has_the_promised_shape_and_order() {
    let mut answer = top(
        "--key 1 --weight 2 -k 3 --output json",
        "b\t2\nc\t-7\na\t-2\nd\t1\ne\t?\n",
    )
    .json();
    assert!(answer["backend"].take().is_string());
    let item = |key, total| json!({"key": key, "estimate": total, "lower": total, "upper": total});
    let expected = json!({
        "exact": true, "floor": 1, "updates": 4, "skipped": 1, "rounded": 0, "backend": null,
        "memory_needed": null, "items": [item("c", -7), item("a", -2), item("b", 2)],
    });
    assert_eq!(answer, expected);
}

#[test]
fn the_table_has_bars_and_a_summary() {
    let expected = " total                    key
-2,000  ████████████████  down
 1,000  ████████          up\\x{20}
Exact totals of 2 updates. No key is missing.
";
    assert_eq!(
        top(
            "--key 1 --weight 2 --output table",
            "up \t1000\ndown\t-2000\n"
        )
        .ok()
        .out,
        expected
    );
}

#[test]
fn keys_carry_no_control_codes_or_formulas() {
    let keys = "\x1b[2J\na\tb\u{9b}\u{202e}\n=1+1\n @x\n-2+3\n-5\nq\",;\n";
    for form in ["table", "tsv", "csv", "json"] {
        let run = top(&format!("--format lines --output {form}"), keys);
        assert!(
            !run.ok().out.contains(['\x1b', '\u{9b}', '\u{202e}']) && !run.out.contains("a\tb")
        );
    }
    let csv = top("--format lines --output csv", keys).out;
    for row in [
        r"\x{3d}1+1,1,1,1",
        r" \x{40}x,1,1,1",
        r"\x{2d}2+3,1,1,1",
        "-5,1,1,1",
        r#""q"",;",1,1,1"#,
    ] {
        assert!(csv.lines().any(|line| line == row), "{row} in {csv}");
    }
    let json = top("--format lines --output json", keys).json();
    assert_eq!(json["items"][0]["key"], "\x1b[2J");
    assert!(
        !top("--key 1 --weight 2", "a\t1\nb\t\x1b[2J\n")
            .err
            .contains('\x1b')
    );
}

#[test]
fn query_takes_keys_as_they_are_printed() {
    let long = "y".repeat(5000);
    let keys = [
        b"a\tb",
        &b"\xff"[..],
        br"\x{ff}",
        br"\xff",
        b"C:\\t",
        long.as_bytes(),
    ];
    let lines = keys
        .iter()
        .enumerate()
        .flat_map(|(n, key)| [key, &b"\n"[..]].concat().repeat(n + 1));
    let folder = Folder::new().with("keys", lines.collect::<Vec<_>>());
    folder.run("sketch keys --format lines -o s.hhs").ok();
    let listed = folder.run("top s.hhs").out;
    assert!(listed.contains(r"y\x{truncated:"));
    let from_tsv = listed
        .lines()
        .skip(1)
        .map(|row| row.split('\t').next().unwrap());
    let json = folder.run("top s.hhs --output json").json();
    let from_json = json["items"]
        .as_array()
        .unwrap()
        .iter()
        .map(|item| item["key"].as_str().unwrap());
    for keys in [from_tsv.collect::<Vec<_>>(), from_json.collect()] {
        let mut query = folder.command("query s.hhs");
        query.args(keys);
        assert_eq!(feed(query, b"").ok().out, listed);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut child = folder.command("top").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}

#[test]
fn every_command_has_examples_completions_and_a_manual_section() {
    let folder = Folder::new();
    let (manual, completions) = (folder.run("man"), folder.run("completions bash"));
    for command in ["top", "diff", "sketch", "merge", "query", "info", "demo"] {
        let example = format!("  hh {command}");
        assert!(
            folder
                .run(&format!("{command} --help"))
                .ok()
                .out
                .contains(&example)
        );
        assert!(manual.ok().out.contains(&example) && completions.ok().out.contains(command));
    }
}

#[test]
fn bad_options_are_usage_errors() {
    let lines = [
        "-k 0",
        "--memory 1",
        "--memory lots",
        "--epsilon 2",
        "--norm 3",
        "--threads 0",
        "--engine x",
        "--window 1s",
        "--every 2s --window 1s",
        "--every 1s --window 1d",
        "--format lines --key 1",
        "- -",
    ];
    for line in lines {
        top(line, "a\n").fails(2, "error");
    }
}
