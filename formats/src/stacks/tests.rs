//! Tables in every spelling, their refusals, and the checker, orders and plots that go with them.

use super::*;
use crate::ErrorKind;

fn read_as(text: &str, rows: Rows) -> Result<Vec<Table>, Error> {
    assert!(recognises(text), "{text:?}");
    read(text, rows, &Limits::default())
}

fn table(text: &str) -> Table {
    read_as(text, Rows::Customers).unwrap_or_else(|error| panic!("{text:?}: {error}")).remove(0)
}

fn orders(table: &Table) -> Vec<Vec<u32>> {
    (0..table.customers()).map(|customer| table.order_of(customer).to_vec()).collect()
}

fn labels(table: &Table) -> String {
    write_order(table, &(0..table.products()).collect::<Vec<_>>())
}

#[test]
fn every_spelling_gives_the_same_orders() {
    let (numbers, names) = ("1 2 3", "Desk Bed Cot");
    let spellings = [
        ("3 3\n1 1 0\n0 1 1\n0 0 1\n", numbers),
        ("\r\nWeek 12, plant 3\r\n3 3\r\n 1 1\r\n0\r\n\r\n0 1 1\r\n0 0 1", numbers),
        ("3\t3\r1\t1\t0\r0\t1\t1\r0\t0\t1\r", numbers),
        ("% a comment\nc = 3; p = 3;\norders = [| 1,1,0 | 0,1,1 | 0,0,1 |];", numbers),
        ("orders = array2d(1..c, 1..p, [1,1,0, /* two */ 0,1,1, 0,0,1]); note = \"a;b\"; p=3; c=3", numbers),
        ("1,1,0\n0,1,1\n0,0,1\n", numbers),
        ("x,x,\n,x,x\n,,x\n", numbers),
        ("Orders\nAnn,x,x,\nBob,,x,x\nCy,,,x\n", numbers),
        ("Desk,Bed,Cot\n1,1,0\n0,1,1\n0,0,1\n", names),
        (",Desk,Bed,Cot\nAnn,x,X,\nBob,,x,x\nCy,,,x\n", names),
        ("Week 12, plant 3;;;\n;;;\nWer;Desk;Bed;Cot\nAnn;1,5;2;0,0\n\nBob;-;1.200;7\nCy;;;3\n;;;\n", names),
        ("sep=;\nCustomer;Desk;Bed;Cot;\nAnn;1;1;0;\nBob;0;1;1;\nCy;0;0;1;\n", names),
        ("Saved,today\nRows,3\n,Office,Home,\nWho,Desk,Bed,Cot\nAnn,1,1,0\nBob,0,1,1\nCy,0,0,1\n", names),
        ("\tName\tDesk\t\tBed\tCot\n\tAnn\tyes\t\tyes\tno\n\tBob\t\t\ty\ty\n\tCy\t\t\t\tTRUE\n", names),
        ("Name,Desk,Bed,Cot,Total\nAnn,1,1,0,2\nBob,0,1,1,2\nCy,0,0,1,1\nTotal,1,2,2,5\n", names),
        ("Who, \"Desk\", \"Bed\", \"Cot\"\n7, 1, 1, 0\n8, 0, 1, 1\n9, 0, 0, 1\n", names),
        ("Desk,Bed,Customer,Cot\n1,1,Ann,0\n0,1,Bob,1\n0,0,Cy,1\n", names),
        ("Customer,Desk,Bed,Cot,Notes\nAnn,1,1,0,rush\nBob,0,1,1,\nCy,0,0,1,paid\n", names),
        ("Zoë,Desk\nZoe\u{308},Bed\nBob,Bed\nBob,Cot\nCy,Cot\nZoë,Desk\n", names),
        ("Customer,101,102,103\n7,4,5,0\n8,0,2,1\n9,0,0,6\n", "101 102 103"),
        ("Customer,X,Y,Z\nAnn,1,1,0\nBob,0,1,1\nCy,0,0,1\n", "X Y Z"),
        ("Ann,Desk\nAnn,Bed\nBob,Bed\nBob,Cot\nCy,Cot\nCy,Cot\n", names),
        ("Week 12\nProduct,Date,Customer ID\nDesk,,1\nBed,,1\nBed,,2\nCot,,2\nCot,,3\n", names),
        ("Wer;Was;Wieviel\nAnn;Desk;2\nAnn;Bed;1\nBob;Bed;1\nBob;Cot;9\nCy;Desk;0\nCy;Cot;1\nTotal;;14\n", names),
        ("customer\tproduct\n1\t7\n1\t8\n2\t8\n2\t9\n3\t9\n", "7 8 9"),
    ];
    for (text, products) in spellings {
        let table = table(text);
        assert_eq!(orders(&table), [vec![0, 1], vec![1, 2], vec![2]], "{text:?}");
        assert_eq!(labels(&table), products, "{text:?}");
    }
}

