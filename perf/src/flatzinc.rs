//! A model in FlatZinc, worded as MiniZinc's flattener words one: reifications, `bool2int` and nested sums.

use std::fmt::Write;

/// Exams go in slots of limited room. Some pairs may not share a slot, and others cost something if they lie close.
pub fn timetable(exams: usize, slots: usize, seed: u64) -> String {
    let (mut rng, mut text) = (fastrand::Rng::with_seed(seed), Text::default());
    let times: Vec<String> = (0..exams).map(|_| text.var(&format!("1..{slots}"), "output_var")).collect();
    for slot in 1..=slots {
        let present: Vec<String> =
            times.iter().map(|time| text.indicator(&format!("int_eq_reif({time},{slot}"))).collect();
        let room = exams.div_ceil(slots);
        text.post(&format!("int_lin_le({:?},[{}],{room})", vec![1; exams], present.join(",")));
    }
    let mut costs = Vec::new();
    for (position, time) in times.iter().enumerate() {
        let (mut weights, mut penalties) = (Vec::new(), Vec::new());
        for _ in 0..4 {
            let other = &times[(position + rng.usize(1..exams)) % exams];
            if rng.u8(..3) == 0 {
                text.post(&format!("int_ne({time},{other})"));
                continue;
            }
            let [first, second] = [(time, other), (other, time)]
                .map(|(a, b)| text.reified(&format!("int_lin_le_reif([1,-1],[{a},{b}],1")));
            penalties.push(text.indicator(&format!("array_bool_and([{first},{second}]")));
            weights.push(rng.i64(1..=9));
        }
        costs.push(text.total(weights, penalties, "var_is_introduced"));
    }
    let objective = text.total(vec![1; exams], costs, "output_var");
    format!("{}{}solve minimize {objective};\n", text.declarations, text.constraints)
}

#[derive(Default)]
struct Text {
    declarations: String,
    constraints: String,
    var_count: usize,
}

impl Text {
    fn var(&mut self, domain: &str, annotation: &str) -> String {
        self.var_count += 1;
        writeln!(self.declarations, "var {domain}: X{} :: {annotation};", self.var_count)
            .expect("a string accepts any text");
        format!("X{}", self.var_count)
    }

    fn post(&mut self, call: &str) {
        writeln!(self.constraints, "constraint {call};").expect("a string accepts any text");
    }

    /// The Boolean that completes `call`, which lacks its last argument.
    fn reified(&mut self, call: &str) -> String {
        let holds = self.var("bool", "var_is_introduced");
        self.post(&format!("{call},{holds})"));
        holds
    }

    fn indicator(&mut self, call: &str) -> String {
        let (holds, number) = (self.reified(call), self.var("0..1", "var_is_introduced"));
        self.post(&format!("bool2int({holds},{number})"));
        number
    }

    fn total(&mut self, mut weights: Vec<i64>, mut vars: Vec<String>, annotation: &str) -> String {
        let total = self.var("0..100000", annotation);
        weights.push(-1);
        vars.push(total.clone());
        self.post(&format!("int_lin_eq({weights:?},[{}],0)", vars.join(",")));
        total
    }
}
