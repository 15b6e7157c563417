//! Images read back, damaged, and forged.

use super::container::{CHECKED_FROM, Kind, VERSION};
use crate::input::Limits;
use crate::model::specimen::specimen;
use crate::model::{Dialect, Exhausted, Model, Pool, VarId};
use crate::{Document, Error, ErrorKind, load, load_bytes, solution, writer};

const VERSION_1: &[u8] = include_bytes!("version-1.imp");
/// Compiled from the fuzz seed `guided.fzn`.
const VERSION_2: &[u8] = include_bytes!("version-2.imp");

fn open(bytes: &[u8]) -> Result<Model, Error> {
    match load_bytes(bytes, &Limits::default())? {
        Document::Model(model) => Ok(model),
        Document::Stacks(_) => Err(Error::unsupported("not a model")),
    }
}

fn assert_same(read: &Model, original: &Model) {
    assert!(read.constraints().eq(original.constraints()) && read.declarations().eq(original.declarations()));
    assert!(read.stages().eq(original.stages()) && read.vars().all(|var| read.domain(var) == original.domain(var)));
    assert_eq!((read.symbol(0), read.origin(3)), (original.symbol(0), original.origin(3)));
    assert_eq!(writer::to_xcsp3(read), writer::to_xcsp3(original));
}

/// `image` with its checksum made right.
fn signed(mut image: Vec<u8>) -> Vec<u8> {
    let checksum = crc32fast::hash(&image[CHECKED_FROM..]);
    image[CHECKED_FROM - 4..CHECKED_FROM].copy_from_slice(&checksum.to_le_bytes());
    image
}

#[test]
fn a_saved_image_is_used_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("specimen.imp");
    super::save(&Document::Model(specimen()), &path).unwrap();
    let Document::Model(model) = load(&path, &Limits::default()).unwrap() else { panic!("not a model") };
    assert!(matches!(model.cells, Pool::Mapped(..)));
    assert_same(&model, &specimen());
}

#[test]
fn version_1_still_opens() {
    assert_same(&open(VERSION_1).unwrap(), &specimen());
}

#[test]
fn version_2_keeps_guidance_floats_and_remarks() {
    let (model, [x, y]) = (open(VERSION_2).unwrap(), [VarId(0), VarId(1)]);
    assert!(model.warm_start().eq([(x.into(), 2)]));
    assert_eq!(model.restart_policy().map(|policy| (policy.scale, policy.base)), Some((10, 1.5)));
    assert!(model.reconstructions().map(|part| (part.percentage, part.initial.len())).eq([(70, 2)]));
    assert!(model.priorities().flat_map(|priority| priority.branches).map(|branch| branch.stages).eq([0..1, 1..2]));
    assert!(model.is_defined(y) && model.defined_var(0) == Some(y));
    assert!(model.is_solution(&[3, 6, 3]) && model.cost_number(3).to_string() == "1.5");
    assert_eq!((model.var_line(y), model.objective_line()), (Some(2), Some(10)));
    assert!(model.warnings().eq([(5, "the annotation `domain` is ignored")]));
}

#[test]
fn what_is_written_is_still_version_2() {
    let mut image = Vec::new();
    super::write(&Document::Model(open(VERSION_2).unwrap()), &mut image).unwrap();
    assert!(image == VERSION_2, "a new layout needs a new version, and a stored image of its own");
}

#[test]
fn forged_guidance_and_floats_are_refused_or_harmless() {
    let mut accepted = 0;
    for word in (CHECKED_FROM..VERSION_2.len()).step_by(4) {
        for forged in [0, 1, 2, 5, 101, u32::MAX] {
            let mut image = VERSION_2.to_vec();
            image[word..word + 4].copy_from_slice(&u32::to_le_bytes(forged));
            let Ok(model) = open(&signed(image)) else { continue };
            accepted += 1;
            let mut branches = model.priorities().flat_map(|priority| priority.branches);
            assert!(branches.all(|branch| branch.stages.end <= model.stages().len()));
            assert!(model.warm_start().all(|(term, _)| term.is_leaf()));
            assert!(model.reconstructions().all(|part| part.percentage <= 100));
            assert!(model.restart_policy().is_none_or(|policy| policy.scale > 0));
            assert!(model.warnings().all(|(_, message)| message.len() < VERSION_2.len()));
            assert!(solution::flatzinc::block(&model, &vec![1; model.var_count()]).to_string().ends_with('-'));
        }
    }
    assert!(accepted > 100, "{accepted}");
}