#[test]
fn rows_may_be_products() {
    for text in [
        "3 2\n1 0\n1 1\n0 1\n",
        "c=2; p=3; orders=[|1,0|1,1|0,1|];",
        ",Ann,Bob\nDesk,x,\nBed,x,x\nCot,,x\n",
        "Bed,Ann\nDesk,Ann\nDesk,Bob\nCot,Bob\n",
    ] {
        let table = read_as(text, Rows::Products).unwrap().remove(0);
        assert_eq!(orders(&table), [[0, 1], [1, 2]], "{text:?}");
    }
}

#[test]
fn the_reading_points_out_likely_mistakes() {
    assert!(table("customer,product\nAnn,Desk\nANN.,Bed\n").reading().contains("`Ann` and `ANN.`"));
    assert!(table("Product,Ann,Bob\nDesk,x,\nBed,x,x\n").reading().ends_with("a row for each product instead"));
}

#[test]
fn a_file_holds_many_instances() {
    let tables = read_as("first\n1 2\n1 0\n\n2 1\n1\n1\nthird  one\n1 1\n1\n", Rows::Customers).unwrap();
    assert_eq!(tables.iter().map(Table::title).collect::<Vec<_>>(), [Some("first"), None, Some("third one")]);
    let reading = "2 customers and 1 product, from the text form of the 2005 challenge, with a row for each customer";
    assert_eq!(tables[1].reading(), reading);
}

#[test]
fn refusals_name_the_line_and_the_cause() {
    let refusals = [
        ("2 3\n1 0\n0 1 1\n", 2, "row 1 has 2 cells, but the size line says 3"),
        ("2 3\n1 0 1\n", 1, "announces 2 rows, but the file ends after 1"),
        ("1 3\n1 0 1\n0 1 1\n", 3, "is the number of rows above too small"),
        ("1 3\n1 o 1\n", 2, "`o` in row 1 is not a number"),
        ("1 1\n1\nnext\n", 3, "no table follows the title `next`"),
        ("c=2; p=2;\norders=[|1,0|\n1|];", 3, "this row has 1 cells, but the first has 2"),
        ("c=3; p=2;\norders=[|1,0|1,1|];", 2, "has 2 rows of 2 cells, but `c` and `p` ask for 3 rows of 2"),
        ("c=1; p=2;\norders=array2d(1..p, 1..c, [1,1]);", 2, "end at `p`, but `c` and `p` ask for 1 rows"),
        ("c=1;\norders=[|1|];", 2, "needs `p`"),
        ("c=1; p=1;\norders=[|1", 2, "found the end of the file"),
        (",A,B,C\r\nAnn,1,0,1\r\n\r\nBob,1,0\r\n", 4, "ragged: it has 4 columns, but this row has 3"),
        (",A,B,C\nAnn,1,0,1,1\nBob,1,0,1\n", 2, "ragged: it has 4 columns, but this row has 5"),
        (",A,B,C\nAnn,1,l,1\nBob,1,0,1\n", 2, "`l` in column 3 is not a quantity"),
        (",A,B,C\nAnn,1,-2,1\nBob,1,0,1\n", 2, "`-2` in column 3 is not a quantity"),
        (",A,B,A\nAnn,1,0,1\n", 1, "product `A` is named twice"),
        (",A,B,C\nAnn,1,0,1\nAnn,1,1,1\n", 3, "customer `Ann` is named twice"),
        (",A,B,C\n\"Ann,1,0,1\nBob,1,1,1\n", 2, "never closed"),
        ("Name,A,B,C\n", 1, "no rows follow the header"),
        ("Ann,3,5,2\nBob,0,4,1\n", 1, "the first row may hold names or quantities"),
        ("A,B,C,D\n3,5,2,0\n1,0,4,1\n2,0,0,1\n", 2, "the first column may hold names or quantities"),
        ("1,3\n1,4\n2,3\n", 1, "may be a list of pairs or a matrix"),
        ("Wer,Was\nAnn,Desk\nBob,Desk\n", 1, "may be a header or a pair"),
        ("product,qty\nDesk,2\nDesk,3\nBed,1\n", 1, "needs a column of customers"),
        ("customer,product\nAnn,\n", 2, "names no product"),
    ];
    for (text, line, cause) in refusals {
        let error = read_as(text, Rows::Customers).expect_err(text);
        assert!(error.cause().contains(cause), "{text:?}: {error}");
        assert_eq!(error.place().map(|place| place.line), Some(line), "{text:?}: {error}");
    }
    for text in ["99999999999999999999999 2\n1 0\n", "c=20001; p=1; orders=[|1|];"] {
        assert_eq!(read_as(text, Rows::Customers).unwrap_err().kind(), ErrorKind::Unsupported);
    }
}

