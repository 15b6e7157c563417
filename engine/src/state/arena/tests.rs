//! The arrays of an arena against vectors.

use super::*;

#[test]
fn arrays_that_grow_side_by_side_match_vectors() {
    let (arena, mut rng) = (Arena::new(), fastrand::Rng::with_seed(1));
    let mut flats: Vec<_> = (0..4).map(|_| (Flat::<u64>::new(&arena), Vec::new())).collect();
    let (mut columns, mut rows) = (Columns::<u8, u64, u16>::new(&arena), Vec::new());
    for _ in 0..if cfg!(miri) { 200 } else { 3000 } {
        let (flat, vector) = &mut flats[rng.usize(..4)];
        let (item, at, end) = (rng.u64(..), rng.usize(..=vector.len()), rng.usize(..=rows.len()));
        match rng.u8(..40) {
            0 => (*flat, *vector) = (Flat::filled(at, item, &arena), vec![item; at]),
            1 => assert!(columns.unwind(end).eq(rows.drain(end..).rev())),
            2..5 => {
                let (range, items) = (at..rng.usize(at..=vector.len()), vec![item; rng.usize(..90)]);
                flat.splice(range.clone(), &items);
                vector.splice(range, items);
            }
            _ => {
                flat.push(item);
                vector.push(item);
                columns.push((item as u8, item, item as u16));
                rows.push((item as u8, item, item as u16));
            }
        }
        assert!(flats.iter().all(|(flat, vector)| flat[..] == vector[..]));
        assert!((0..columns.len()).map(|index| columns.row(index)).eq(rows.iter().copied()));
    }
}

#[test]
#[cfg_attr(miri, ignore = "it writes megabytes")]
fn an_array_grows_into_a_chunk_of_its_own() {
    let mut flat = Flat::new(&Arena::new());
    (0..3_000_000_u32).for_each(|item| flat.push(item));
    assert!(flat.iter().copied().eq(0..3_000_000));
}

#[test]
fn an_outgrown_block_serves_the_next_array() {
    let arena = Arena::new();
    let mut first = Flat::filled(64, 0_u64, &arena);
    let outgrown = first.as_ptr();
    first.push(1);
    assert_eq!(Flat::filled(64, 0_u64, &arena).as_ptr(), outgrown);
}

#[test]
fn the_next_problem_reuses_the_memory() {
    let address = || Flat::filled(1000, 0_u64, &Arena::new()).as_ptr().addr();
    assert_eq!(address(), address());
}

#[test]
fn lists_match_vectors_through_moves_and_packing() {
    let mut rng = fastrand::Rng::with_seed(2);
    let (mut lists, mut vectors) = (Lists::<u32, u8>::new(&Arena::new()), vec![Vec::new(); 9]);
    lists.grow(vectors.len());
    for item in 0..if cfg!(miri) { 200 } else { 3000 } {
        let list = rng.usize(..vectors.len());
        let at = rng.usize(..=vectors[list].len());
        match rng.u16(..300) {
            0 => {
                lists.clear_and_pack((0, 0));
                vectors.iter_mut().for_each(Vec::clear);
            }
            1..20 => {
                lists.truncate(list, at);
                vectors[list].truncate(at);
            }
            _ => {
                lists.insert(list, at, (item, item as u8));
                vectors[list].insert(at, (item, item as u8));
            }
        }
        lists.check_invariants();
        for (list, vector) in vectors.iter().enumerate() {
            let (firsts, seconds) = lists.get(list);
            assert!(firsts.iter().copied().zip(seconds.iter().copied()).eq(vector.iter().copied()));
        }
    }
}
