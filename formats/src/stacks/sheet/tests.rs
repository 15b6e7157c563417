//! Sheets with totals and identifiers, sheets that only look as if they had them, and the places of faults.

use crate::stacks::{Rows, Table, read};
use crate::{Error, Limits};

/// Reads `text`, in which a slash ends a row.
fn sheet(text: &str) -> Result<Table, Error> {
    read(&text.replace('/', "\n"), Rows::Customers, &Limits::default()).map(|mut tables| tables.remove(0))
}

fn orders(text: &str) -> Vec<Vec<u32>> {
    let table = sheet(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    (0..table.customers()).map(|customer| table.order_of(customer).to_vec()).collect()
}

#[test]
fn totals_and_identifiers_are_left_out_of_a_matrix() {
    for text in [
        "customer,Desk,Bed,Cot,All/Ann,1,1,0,2/Bob,0,1,1,2/Cy,0,0,1,1/All,1,2,2,5",
        "customer,Desk,Bed,Cot,All/Ann,1,2,,1.5/Bob,,3,1,2.0/Cy,,,4,4.0/All,1.0,2.5,2.5,2.2",
        "Who,Desk,Bed,Cot/Total,1,2,2/Ann,1,1,/Bob,,1,1/Cy,,,1",
        "Who,Total qty,Desk,Bed,Cot/Ann,2,1,1,/Bob,2,,1,1/Cy,1,,,1/Total per product,,1,2,2",
        "Wer;Desk;Bed;Cot;Zeile/Ann;1,5;1.200;;1.201,5/Bob;;3;4;7/Cy;;;2;2/Spalte;1,5;1.203;6;1.210,5",
        "Who,Desk,Bed,Cot/Ann,4,2,/Bob,,3,1/Cy,,,7/Workload,4,5,8",
        "Who,Desk,Bed,Cot/Ann,4,2,/Bob,,3,1/Cy,,,7/,4,5,8",
        "Who,Desk,Bed,Cot,Kinds/Ann,x,x,,2/Bob,,x,x,2/Cy,,,x,1",
        "Who,Desk,Bed,Cot/Ann,4,2,/Bob,,3,1/Cy,,,7/Workload,4,5,8/Count,1,2,2",
        "Who,Desk,Bed,Cot/Ann,4,2,/Bob,,3,1/North total,4,5,1/Cy,,,7/South total,,,7/Grand Total,4,5,8",
        "客,Desk,Bed,Cot,合計/Ann,4,2,,6/Bob,,3,1,4/Cy,,,7,7",
        "Who,Desk,Bed,Cot,Total/Ann,4,2,,199.90/Bob,,3,1,80/Cy,,,7,70",
        "Who,Desk,Bed,Cot,Total/Ann,4,2,,=SUM(B2:D2)/Bob,,3,1,=SUM(B3:D3)/Cy,,,7,=SUM(B4:D4)",
        "Customer,Desk,Bed,Cot,Items/Ann,4,2,,6/Bob,,3,1,4/Cy,,,7,7",
        "4,2,0,6/0,3,1,4/0,0,7,7/4,5,8,17",
        "Customer,Customer ID,Desk,Bed,Cot/Ann,17,4,2,/Bob,3,,3,1/Cy,8,,,7",
        "Customer,Desk,Bed,Cot,Kundennummer/Ann,4,2,,17/Bob,,3,1,3/Cy,,,7,8",
        "Customer,Desk,Bed,Cot,Account no./Ann,4,2,,C-17/Bob,,3,1,C-3/Cy,,,7,C-8",
        "Who,Tunnus,Desk,Bed,Cot/Ann,502,4,2,/Bob,501,,3,1/Cy,503,,,7",
        "Who,Tunnus,Desk,Bed,Cot/Ann,017,4,2,/Bob,003,,3,1/Cy,008,,,7",
        "Who,Tunnus,Desk,Bed,Cot/Ann,4711,1,1,/Bob,815,,1,1/Cy,1234,,,1",
        "ID,Customer,Desk,Bed,Cot/1,Ann,4,2,/2,Bob,,3,1/3,Cy,,,7",
        ",customer,Desk,Bed,Cot/0,Ann,4,2,/1,Bob,,3,1/2,Cy,,,7",
        "Who,Desk,Bed,Cot/SKU,310,22,97/Ann,4,2,/Bob,,3,1/Cy,,,7",
        "Who,Tunnus,Desk,Bed,Cot,Rivi/Ann,501,4,2,,6/Bob,502,,3,1,4/Cy,503,,,7,7/Sarake,,4,5,8,17",
        "Who,Tunnus,Desk,Bed,Cot,Rivi/Ann,501,4,2,,6/Bob,502,,3,1,4/Cy,503,,,7,7/Sarake,1506,4,5,8,17",
    ] {
        assert_eq!(orders(text), [vec![0, 1], vec![1, 2], vec![2]], "{text}");
        let table = sheet(text).unwrap();
        assert!(table.products() == 3 && table.reading().contains("are left out"), "{text}: {}", table.reading());
    }
}

#[test]
fn totals_and_line_numbers_are_left_out_of_a_list() {
    let pairs = "Ann,Desk,4/Ann,Bed,2/Bob,Bed,3/Bob,Cot,1/Cy,Cot,7";
    for text in [
        format!("customer,product,qty/{pairs}/All,All,17"),
        format!("customer,product,qty/Whole year,everything,17/{pairs}"),
        format!("customer,product,qty/{pairs}/Sarake,,17"),
        format!("customer,product,qty/{pairs}/Total of lines,,5"),
        format!("customer,product,qty/{pairs}/All,Desk,4/All,Bed,5/All,Cot,8/Ann,All,6/Bob,All,4/Cy,All,7/All,All,17"),
        format!("customer,product,qty/Works,Desk,4/Works,Bed,5/Works,Cot,8/{pairs}"),
        "customer,product,qty/Ann,Desk,4/Ann,Bed,2/Ann,Rivi,6/Bob,Bed,3/Bob,Cot,1/Bob,Rivi,4/Cy,Cot,7/Cy,Rivi,7".into(),
        "customer,product,qty/Ann,Desk,4/Ann,Bed,2/Ann Total,,6/Bob,Bed,3/Bob,Cot,1/Bob Total,,4/Cy,Cot,7".into(),
        "Item no,Customer,Article/1,Ann,Desk/2,Ann,Bed/3,Bob,Bed/4,Bob,Cot/5,Cy,Cot".into(),
    ] {
        assert_eq!(orders(&text), [vec![0, 1], vec![1, 2], vec![2]], "{text}");
        assert_eq!(sheet(&text).unwrap().product_names().unwrap(), ["Desk", "Bed", "Cot"], "{text}");
    }
}

#[test]
fn customers_and_products_that_resemble_margins_are_kept() {
    for (text, customers, products) in [
        ("Who,A,B,C/Ann,1,0,1/Bob,0,1,1", 2, 3),
        ("Who,Desk,Bed/Ann,x,x/Bob,x,/Cy,,x", 3, 2),
        ("Who,Desk,Bed/Ann,2,3/Bob,2,3", 2, 2),
        ("Who,Desk,Bed,Cot/Ann,1,1,0/Bob,0,1,1/Total Energies,2,0,0", 3, 3),
        ("Who,Desk,Bed,Cot/All Saints,1,1,1/Ann,1,1,0/Bob,0,1,1", 3, 3),
        ("Who,Desk,Bed/Ann,4,5/Bob,4,/Cy,,5/Total,8,10", 3, 2),
        ("Who,P1,P2,P3/Ann,3,1,0/Bob,5,0,4/Cy,2,0,0", 3, 3),
        ("Who,Desk,Screw,Cot/Ann,1,40,0/Bob,0,16,2/Cy,0,24,1", 3, 3),
        ("1,1/1,0/0,1", 3, 2),
    ] {
        let table = sheet(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!((table.customers(), table.products()), (customers, products), "{text}");
    }
}

#[test]
fn a_refusal_points_at_its_cell() {
    for (text, cause) in [
        ("Who,Desk,Bed/Ann,1,/Bob,,2/^Works,1,2", "`Works` may be a customer or the totals of the others"),
        ("Who,Desk,Bed,^Rivi/Ann,1,,1/Bob,,1,1/Cy,1,,1", "`Rivi` may be a product or the totals"),
        ("Who,Desk,Bed,Cot/Ann,4,2,/Bob,,3,1/^Workload,4,5,8/Cy,,,7", "may be a customer or the totals"),
        ("Who,^Tunnus,Desk,Bed/Ann,94,1,2/Bob,337,3,/Cy,872,2,3", "may be a product or hold identifiers"),
        ("Who,Desk,Bed/Ann,4,/Bob,1,2/^Total,5,", "named as totals, but they do not add up"),
        ("Who,Desk,Bed/Ann,4,/Bob,1,2/^Total per product,6,2", "named as totals"),
        ("Who,^Tunnus,Desk,Bed/Ann,17,4,/Bob,3,,5/Cy,8,,2", "`Tunnus` may be a product or hold identifiers"),
        ("Who,Desk,^Tunnus,Bed/Ann,4,4711,/Bob,,815,5/Cy,,920,2", "may be a product or hold identifiers"),
        ("Who,^Tunnus,Desk,Bed,Cot/Ann,17,4,2,/Bob,3,,3,1/Cy,8,,,7/Sarake,,4,5,8", "hold identifiers"),
        ("customer,product,qty/Ann,Desk,4/Bob,Bed,2/^Works,Desk,4/Works,Bed,2", "may be a customer or the totals"),
        ("^Rivi,Wer,Was/1,Ann,7/2,Ann,8/3,Bob,8", "numbers of the rows"),
        ("Who;\"Desk; \"\"oak\"\"\";Bed/Zoë;1;^l/Bob;;1", "`l` in column 3"),
        (",,Who,Desk,^Desk/,,Ann,1,1", "named twice"),
        ("Desk,Customer,Bed/1,Ann,1/0,^Ann,1", "named twice"),
        ("Who,\"Desk/oak\",^\"Desk oak\"/Ann,1,1", "named twice"),
        (",A,B,C/Ann,1,0,1,^1/Bob,1,0,1", "ragged"),
        (",A,B,C/Ann,1,0,1/Bob,1,0^", "ragged"),
        (",A,B,C/Ann,1,^\"0,1/Bob,1,1,1", "never closed"),
        ("customer,product,qty/Ann,Desk,^many", "not a quantity"),
        ("customer,product,qty/Ann,^,2/Bob,Bed,1", "names no product"),
    ] {
        let (before, error) = (text.split_once('^').unwrap().0, sheet(&text.replace('^', "")).expect_err(text));
        let place = (before.split('/').count() as u64, before.rsplit('/').next().unwrap().chars().count() as u64 + 1);
        assert!(error.cause().contains(cause), "{text}: {error}");
        assert_eq!(error.place().map(|place| (place.line, place.column)), Some(place), "{text}: {error}");
    }
}

#[test]
fn random_tables_with_any_margins_are_read_rightly_or_refused() {
    let mut random = fastrand::Rng::with_seed(1);
    let (tables, mut refused) = (2000, 0);
    for _ in 0..tables {
        let (height, width, most) = (random.usize(4..9), random.usize(4..9), [1, 9][random.usize(..2)]);
        let mut cell = |is_due: bool| if is_due || random.u8(..3) == 0 { random.u32(1..=most) } else { 0 };
        let mut rows: Vec<Vec<u32>> =
            (0..height).map(|row| (0..width).map(|column| cell(row == column)).collect()).collect();
        let ordered = |row: &Vec<u32>| (0..).zip(row).filter(|cell| *cell.1 > 0).map(|cell| cell.0).collect();
        let expected: Vec<Vec<u32>> = rows.iter().map(ordered).collect();

        let counts = random.bool();
        let total = |cells: Vec<u32>| cells.iter().map(|&cell| if counts { cell.min(1) } else { cell }).sum();
        let beside: Vec<u32> = rows.iter().cloned().map(total).collect();
        let mut below: Vec<u32> = (0..width).map(|at| total(rows.iter().map(|row| row[at]).collect())).collect();
        if let Some(at) = [None, Some(0), Some(width)][random.usize(..3)] {
            rows.iter_mut().zip(&beside).for_each(|(row, &total)| row.insert(at, total));
            below.insert(at, beside.iter().sum());
        }
        if let Some(at) = [None, Some(0), Some(height)][random.usize(..3)] {
            rows.insert(at, below);
        }
        let mut name = || String::from_iter((0..6).map(|_| random.char('g'..='m')).chain(['q']));
        let mut text = (0..rows[0].len()).fold("Who".to_owned(), |text, _| text + "," + &name());
        for row in &rows {
            text = row.iter().fold(text + "/" + &name(), |text, cell| format!("{text},{cell}"));
        }
        match sheet(&text) {
            Ok(_) => assert_eq!(orders(&text), expected, "{text}"),
            Err(_) => refused += 1,
        }
    }
    assert!(refused < tables / 10, "{refused}");
}
