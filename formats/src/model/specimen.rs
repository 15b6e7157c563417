//! For tests: a model with a constraint of every kind, random expressions, and brute force.
//!
//! The stored image of each format version holds the model, so it never changes: new specimens go elsewhere.

use super::Constraint::*;
use super::*;

fn ints<const N: usize>(values: [i64; N]) -> [Term; N] {
    values.map(|value| Term::small(value).unwrap())
}

/// Four variables `x[2][2]` in `0..2`, and `y` in `-1 1..3`. No assignment satisfies all the constraints at once.
pub(crate) fn specimen() -> Model {
    let mut b = Builder::default();
    let small = b.domain([Run { min: 0, max: 2 }]);
    let gapped = b.domain([Run { min: -1, max: -1 }, Run { min: 1, max: 3 }]);
    let x: [Term; 4] = std::array::from_fn(|_| b.var(small).into());
    let y: Term = b.var(gapped).into();
    let (kind, dimensions) = (ValueKind::Integer, &[Run { min: 0, max: 1 }; 2]);
    b.declare(Declaration { name: "x", dimensions, cells: &x, kind, output: true });
    b.declare(Declaration { name: "y", dimensions: &[], cells: &[y], kind, output: true });
    b.symbol("red");
    b.stage(Stage { list: &x, var_choice: VarChoice::SmallestDomain, value_choice: ValueChoice::Split });

    let [zero, one, two, three] = ints([0, 1, 2, 3]);
    let (large, range) = (b.int(1 << 30), b.call(Op::Range, &[one, two]));
    let (set, next) = (b.call(Op::Set, &[range, large]), b.call(Op::Add, &[x[0], one]));
    let (inside, quotient) = (b.call(Op::In, &[next, set]), b.call(Op::Div, &[y, next]));
    let (predicate, term) = (b.call(Op::Xor, &[inside, quotient]), b.call(Op::Max, &[next, y]));
    b.set_objective(Some(Objective { sense: Sense::Maximise, term }));
    let table = b.table(2, &[zero, Term::ANY, two, one]);
    let transitions = b.table(3, &ints([0, 0, 0, 0, 1, 0, 0, 1, 1, 1, 2, 1]));
    let [below, equal, within] =
        [(Op::Le, two), (Op::Eq, y), (Op::In, range)].map(|(op, operand)| Condition { op, operand });
    let (list, cells, pair, mixed, sizes) = (&x[..], &x[..], &x[..2], &[next, x[1], two], &[one, two, one, one]);
    let label = b.label("a <note> & café");
    for (line, constraint) in (1..).zip([
        Intension { predicate },
        Extension { list: pair, table, supports: true },
        Extension { list: &[x[2], y], table, supports: false },
        Regular { list, transitions, start: zero, finals: &[one] },
        AllDifferent { list: mixed, except: &[] },
        AllDifferent { list, except: &[zero] },
        AllDifferentLists { cells, width: 2, except: &[zero, one] },
        AllDifferentMatrix { cells, width: 2, except: &[] },
        AllEqual { list, except: &[two] },
        Ordered { list: mixed, lengths: &[zero, y], op: Op::Le },
        Lex { cells, width: 2, op: Op::Lt, matrix: false },
        Lex { cells, width: 2, op: Op::Ge, matrix: true },
        Precedence { list, values: &[two, zero], covered: true },
        Sum { list, coefficients: sizes, condition: equal },
        Sum { list: mixed, coefficients: &[y, x[3], one], condition: within },
        Count { list, values: &[zero, y], condition: within },
        NValues { list, except: &[zero], condition: equal },
        Cardinality { list, values: &[zero, one], occurs: &[two, range], closed: false },
        Cardinality { list, values: &[zero, one], occurs: &[y, range], closed: true },
        Minimum { list: mixed, condition: equal },
        Maximum { list, condition: within },
        MinimumArg { list, start: 1, rank: Rank::First, condition: equal },
        MaximumArg { list, start: 0, rank: Rank::Last, condition: equal },
        Element { list: mixed, start: 1, index: y, rank: Rank::Any, condition: below },
        Element { list, start: 0, index: Term::ANY, rank: Rank::Any, condition: equal },
        ElementMatrix {
            cells: sizes,
            width: 2,
            row_start: 1,
            row: x[0],
            column_start: 0,
            column: x[1],
            condition: equal,
        },
        Channel { list: pair, start: 1 },
        ChannelPair { first: pair, first_start: 1, second: &[x[2], x[3], y], second_start: 0 },
        ChannelValue { list, start: 0, value: y },
        NoOverlap { origins: pair, lengths: &[two, x[2]], dimensions: 1, zero_ignored: false },
        NoOverlap { origins: list, lengths: sizes, dimensions: 2, zero_ignored: true },
        Cumulative { origins: list, lengths: sizes, ends: &[], heights: sizes, condition: below },
        Cumulative { origins: pair, lengths: &[one, one], ends: &[x[2], y], heights: &[two, x[3]], condition: below },
        BinPacking { list, sizes, condition: below },
        BinLoads { list, sizes, start: 1, loads: &[y, three], exact: true },
        BinLoads { list, sizes, start: 0, loads: &[one, two, three], exact: false },
        Knapsack { list, weights: sizes, weight: below, profits: &[two, one, one, zero], profit: equal },
        Circuit { list: &x[..3], start: 0, size: Term::ANY },
        Circuit { list: &[x[0], x[1], y], start: 1, size: x[3] },
        Clause { positive: &[x[0], inside], negative: &[x[1]] },
        Instantiation { list: &[x[0], x[1], y], values: &[one, Term::ANY, three] },
    ]) {
        b.post(constraint, line, label);
    }
    b.finish().unwrap()
}

