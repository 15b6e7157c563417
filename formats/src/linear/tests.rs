use crate::model::{Model, Sense};
use crate::{Document, Error, ErrorKind, Limits, load_bytes};

const LP: &str = include_str!("../../samples/depots.lp");
const MPS: &str = include_str!("../../samples/depots.mps");
const OPB: &str = include_str!("../../samples/cover.opb");

fn read(text: &str) -> Result<Model, Error> {
    match load_bytes(text, &Limits::default())? {
        Document::Model(model) => Ok(model),
        Document::Stacks(_) => panic!("read as a table: {text}"),
    }
}

/// The optimum by brute force, with open ranges cut to ±12.
fn optimum(text: &str) -> Option<String> {
    fn walk(model: &Model, values: &mut Vec<i64>, costs: &mut Vec<i64>) {
        let Some(var) = model.vars().nth(values.len()) else {
            return costs.extend(model.is_solution(values).then(|| model.cost(values).unwrap()));
        };
        let reach = if model.is_unbounded(var) { 12 } else { i64::MAX };
        for value in model.domain(var).0.iter().flat_map(|run| run.min.max(-reach)..=run.max.min(reach)) {
            values.push(value);
            walk(model, values, costs);
            values.pop();
        }
    }
    let (model, mut costs) = (read(text).unwrap_or_else(|error| panic!("{error} in {text}")), Vec::new());
    walk(&model, &mut Vec::new(), &mut costs);
    let best =
        if model.objective().unwrap().sense == Sense::Minimise { costs.iter().min() } else { costs.iter().max() };
    best.map(|&cost| model.cost_number(cost).to_string())
}

#[test]
fn the_samples_have_their_optima() {
    assert_eq!([LP, MPS, OPB].map(|text| optimum(text).unwrap()), ["30.0", "30.0", "6"]);
    for text in [LP, MPS, OPB] {
        let count = |text: &str| read(text).unwrap().constraint_count();
        assert_eq!([count(&text.replace('\n', "\r\n")), count(&text.replace('\n', "\r"))], [count(text); 2]);
    }
}

#[test]
fn lp_files_are_read_in_their_many_spellings() {
    for (text, best) in [
        ("MAXIMISE\n3x+2y\nST\nx+y<=4\nx-y=<2\nGEN\nx y\nEND", "11"),
        ("max\n obj: x + 5\nsubject   to\n -2 <= x - y <= 1\n 3 >= y\ngenerals\nx\ny\nend", "9"),
        ("Minimize\nx[-1]\nSubject To\nc: - - 2e0 x[-1] >= -7\nBounds\nx[-1] free\nInteger\nx[-1]\nEnd", "-3"),
        ("Min\nx\nst\nBounds\n-infinity <= x <= -2\n-5 <= x\nGeneral\nx\nEnd", "-5"),
        ("Min\nx + 4 b\nst\nb = 0 -> x >= 7\nBounds\nx <= 1e30\nBin\nb\nGen\nx\nEnd", "4"),
        ("Min\nx\nst\nx >= 1\nBounds\n4 <= x <= 6\nSemi-Continuous\nx\nGen\nx\nEnd", "4"),
        ("Max\n2 end\nst\nbin: end + x <= 3\nend + x >= 1\nBounds\nend <= 2\nGen\nx end\nEnd", "4"),
        ("Min\nx\nst\n0.1 x + 0.2 x >= 0.9\nGen\nx\nEnd", "3"),
    ] {
        assert_eq!(optimum(text).as_deref(), Some(best), "{text}");
    }
    assert_eq!(optimum("Min\nx\nst\nBounds\n0.2 <= x <= 0.8\nGen\nx\nEnd"), None);
}