#[test]
fn version_1_keeps_the_flags_of_variables() {
    // Compiled from `var int: x :: output_var; var int: y; var bool: b; solve satisfy;`.
    let model = open(include_bytes!("version-1-flatzinc.imp")).unwrap();
    let flags: Vec<_> = model.vars().map(|var| (model.counts(var), model.is_unbounded(var))).collect();
    assert_eq!((model.dialect(), flags), (Dialect::FlatZinc, vec![(true, true), (false, true), (false, false)]));
}

#[test]
fn a_further_section_is_ignored() {
    let (model, mut image) = (specimen(), Vec::new());
    let sections = [&super::model::sections(&model)[..], &[b"later"]].concat();
    super::container::write(Kind::Model, &sections, &mut image).unwrap();
    assert_same(&open(&image).unwrap(), &model);
}

#[test]
fn stacks_tables_keep_their_orders_and_names() {
    let tables = |bytes: &[u8]| match load_bytes(bytes, &Limits::default()).unwrap() {
        Document::Stacks(tables) => tables,
        Document::Model(_) => panic!("not a table"),
    };
    let mut original = tables("customer,oak,élm,ash\nAda,1,0,1\nBo,0,1,1\n".as_bytes());
    original.push(crate::stacks::Table::new(2, [vec![1], vec![]]).unwrap());
    let mut image = Vec::new();
    super::write(&Document::Stacks(original.clone()), &mut image).unwrap();
    assert_eq!(tables(&image), original);
    assert_eq!(tables(include_bytes!("version-1-stacks.imp")), original);
    for position in CHECKED_FROM..image.len() {
        let mut forged = image.clone();
        forged[position] ^= 0x42;
        if let Ok(Document::Stacks(read)) = load_bytes(signed(forged), &Limits::default()) {
            assert!(read.iter().all(|table| !table.product_label(table.products() - 1).is_empty()));
        }
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused() {
    let kind = |bytes: &[u8]| open(bytes).err().map(|error| error.kind());
    for position in 0..VERSION_1.len() {
        let mut flipped = VERSION_1.to_vec();
        flipped[position] ^= 1 << (position % 8);
        assert_eq!([kind(&flipped), kind(&VERSION_1[..position])], [Some(ErrorKind::Malformed); 2], "{position}");
    }
}

#[test]
fn a_later_version_is_unsupported() {
    let mut image = VERSION_1.to_vec();
    image[CHECKED_FROM] = VERSION as u8 + 1;
    assert_eq!(open(&signed(image)).err().unwrap().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_forged_image_is_refused_or_harmless() {
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..5000 {
        let mut image = VERSION_1.to_vec();
        let word = random.usize(CHECKED_FROM / 4..image.len() / 4) * 4;
        let forged = [random.u32(..), random.u32(..8), random.u32(..2048), u32::MAX][random.usize(..4)];
        image[word..word + 4].copy_from_slice(&forged.to_le_bytes());
        let Ok(model) = open(&signed(image)) else { continue };
        accepted += 1;
        assert!(model.loophole(Exhausted::Cost(0)).is_none_or(|var| model.is_unbounded(var)));
        let values: Vec<i64> = model.vars().map(|_| random.i64(0..3)).collect();
        assert!(model.violations(&values).count() > 0);
        assert!(solution::instantiation(&model, &values).to_string().ends_with("</instantiation>"));
        assert_eq!(model.var_names().len(), model.var_count());
        assert!(writer::to_xcsp3(&model).map_or_else(|e| e.kind() == ErrorKind::Unsupported, |text| !text.is_empty()));
    }
    assert!((500..4500).contains(&accepted), "{accepted}");
}
