//! Bad input gets its place and cause, and never a panic.

use super::{VARIABLES, instance, read, with_constraints};
use crate::ErrorKind::{self, Malformed, Unsupported};
use crate::Limits;

/// Checks that `marked`, without its `^`, is refused at that mark with a cause that holds `cause`.
#[track_caller]
pub(crate) fn assert_refused(marked: &str, kind: ErrorKind, cause: &str) {
    let text = marked.replace('^', "");
    let error = read(&*text).err().unwrap_or_else(|| panic!("accepted: {cause}"));
    assert!(error.cause().contains(cause), "{error} lacks {cause}");
    assert_eq!(error.kind(), kind, "{error}");
    assert_eq!(error.place(), Some(crate::input::place_of(&text, marked.find('^').unwrap())), "{error}");
}

/// Checks that no cut or small edit of `sample` panics, and that every refusal has a place.
pub(crate) fn assert_survives_damage(sample: &str) {
    let (bytes, mut random) = (sample.trim_end().as_bytes(), fastrand::Rng::with_seed(7));
    for length in 0..bytes.len() {
        assert!(read(&bytes[..length]).err().is_some_and(|error| error.place().is_some()), "cut at {length}");
    }
    for _ in 0..3000 {
        let (mut edited, position) = (bytes.to_vec(), random.usize(..bytes.len()));
        let byte = random.choice(b"<>/&;'\"()[]{},|%*.-x09 \xC3\xA9").copied();
        edited.splice(position..position + random.usize(..2), byte.filter(|_| random.u8(..4) > 0));
        assert!(read(&*edited).err().is_none_or(|error| error.place().is_some()));
    }
}

#[test]
fn malformed_constraints() {
    let cases = [
        ("<intension>eq(y,^z)</intension>", "unknown variable `z`"),
        ("<intension>eq(<!-- é -->y,&#32;^z)</intension>", "unknown variable `z`"),
        ("<intension>eq(x[^4],y)</intension>", "the index 4 of `x` is out of the range 0..3"),
        ("<intension>eq(x[^-1..2],y)</intension>", "the index -1"),
        ("<intension>eq(^x[1][1],y)</intension>", "takes 1 index"),
        ("<intension>eq(^x,y)</intension>", "takes 1 index"),
        ("<intension>eq(^y[0],y)</intension>", "`y` is not an array"),
        ("<intension>^equal(y,1)</intension>", "unknown operator `equal`"),
        ("<intension>^sub(y,1,2)</intension>", "`sub` takes 2 operands, not 3"),
        ("<intension>eq(y,1^</intension>", "expected `,` or `)`, found the end"),
        ("<intension>eq(y,^)</intension>", "expected a variable"),
        ("<intension>eq(y,1^.5)</intension>", "found `.5)`"),
        ("<intension>^in(y,1)</intension>", "takes a value, then a set"),
        ("<intension>^eq(y,1..2)</intension>", "cannot take a set"),
        ("<intension>^y y</intension>", "needs one term, not 2"),
        ("<intension>eq(y,^%0)</intension>", "outside a template"),
        ("<intension id='c'>y</intension><block id='^c'/>", "the id `c` is repeated"),
        ("<allDifferent>x[0] x[^4] y</allDifferent>", "out of the range"),
        ("<allDifferent>x[0] ^x[1][0] y</allDifferent>", "takes 1 index"),
        ("<allDifferent>x[0] ^y [0]</allDifferent>", "not an array"),
        ("<allDifferent>1 2^.5 y</allDifferent>", "expected a space"),
        ("<allDifferent>x[0]^,x[1]</allDifferent>", "expected a space"),
        (
            "<extension><list>x[0] y</list><supports>(0,1)\n^(1,2,3)(0,0)</supports></extension>",
            "length 3, but needs the length 2",
        ),
        ("<extension><list>x[0] y</list><supports>^(1)(0,0)(0,0)</supports></extension>", "length 1, but needs"),
        ("<extension><list>x[0] y</list><supports>(1,^a)</supports></extension>", "expected an integer"),
        ("<extension><list>y</list><supports>1</supports>^<conflicts>1</conflicts></extension>", "has no place"),
        ("^<extension><list>y</list></extension>", "needs <supports> or <conflicts>"),
        ("<extension type='hybrid-2'><list>y y</list><supports>(^c2,*)</supports></extension>", "no column 2"),
        ("<mdd><list>y</list><transitions>^(r,0,t)(s,1,t)</transitions></mdd>", "more than one root"),
        (
            "<sum><list>x[]</list><coeffs>^1 2</coeffs><condition>(eq,1)</condition></sum>",
            "length 2, but needs the length 4",
        ),
        ("<sum><list>y</list>^<list>y</list><condition>(eq,1)</condition></sum>", "has no place"),
        ("<sum><list>y</list><condition>(^add,1)</condition></sum>", "expected lt, le"),
        ("<sum><list>y</list><condition>(in,^y)</condition></sum>", "needs a range or a set"),
        ("<sum><list>y</list>^oops<condition>(eq,1)</condition></sum>", "stray text `oops`"),
        ("^<sum><list>y</list></sum>", "needs <condition>"),
        ("<allDifferent><list>x[]</list><except>^y</except></allDifferent>", "only constants"),
        ("<allDifferent><matrix>(y,y)^(y)</matrix></allDifferent>", "this row has the length 1"),
        ("<precedence><list>x[]</list><values>^1 1</values></precedence>", "must differ"),
        ("<channel><list>x[]</list><list>^y</list></channel>", "cannot be shorter"),
        ("<group><intension>eq(%0,%1)</intension>^<args>y</args></group>", "takes 2 arguments, not 1"),
        ("<group><intension>eq(%0,%1)</intension>^<args>x[]</args></group>", "takes 2 arguments, not 4"),
        (
            "<group><extension><list>^%...</list><supports>(0,0)</supports></extension>\n<args>y y</args>\n<args>y</args></group>",
            "(with the <args> of line 6)",
        ),
        ("<slide>^<list offset='0'>x[]</list><intension>%0</intension></slide>", "cannot be 0"),
        ("<intension>y^</intention>", "expected </intension>"),
        ("<intension>^&nope;</intension>", "`nope` is not declared"),
        ("<intension id='a' ^id='b'>y</intension>", "is repeated"),
    ];
    for (constraints, cause) in cases {
        assert_refused(&with_constraints(constraints), Malformed, cause);
    }
}

