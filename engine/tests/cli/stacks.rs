//! The commands on open-stacks tables.

use serde_json::json;

use crate::support::{Folder, TWO_TABLES, objects};

#[test]
fn each_instance_of_a_file_has_its_own_name_and_answer() {
    let folder = Folder::with(&[("two.txt", TWO_TABLES)]);
    for method in ["customers", "nr", "gnr", "exp"] {
        let lines = objects(&folder.run(&format!("solve two.txt --json --method {method}")).exits(0).out);
        let found: Vec<_> =
            lines.iter().map(|line| json!([line["instance"], line["status"], line["objective"]])).collect();
        assert_eq!(found, [json!(["two.txt#1", "OPTIMUM", 2]), json!(["two.txt#2", "OPTIMUM", 3])]);
    }
    assert_eq!(folder.run("solve two.txt").lines("s"), ["OPTIMUM FOUND"; 2]);
    for choice in ["two.txt#2", "two.txt --instance 2"] {
        assert_eq!(folder.run(&format!("solve {choice}")).says("two.txt#2: triangle").lines("d BOUND"), ["3"]);
    }
    folder.run("solve two.txt#3").exits(2).says("the file holds 2");
    folder.run("solve two.txt --search mac").exits(2);
}

#[test]
fn commands_that_need_one_instance_ask_for_it() {
    let folder = Folder::with(&[("two.txt", TWO_TABLES), ("order", "1 2 3 4")]);
    for line in ["check two.txt order", "explain two.txt", "solve two.txt --plot two.svg"] {
        folder.run(line).exits(2).says("--instance");
    }
    folder.run("check two.txt#1 order").exits(0).says("OK, cost 2");
    folder.run("check two.txt#2 order").exits(1).says("no product `4`");
    folder.run("explain two.txt#2").exits(0).says("The optimum is 3, and 3 of the 3 products").says("is minimal");
}

#[test]
fn rows_may_be_products() {
    let folder = Folder::with(&[("wide.csv", "1,1,1\n")]);
    assert_eq!(folder.run("solve wide.csv").lines("d BOUND"), ["1"]);
    assert_eq!(folder.run("solve wide.csv --rows products").says("a row for each product").lines("d BOUND"), ["3"]);
}

#[test]
fn names_stay_text() {
    let folder = Folder::with(&[("odd.csv", "customer,product\nAnn,<b>&\nAnn,\"a \"\"b\"\"\\\"\nBo,<b>&\n")]);
    let ran = folder.run("solve odd.csv --json --plot odd.svg").exits(0);
    let mut products: Vec<String> = serde_json::from_value(objects(&ran.out)[0]["solution"].clone()).unwrap();
    products.sort();
    assert_eq!(products, ["<b>&", "a \"b\"\\"]);
    assert!(folder.read("odd.svg").contains("<svg") && !folder.read("odd.svg").contains("<b>"));
    folder.shell("$0 solve odd.csv | $0 check odd.csv -").exits(0);

    folder.write("x\ns UNKNOWN", "1,0\n0,1\n");
    assert_eq!(folder.shell("$0 solve x*").exits(0).lines("s"), ["OPTIMUM FOUND"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_is_cut_short_draws_the_order_that_it_prints() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut row = || Vec::from_iter((0..150).map(|_| if random.u8(..30) == 0 { "1" } else { "0" })).join(" ") + "\n";
    let rows: String = (0..150).map(|_| row()).collect();
    let folder = Folder::with(&[("hard.txt", &format!("150 150\n{rows}"))]);
    let ran = folder.run("solve hard.txt --memory-limit 1M --plot hard.svg").exits(0).says("memory limit");
    assert_eq!(folder.read("hard.svg").contains("</svg>"), !ran.lines("v").is_empty());
}
