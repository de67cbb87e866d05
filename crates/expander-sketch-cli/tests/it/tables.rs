//! Tables as people and spreadsheets save them.

use crate::support::top;

const BY_NAME: &str = "--key item --weight cost";
const BY_NUMBER: &str = "--key 1 --weight 2";

#[test]
fn every_way_of_saving_a_table_gives_one_answer() {
    let forms = [
        "item,cost\nnail,1.5\nsaw,-20\nnail,1\n",
        "Item;COST\r\nnail;1,5\r\nsaw;-20\r\n;\r\nnail;1",
        "item\tcost\nnail\t1.5\nsaw\t-2e1\nnail\t1\n",
        "item|cost\nnail|1.5\nsaw|(20)\nnail|1\n",
        "item  cost\n nail 1.5\nsaw   -20\nnail 1\n",
        "\"item\",\"cost\"\n\"nail\",\"1,5\"\n\"saw\",\"-20\"\n\"nail\",\"1\"\n",
        "item, cost, note\nnail, 1.5, \"a,\n\"\"b\"\"\"\n\nsaw , -20, 5\" blade\nnail, 1,\n",
        "Costs by item\n\nitem,cost,\nnail,1.5,\nsaw,-20,\nnail,1,\n",
        "sep=;\nitem;cost\nnail;1.5\nsaw;-20\nnail;1\n",
        "item,cost\nnail,1.5\nsaw,-20\nitem,cost\nnail,1\n",
    ];
    for form in forms {
        for options in [BY_NAME, BY_NUMBER] {
            let run = top(options, form);
            assert!(
                !run.lists("saw=-20|nail=2.5").err.contains("skipped"),
                "{form}: {run:?}"
            );
        }
    }
}

#[test]
fn a_header_is_told_from_data_or_the_doubt_is_stated() {
    top(BY_NUMBER, "a\t2\nb\t1\n").lists("a=2|b=1").is_quiet();
    top("--key 1", "name,age\na,1\na,2\n")
        .lists("a=2")
        .says("--no-header");
    top("--key 1", "name,town\na,x\n")
        .lists("a=1|name=1")
        .says("--header");
    top("--key 1 --header", "name,town\na,x\n")
        .lists("a=1")
        .is_quiet();
    top("", "name,age\na,1\n")
        .lists("a,1=1|name,age=1")
        .says("--key");
}

#[test]
fn bare_tabs_keep_quotes_and_spaces() {
    top(BY_NUMBER, "a\t5\n\"a\"\t4\n\"b\t3\na \t2\nc\"\t1\n").lists("a=5|\"a\"=4|\"b=3|a =2|c\"=1");
    top("--key k", "k\tn\n\"b\t3\nc\"\t1\n").lists("\"b=1|c\"=1");
}

#[test]
fn damage_costs_one_row_and_is_reported() {
    for bad in [
        "\"saw,9", "saw,1,5", "saw", "saw,", "saw,NaN", "saw,9 kg", ",9",
    ] {
        let text = format!("item,cost\n\"a\nb\",1\n{bad}\nnail,2\n\"pin\",3\n");
        let run = top(BY_NAME, text);
        run.lists(r"pin=3|nail=2|a\x{0a}b=1")
            .says("skipped 1 record")
            .says("line 4");
    }
}

#[test]
fn an_ambiguous_number_asks_for_its_mark() {
    let text = "item;cost\nsaw;1.250\n";
    top(BY_NAME, text).fails(1, "line 2").says("--decimal");
    top(&format!("{BY_NAME} --decimal comma"), text).lists("saw=1250");
    top(BY_NAME, format!("{text}nail;0,5\n")).lists("saw=1250|nail=0.5");
}

#[test]
fn a_wrong_column_lists_the_right_ones() {
    let text = "item,cost,Cost\nsaw,1,2\n";
    top("--key itme", text).fails(2, r#""item", "cost", "Cost""#);
    top("--key 4", text).fails(2, "no column 4");
    top("--key COST", text).fails(2, "several columns");
    top("--key Cost", text).lists("2=1");
    top("--key cost --weight item", text).fails(1, "nothing could be counted");
}

#[test]
fn different_parts_make_different_keys() {
    let text = "x,y\n\"a,b\",c\na,\"b,c\"\n\"\"\"a\",\"b\"\",c\"\n";
    top("--key x,y", text).lists(r#""""a","b"",c"=1|"a,b",c=1|a,"b,c"=1"#);
}

#[test]
fn decimals_add_exactly_and_rounding_is_reported() {
    top(BY_NUMBER, "a\t0.1\na\t0.2\n").lists("a=0.3").is_quiet();
    let run = top(&format!("{BY_NUMBER} --precision 1"), "a\t0.26\na\t1\n");
    run.lists("a=1.3")
        .says("rounded 1 weight to 1 decimal place");
    top(BY_NUMBER, "a\t1000000000000000\nb\t1\n").lists("a=1000000000000000|b=1");
    top(BY_NUMBER, "a\t8e18\na\t8e18\n").fails(1, "overflow");
}

#[test]
fn likely_slips_are_counted_as_written_and_pointed_out() {
    let run = top(BY_NAME, "item,cost\nsaw,2\nTOTAL,2\n");
    run.lists("TOTAL=2|saw=2")
        .says("line 3: this looks like a row of totals");
    top("", "a b\na\u{a0}b\n")
        .ok()
        .says("differ only in white space");
}

#[test]
fn an_odd_start_does_not_change_the_format() {
    top(BY_NAME, "\n".repeat(1000) + "item,cost\nsaw,2\n").lists("saw=2");
    top(BY_NAME, "\n".repeat(1 << 20) + "item,cost\nsaw,2\n").fails(1, "blank lines");
    top(BY_NUMBER, "{\"a\":1}\t2\n").lists("{\"a\":1}=2");
}