#[test]
fn malformed_variables() {
    let cases = [
        ("<var id='a'>1</var><array id='^a' size='[2]'>1</array>", "the id `a` is repeated"),
        ("^<var>1</var>", "needs the attribute `id`"),
        ("<var id='^1a'>1</var>", "not a valid id"),
        ("^<var id='a'/>", "has no values"),
        ("<var id='a'>3..^1</var>", "ends before it starts"),
        ("<var id='a'>1^,2</var>", "expected a space"),
        ("<var id='a' as='^b'/>", "unknown variable `b`"),
        ("<array id='a' size='[^0]'>1</array>", "cannot have the size 0"),
        ("<array id='a' size='[2]'><domain for='a[] ^a[1]'>1</domain></array>", "second domain"),
    ];
    for (variables, cause) in cases {
        assert_refused(&instance(variables, ""), Malformed, cause);
    }
    let holes = "<array id='a' size='[2]'><domain for='a[0]'>1</domain></array>";
    assert_refused(&instance(holes, "<constraints><intension>^a[1]</intension></constraints>"), Malformed, "no domain");
    assert_refused("<instance><variables><var id='a'>1 2^", Malformed, "ends before <var> is closed");
    assert_refused("^<instantiation/>", Malformed, "not <instantiation>");
    assert_refused("<instance><variables/></instance>^<instance/>", Malformed, "follows the root");
}