/// Calls `visit` on every solution of `model`, found by plain backtracking.
pub(crate) fn for_each_solution(model: &Model, mut visit: impl FnMut(&[i64])) {
    fn extend(model: &Model, due: &[Vec<usize>], values: &mut Vec<i64>, visit: &mut dyn FnMut(&[i64])) {
        if !due[values.len()].iter().all(|&index| model.satisfies(model.constraint(index), values)) {
            return;
        }
        if values.len() == model.var_count() {
            return if model.is_solution(values) {
                visit(values)
            };
        }
        for value in model.domain(VarId(values.len() as u32)).values() {
            values.push(value);
            extend(model, due, values, visit);
            values.pop();
        }
    }
    let mut due = vec![Vec::new(); model.var_count() + 1];
    for index in 0..model.constraint_count() {
        due[model.scope(index).last().map_or(0, |var| var.index() + 1)].push(index);
    }
    extend(model, &due, &mut Vec::new(), &mut visit);
}

/// An expression on the first three variables, made of `operators` and at most `depth` deep.
pub(crate) fn random_term(builder: &mut Builder, random: &mut fastrand::Rng, depth: usize, operators: &[Op]) -> Term {
    let op = operators[random.usize(..operators.len())];
    if depth == 0 || matches!(op, Op::Set | Op::Range) {
        return if random.u8(..4) == 0 { builder.int(random.i64(-2..3)) } else { VarId(random.u32(..3)).into() };
    }
    let count = random.usize(*op.arity().start()..=4.min(*op.arity().end()));
    let mut operands: Vec<Term> = (0..count).map(|_| random_term(builder, random, depth - 1, operators)).collect();
    if matches!(op, Op::In | Op::NotIn) {
        let bounds = [builder.int(random.i64(-2..3)), builder.int([1, 5000][random.usize(..2)])];
        let range = builder.call(Op::Range, &bounds);
        operands[1] = builder.call(Op::Set, &[range, operands[1]]);
    }
    builder.call(op, &operands)
}