#[test]
fn mps_files_are_read_with_ranges_senses_and_defaults() {
    let file = |head: &str, kind: &str, tail: &str| {
        format!(
            "{head}\nROWS\n N cost\n {kind} r\n N other\nCOLUMNS\n m 'MARKER' 'INTORG'\n x cost 1 r 1\n x other 9\n{tail}\nENDATA"
        )
    };
    for (head, kind, tail, best) in [
        ("NAME\nOBJSENSE\n MAX", "L", "RHS\n r 5", "1"),
        ("OBJSENSE MAXIMIZE", "L", "RHS\nRHS r 5 cost -2\nBOUNDS\n PL B x", "7"),
        ("*SENSE:Maximize\nNAME", "G", "RHS\n a r 2\n b r 7\nRANGES\n a r -3\nBOUNDS\n LO x 0", "5"),
        ("NAME a b", "E", "RHS\n a r 2\nRANGES\n a r -3\nBOUNDS\n FR B x", "-1"),
        ("NAME", "G", "RHS\n a r -4\nBOUNDS\n UP B x -1", "-4"),
        ("NAME\nOBJNAME\n other", "G", "RHS\n a r 1", "9"),
        ("NAME", "G", " b cost 2\nRHS\n a r 3\nBOUNDS\n UI B x 9\n BV B b\nINDICATORS\n IF r b 0", "2"),
    ] {
        let text = file(head, kind, tail);
        assert_eq!(optimum(&text).as_deref(), Some(best), "{text}");
    }
    assert_eq!(read(&file("NAME", "L", "")).unwrap().warnings().len(), 1);
    let spaced = MPS.replace("open_a", "open a").replace("room_b", "room b");
    assert_eq!(optimum(&spaced).unwrap(), "30.0");
}

#[test]
fn continuous_variables_get_the_grid_that_they_need() {
    for (rows, best) in [
        ("2 y - x = 0\n x >= 3\nBounds\nx <= 5\ny <= 5", "1.5"),
        ("3 y - x >= 0\n y + x >= 1\nBounds\nx <= 5\ny <= 2", "0.33333333333333333"),
        ("y - z >= 0.5\n z - w >= 0.25\n y - w >= 0\nBounds\nx <= 0\ny <= 2\nz <= 1\nw <= 1", "0.75"),
        ("y - 3 z - w = 0\n z + w - x >= 0.5\nBounds\nx <= 1\nz <= 1\nw <= 1", "0.5"),
    ] {
        let text = format!("Min\ny\nst\n{rows}\nGen\nx\nEnd");
        assert_eq!(optimum(&text).as_deref(), Some(best), "{text}");
    }
}

#[test]
fn a_refusal_has_its_place_and_cause() {
    let odd_cycle = "Min\nu + v + w\nst\nu + v >= 1\nv + w >= 1\nu + w >= 1\nEnd";
    for (text, kind, line, cause) in [
        (odd_cycle, ErrorKind::Unsupported, 2, "continuous variable `u`"),
        ("Min\nx\nst\n2 x + 3 y >= 1\nEnd", ErrorKind::Unsupported, 2, "continuous variable `x`"),
        ("Min\nx + [ x ^ 2 ]\nst\nEnd", ErrorKind::Unsupported, 2, "quadratic"),
        ("Min\nx\nst\nx y >= 1\nEnd", ErrorKind::Malformed, 4, "found `y`"),
        ("Min\nx\nst\nx >= 1e300\nGen\nx\nEnd", ErrorKind::Unsupported, 4, "too large"),
        (&MPS.replace("ENDATA", "SOS\nENDATA"), ErrorKind::Unsupported, 31, "special ordered sets"),
        (&MPS.replace("9.5", "9,5"), ErrorKind::Malformed, 12, "`9,5` is not a number"),
        (&MPS.replace("b2        room_b", "b2        room_c"), ErrorKind::Malformed, 21, "no row `room_c`"),
        ("max: 3 a + 2 b;\na + b <= 4;", ErrorKind::Unsupported, 1, "lp_solve"),
        ("+1 x1 >= 1 ;\n+1 x2 > 1 ;", ErrorKind::Malformed, 2, "not `>`"),
    ] {
        let error = read(text).err().unwrap_or_else(|| panic!("accepted {text}"));
        assert!(error.cause().contains(cause), "{error}");
        assert_eq!((error.kind(), error.place().unwrap().line), (kind, line), "{error}");
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for text in [LP, MPS, OPB] {
        for length in text.len() / 2..text.trim_end().len() {
            assert!(load_bytes(&text[..length], &Limits::default()).is_err(), "{}", &text[..length]);
        }
    }
}

#[test]
fn a_table_is_not_taken_for_a_program() {
    for text in ["Max\tBob\nEnd\t1\n", "NAME\tDesk\nAnn\t1\n", "1;0\n0;1\n"] {
        assert!(super::read(text, &Limits::default()).is_none(), "{text}");
    }
}