#[test]
fn what_could_change_the_meaning_is_never_skipped() {
    let cases = [
        ("^<stretch/>", "<stretch>"),
        ("<group>^<slide/></group>", "cannot be a template"),
        ("<group ^reifiedBy='y'><intension>%0</intension><args>y</args></group>", "`reifiedBy`"),
        ("<group><intension ^type='soft'>%0</intension><args>y</args></group>", "`type`"),
        ("<allDifferent><list ^startIndex='1'>x[]</list></allDifferent>", "`startIndex`"),
        ("<cumulative>^<machines>y</machines></cumulative>", "<machines>"),
        ("<intension>eq(^sqrt(y),1)</intension>", "`sqrt`"),
        ("<intension>eq(y,^9223372036854775808)</intension>", "does not fit in 64 bits"),
    ];
    for (constraints, cause) in cases {
        assert_refused(&with_constraints(constraints), Unsupported, cause);
    }
    assert_refused(&instance("<var id='a' type='^real'>[0,1]</var>", ""), Unsupported, "`real`");
    assert_refused(&instance("<var id='a'>0..^+infinity</var>", ""), Unsupported, "infinite");
    assert_refused("<instance format='XCSP3' type='^WCSP'/>", Unsupported, "`WCSP`");
    let two = "<objectives><minimize>y</minimize>^<maximize>y</maximize></objectives>";
    assert_refused(&instance(VARIABLES, two), Unsupported, "more than one objective");
    let external = "<!DOCTYPE instance [<!ENTITY e SYSTEM 'values.txt'>]>".to_owned();
    assert_refused(&(external + &instance("<var id='a'>^&e;</var>", "")), Unsupported, "external");
    assert_refused("<!DOCTYPE ^instance [<!ATTLIST list startIndex CDATA '1'>]><instance/>", Unsupported, "default");
}

#[test]
fn limits_refuse_at_once() {
    let nest = |depth: usize, core: &str| format!("{}{core}{}", "neg(".repeat(depth), ")".repeat(depth));
    let deepest = read(with_constraints(&format!("<intension>{}</intension>", nest(Limits::NESTING, "y")))).unwrap();
    assert!(deepest.is_solution(&[1; 5]));
    let cases = [
        (format!("<intension>{}</intension>", nest(Limits::NESTING, "^abs(y)")), "nests more than"),
        (format!("<group><intension>{}</intension><args>{}</args></group>", nest(600, "^%0"), nest(600, "y")), "nests"),
        ("<block>".repeat(Limits::NESTING - 2) + "^<block>", "elements nest more than"),
        ("<allEqual>1x^9000000000</allEqual>".to_owned(), "more than 200000000 terms"),
        ("<allEqual>^0..9000000000</allEqual>".to_owned(), "more than 200000000 terms"),
    ];
    for (constraints, cause) in cases {
        assert_refused(&with_constraints(&constraints), Unsupported, cause);
    }
    assert_refused(&instance("^<array id='a' size='[99999999999][99999999999]'>1</array>", ""), Unsupported, "cells");
    let lex = "<objectives>^<minimize type='lex'>a[]</minimize></objectives>";
    assert_refused(&instance("<array id='a' size='[64]'>0 1</array>", lex), Unsupported, "64 bits");
}

#[test]
fn damage_never_panics() {
    assert_survives_damage(include_str!("../../../samples/meetings.xml"));
    assert_survives_damage(include_str!("../../../samples/knapsack.xml"));
}

#[test]
fn a_list_cannot_be_left_out() {
    for rest in ["allDifferent><except>0</except></allDifferent", "channel><value>y</value></channel"] {
        assert_refused(&with_constraints(&format!("^<{rest}>")), Malformed, "needs <list>");
    }
}

#[test]
fn nested_expansions_obey_the_limits() {
    let cause = |before: &str, after: &str, levels| {
        let nest = format!("<intension>{}y{}</intension>", before.repeat(levels), after.repeat(levels));
        read(with_constraints(&nest)).map(|model| model.validate().unwrap()).map_err(|error| error.cause().to_owned())
    };
    assert_eq!(cause("lt(0,", ",2)", 10), Ok(()));
    assert!(cause("lt(0,", ",2)", 60).unwrap_err().contains("repeat more than"));
    assert!(cause("in(", ",set(x[]))", 60).unwrap_err().contains("repeat more than"));
    assert!(cause("lt(", ",1,2)", 600).unwrap_err().contains("nests more than"));
}