#[test]
fn damaged_samples_never_panic() {
    let samples = [
        include_str!("../../samples/workshop.csv"),
        include_str!("../../samples/workshop-pairs.csv"),
        include_str!("../../samples/stacks.dzn"),
        include_str!("../../samples/stacks.txt"),
    ];
    let (mut random, signs) = (fastrand::Rng::with_seed(1), Vec::from_iter("01x,;|\"é \t\r\n=[]%".chars()));
    for sample in samples {
        assert!(table(sample).products() > 1);
        for _ in 0..1000 {
            let mut text: Vec<char> = sample.chars().take(random.usize(1..2 * sample.len())).collect();
            for _ in 0..random.usize(..6) {
                let position = random.usize(..text.len());
                text[position] = signs[random.usize(..signs.len())];
            }
            for table in read(&String::from_iter(text), Rows::Customers, &Limits::default()).iter().flatten() {
                assert_eq!(read_order(table, &labels(table)).unwrap().order, Ok((0..table.products()).collect()));
            }
        }
    }
}

#[test]
fn the_checker_counts_stacks_and_refuses_what_is_no_permutation() {
    // Table 1 of Cambazard and Jussien.
    let table = Table::new(6, [vec![2, 4], vec![1], vec![0, 2, 3], vec![0, 1, 5], vec![3, 4, 5]]).unwrap();
    let schedule = check_order(&table, &[0, 1, 5, 3, 2, 4]).unwrap();
    assert_eq!((schedule.open, schedule.peak), (vec![2, 3, 3, 2, 3, 2], 3));
    assert_eq!(check_order(&table, &[0, 1, 1]), Err(OrderFault::Repeated("2".into())));
    assert_eq!(check_order(&table, &[0, 1, 2, 3, 5]), Err(OrderFault::Missing("5".into())));
    assert_eq!(check_order(&table, &[6]), Err(OrderFault::Unknown("7".into())));
}

#[test]
fn orders_are_read_bare_or_from_a_whole_output() {
    let table = table("Name,v,\"Desk, oak\",\"12\"\" rack\"\nAnn,1,1,1\n");
    let line = write_order(&table, &[0, 2, 1]);
    assert_eq!(line, r#"v "12"" rack" "Desk, oak""#);
    assert_eq!(read_order(&table, &line).unwrap(), Answer { order: Ok(vec![0, 2, 1]), claimed: None });
    let output = format!("c it's a 3\" note\no 2\no 1\ns OPTIMUM FOUND\nv {line}\n");
    assert_eq!(read_order(&table, &output).unwrap(), Answer { order: Ok(vec![0, 2, 1]), claimed: Some(1) });
    assert_eq!(read_order(&table, "Bed").unwrap().order, Err(OrderFault::Unknown("Bed".into())));
    assert!(read_order(&table, "s UNKNOWN\n").unwrap_err().cause().contains("no `v` line"));
}

#[test]
fn the_plot_is_well_formed_and_keeps_names_as_text() {
    let table = table("R&D <b>\nName,<script>,B\n</svg>,1,1\nBob,0,1\n");
    let picture = plot(&table, &[0, 1]).unwrap();
    assert!(picture.contains("&lt;script&gt;") && picture.contains("Peak: 2 open stacks"));
    let mut reader = quick_xml::Reader::from_str(&picture);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
    assert_eq!(picture.matches("<circle").count(), 3);
}
