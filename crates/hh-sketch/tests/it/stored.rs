//! The serde form.

use crate::samples::{Sample, each_kind};
use hh_sketch::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

fn stored<S: Sample + Serialize>() -> (S, String) {
    let sketch = S::filled(9, (0..20).map(|key| (key, key as i64)));
    let text = serde_json::to_string(&sketch).unwrap();
    (sketch, text)
}

#[test]
fn every_sketch_round_trips() {
    fn check<S: Sample + Serialize + DeserializeOwned>() {
        let (sketch, text) = stored::<S>();
        assert_eq!(serde_json::from_str::<S>(&text).unwrap(), sketch);
    }
    each_kind!(check);
}

#[test]
fn loading_checks_kind_shape_and_length() {
    let text = stored::<CountMin>().1;
    let problem = |text: &str| {
        serde_json::from_str::<CountMin>(text)
            .unwrap_err()
            .to_string()
    };
    assert!(problem(&stored::<CountSketch>().1).contains("expected a CountMin"));
    assert!(problem(&text.replace("\"rows\":3", "\"rows\":0")).contains("rows must be"));
    let huge = text.replace("\"width\":10", "\"width\":1000000000");
    assert!(problem(&huge).contains("expected 3000000000 counters, found 30"));

    let real = |decimals| {
        serde_json::from_str::<Real<CountMin>>(&format!(
            "{{\"sketch\":{text},\"decimals\":{decimals}}}"
        ))
    };
    assert_eq!(real(2).unwrap().scale(), 100.0);
    assert!(real(19).is_err());
}

mod fuzz {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn what_loads_can_be_used_and_stored_again() {
        fn check<S: Sample + Serialize + DeserializeOwned>() {
            let text = stored::<S>().1.into_bytes();
            // Half the cases edit only the parameters, which are a small part of the text.
            let (head, tail) = text.split_at(text.iter().rposition(|&byte| byte == b'[').unwrap());
            let tail = tail.to_vec();
            let cases = prop_oneof![
                workloads::fuzz::mutated(vec![head.to_vec()]).prop_map(move |head| [
                    head,
                    tail.clone()
                ]
                .concat()),
                workloads::fuzz::mutated(vec![text.clone()]),
            ];
            let run = |bytes: Vec<u8>| {
                if let Ok(sketch) = serde_json::from_slice::<S>(&bytes) {
                    sketch.ask(1);
                    let again = serde_json::to_vec(&sketch).unwrap();
                    prop_assert_eq!(serde_json::from_slice::<S>(&again).unwrap(), sketch);
                }
                Ok(())
            };
            workloads::fuzz::runner(300).run(&cases, run).unwrap();
        }
        each_kind!(check);
    }
}
