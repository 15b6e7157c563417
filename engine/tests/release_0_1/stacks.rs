//! Every public item of the module `stacks`.

use std::borrow::Cow;
use std::time::Duration;

use impasse::stacks::{Explanation, Instance, Method, Options, Outcome, Rows};
use impasse::{Error, Status, Stopper};

use crate::library::spelt;
use crate::stored;

#[test]
fn every_method_solves_the_stored_image() -> Result<(), Error> {
    let instances: Vec<Instance> = Instance::load(stored("images/workshop.imp"), Rows::Customers)?;
    let workshop = &instances[0];
    assert_eq!((instances.len(), workshop.customers(), workshop.products()), (1, 9_usize, 10_usize));
    assert_eq!(workshop.product_label(3_usize), Cow::Borrowed("Dining table"));
    let methods = [Method::Customers, Method::Nr, Method::Gnr, Method::Exp];
    for method in spelt(methods, "customers nr gnr exp", Method::WORDS) {
        let options = Options::new().method(method).threads(1_usize).seed(1_u64).stopper(Stopper::new());
        let options = options.time_limit(Duration::from_secs(600)).conflict_limit(None::<u64>).memory_limit(1 << 30);
        let outcome: Outcome = workshop.solve(&options);
        assert_eq!((outcome.status(), outcome.stacks(), outcome.bound()), (Status::Optimum, 4_usize, 4_usize));
        assert_eq!(workshop.stacks_of(outcome.order()), Some(4_usize));
        assert!(workshop.plot(outcome.order()).is_some_and(|picture: String| picture.contains("<svg")));
        assert!(outcome.statistics().any(|(name, _): (&'static str, u64)| name == "nodes"));
    }
    Ok(())
}

#[test]
fn a_table_is_built_read_followed_and_explained() -> Result<(), Error> {
    let read = Instance::from_bytes("3 2\n1 0\n1 1\n0 1\n", Rows::Products)?.remove(0);
    assert_eq!((read.customers(), read.products()), (2, 3));

    let (triangle, mut last) = (Instance::new(4, [[0, 1], [1, 2], [0, 2]])?, None);
    triangle.solve_with(&Options::default(), |outcome: &Outcome| last = Some(outcome.stacks()));
    assert_eq!(last, Some(3));
    let explanation: Explanation = triangle.explain(&Options::new());
    assert_eq!((explanation.outcome().stacks(), explanation.products()), (3, &[0_usize, 1, 2][..]));
    assert!(explanation.is_minimal());
    assert!(explanation.statistics().any(|(name, _): (&'static str, u64)| name == "nodes"));
    Ok(())
}
