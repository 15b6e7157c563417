//! The shared bounds and the exchange, compiled a second time on loom's primitives and run through every interleaving.
//!
//! Loom cannot see into crossbeam's queue or the standard library's `OnceLock`. They are replaced by models of what they
//! promise, so what is checked is our use of them.

#![allow(clippy::duplicate_mod, reason = "the same source, on other primitives")]

#[path = "bounds.rs"]
mod bounds;
#[path = "exchange.rs"]
mod exchange;

use bounds::SharedBounds;
use exchange::Exchange;
use loom::sync::Arc;

mod sync {
    use std::collections::VecDeque;

    use loom::sync::Mutex;
    pub use loom::sync::atomic;

    pub struct ArrayQueue<T>(Mutex<VecDeque<T>>, usize);

    impl<T> ArrayQueue<T> {
        pub fn new(capacity: usize) -> Self {
            Self(Mutex::new(VecDeque::new()), capacity)
        }

        pub fn push(&self, item: T) -> Result<(), T> {
            let mut items = self.0.lock().unwrap();
            if items.len() == self.1 {
                return Err(item);
            }
            items.push_back(item);
            Ok(())
        }

        pub fn pop(&self) -> Option<T> {
            self.0.lock().unwrap().pop_front()
        }
    }

    /// The lock makes each access a point at which loom switches threads.
    pub struct OnceLock<T>(Mutex<()>, std::sync::OnceLock<T>);

    impl<T> OnceLock<T> {
        pub fn new() -> Self {
            Self(Mutex::new(()), std::sync::OnceLock::new())
        }

        pub fn get(&self) -> Option<&T> {
            let _guard = self.0.lock().unwrap();
            self.1.get()
        }

        pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
            let _guard = self.0.lock().unwrap();
            self.1.get_or_init(make)
        }
    }
}

/// Runs `work` on two threads, numbered 0 and 1.
fn race<S: 'static, T: 'static>(shared: S, work: impl Fn(&S, usize) -> T + Copy + 'static) -> (Arc<S>, [T; 2]) {
    let shared = Arc::new(shared);
    let other = Arc::clone(&shared);
    let thread = loom::thread::spawn(move || work(&other, 1));
    let results = [work(&shared, 0), thread.join().unwrap()];
    (shared, results)
}

#[test]
fn a_cost_is_announced_once_and_bounds_only_tighten() {
    loom::model(|| {
        let (bounds, announced) = race(SharedBounds::new(0), |bounds, thread| {
            let (is_first, thread) = (bounds.improve(7), thread as i64);
            bounds.improve(6 - thread);
            bounds.raise(2 + thread);
            assert!(bounds.best_cost() <= Some(6 - thread) && bounds.least_cost() >= 2 + thread);
            is_first
        });
        assert_eq!(announced.iter().filter(|&&is_first| is_first).count(), 1);
        assert_eq!((bounds.best_cost(), bounds.least_cost()), (Some(5), 3));
    });
}

#[test]
fn racing_senders_fill_one_inbox_in_order_and_know_what_was_dropped() {
    loom::model(|| {
        let (exchange, sent) = race(Exchange::new(3, 3), |exchange, sender| {
            let messages = [(sender, 0), (sender, 1)].into_iter();
            messages.filter(|&message| exchange.broadcast(sender, message, |member| member == 2)).collect::<Vec<_>>()
        });
        let mut received: Vec<_> = exchange.receive(2).collect();
        received.sort_by_key(|message| message.0);
        assert_eq!((received.len(), received), (3, sent.concat()));
    });
}

#[test]
fn a_message_arrives_once_and_never_at_its_sender() {
    loom::model(|| {
        let (exchange, early) = race(Exchange::new(2, 2), |exchange, member| {
            assert!(exchange.broadcast(member, member, |_| true));
            exchange.receive(member).collect::<Vec<_>>()
        });
        for (member, early) in early.into_iter().enumerate() {
            assert!(early.into_iter().chain(exchange.receive(member)).eq([1 - member]));
        }
    });
}

#[test]
fn whoever_takes_a_message_sees_the_cost_that_it_rests_on() {
    loom::model(|| {
        race((SharedBounds::new(0), Exchange::new(2, 2)), |(bounds, exchange), member| {
            if member == 0 {
                for cost in [9, 4] {
                    bounds.improve(cost);
                    exchange.broadcast(0, cost, |_| true);
                }
            } else {
                exchange.receive(1).for_each(|cost| assert!(bounds.best_cost().is_some_and(|best| best <= cost)));
            }
        });
    });
}
