//! Input that stays open: `--every`, `--window` and Ctrl-C.

use crate::support::Folder;
use serde_json::Value;
use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout};

struct Live {
    child: Child,
    answers: Lines<BufReader<ChildStdout>>,
}

impl Live {
    fn start(folder: &Folder, options: &str) -> Self {
        let mut child = folder
            .command(&format!("top --output json {options}"))
            .spawn()
            .unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap()).lines();
        Self { child, answers }
    }

    fn send(&mut self, text: &str) {
        self.child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(text.as_bytes())
            .unwrap();
    }

    /// The next answer that covers this many updates.
    fn answer_of(&mut self, updates: u64) -> Value {
        let answers = self.answers.by_ref().take(500);
        let mut answers =
            answers.map(|line| serde_json::from_str::<Value>(&line.unwrap()).unwrap());
        answers
            .find(|answer| answer["updates"] == updates)
            .expect("such an answer comes")
    }
}

#[test]
fn every_reports_while_the_input_is_open() {
    let folder = Folder::new();
    let mut live = Live::start(&folder, "--every 20ms --key k --weight w");
    live.send("k,w\na,2\n");
    assert_eq!(live.answer_of(1)["items"][0]["estimate"], 2);
    live.send("a,3\n");
    assert_eq!(live.answer_of(2)["items"][0]["estimate"], 5);
    // Once nobody listens it ends, though the input is still open.
    drop(live.answers);
    let _open = live.child.stdin.take();
    assert!(live.child.wait().unwrap().success());
}

#[test]
fn a_window_forgets() {
    let folder = Folder::new();
    let mut live = Live::start(&folder, "--every 20ms --window 60ms");
    live.send("old\nold\n");
    assert_eq!(live.answer_of(2)["items"][0]["key"], "old");
    live.answer_of(0);
    live.send("new\n");
    assert_eq!(live.answer_of(1)["items"][0]["key"], "new");
    assert!(live.child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_the_answer_so_far() {
    let folder = Folder::new();
    let mut live = Live::start(&folder, "");
    // Far more than a pipe holds, so that counting has begun when this returns.
    live.send(&"key\n".repeat(500_000));
    live.send("unfinis");
    let _open = live.child.stdin.take();
    let kill = format!("kill -INT {}", live.child.id());
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    let answer: Value = serde_json::from_str(&live.answers.next().unwrap().unwrap()).unwrap();
    assert_eq!(answer["items"].as_array().unwrap().len(), 1);
    assert_eq!(answer["items"][0]["estimate"], answer["updates"]);
    assert_eq!(live.child.wait().unwrap().code(), Some(130));
}
