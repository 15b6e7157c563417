//! The one rule by which a thread is shared: each worker gets ticks in proportion to its recent gain per tick.
//!
//! That gain has two parts. A worker's *steady* gain is its own measure of the progress that does not show, such as
//! that of a proof. Its *results*, which are better solutions and bounds, add to that while they are fresh, and they
//! fade with every tick that the worker spends without another.
//!
//! Each worker has a balance of ticks. A slice is taken from the balance of the worker that ran, and given to all that
//! have work, by their gains; so their balances add up to zero. The next slice goes to whoever will first have saved up
//! for one of its usual length. A worker that overruns pays that off at its current gain, and none that has work is
//! starved.

use crate::tuning::Tuning;

/// What a worker expects of its next slice, on a scale where the main tree searches of a thread add up to 1.
#[derive(Clone, Copy, Debug)]
pub struct Prospect {
    /// Its gain per tick without results. It is positive.
    pub steady: f64,
    /// What a result that is quite fresh adds to that.
    pub fresh: f64,
    /// Whether it starts as though it had an early result, to have a fair trial.
    pub is_on_trial: bool,
    /// Whether it only saves up for now, because it is costly to start. It runs only if no other can.
    pub is_deferred: bool,
    /// The ticks that its first slice is feared to take, if that is more than the usual ones.
    pub first_slice: u64,
}

impl Prospect {
    /// That of a worker whose results count for nothing.
    pub fn steady(steady: f64) -> Self {
        Self { steady, fresh: 0.0, is_on_trial: false, is_deferred: false, first_slice: 0 }
    }

    pub fn on_trial(self) -> Self {
        Self { is_on_trial: true, ..self }
    }
}

/// What a slice took and gave.
#[derive(Clone, Copy, Debug, Default)]
pub struct Report {
    pub ticks: u64,
    pub has_result: bool,
}

#[derive(Clone, Default)]
struct Account {
    balance: f64,
    /// As of the last choice; 0 without work.
    gain: f64,
    is_deferred: bool,
    first_slice: u64,
    /// The thread's ticks at its last result, and its own since then.
    result_at: u64,
    since_result: u64,
    /// The ticks of its last two slices.
    slices: [Option<u64>; 2],
}

pub struct Scheduler {
    accounts: Vec<Account>,
    /// The ticks of all slices so far, and their number.
    clock: u64,
    count: u64,
    trial: u64,
    fading: f64,
}

impl Scheduler {
    pub fn new(workers: usize, tuning: &Tuning) -> Self {
        let (trial, fading) = (tuning.trial_ticks, tuning.result_fading);
        Self { accounts: vec![Account::default(); workers], clock: 0, count: 0, trial, fading }
    }

    /// The worker to run next, of those that have a prospect. Ties go to the first.
    pub fn next(&mut self, prospect_of: impl Fn(usize) -> Option<Prospect>) -> Option<usize> {
        let (mut total_gain, mut surplus) = (0.0, 0.0);
        for (worker, account) in self.accounts.iter_mut().enumerate() {
            account.gain = 0.0;
            let Some(Prospect { steady, fresh, is_on_trial, is_deferred, first_slice }) = prospect_of(worker) else {
                continue;
            };
            account.first_slice = first_slice;
            debug_assert!(steady > 0.0 && fresh >= 0.0 && (steady + fresh).is_finite());
            // The later a result comes, the longer it stays fresh: improvements grow rarer as a run goes on.
            let horizon = account.result_at.max(if is_on_trial { self.trial } else { 0 }) as f64;
            let freshness = horizon / (horizon + self.fading * account.since_result as f64 + 1.0);
            (account.gain, account.is_deferred) = (steady + fresh * freshness * freshness, is_deferred);
            (total_gain, surplus) = (total_gain + account.gain, surplus + account.balance);
        }
        let mean_slice = (self.clock + 1) / self.count.max(1);
        let ready = self.accounts.iter_mut().enumerate().filter(|(_, account)| account.gain > 0.0);
        let waits = ready.map(|(worker, account)| {
            account.balance -= surplus * account.gain / total_gain;
            // The shorter of two, since one slice may have gone to setting up.
            let [last, earlier] = account.slices.map(|ticks| ticks.unwrap_or(mean_slice.max(account.first_slice)));
            (account.is_deferred, (last.min(earlier) as f64 - account.balance) / account.gain, worker)
        });
        waits.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, _, worker)| worker)
    }

    /// Charges `worker` for its slice, which costs at least a tick.
    pub fn record(&mut self, worker: usize, Report { ticks, has_result }: Report) {
        let (account, ticks) = (&mut self.accounts[worker], ticks.max(1));
        (self.clock, self.count) = (self.clock + ticks, self.count + 1);
        account.slices = [Some(ticks), account.slices[0]];
        account.balance -= ticks as f64;
        account.since_result += ticks;
        if has_result {
            (account.result_at, account.since_result) = (self.clock, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SLICE: u64 = 50_000;

    fn steady(steady: f64) -> Option<Prospect> {
        Some(Prospect { fresh: 2.0, ..Prospect::steady(steady) })
    }

    /// The part of the ticks that each worker gets over `slices`.
    fn shares<const N: usize>(
        scheduler: &mut Scheduler,
        slices: usize,
        prospects: [Option<Prospect>; N],
        report: impl Fn(usize) -> Report,
    ) -> [f64; N] {
        let mut ticks = [0.0; N];
        for _ in 0..slices {
            let next = scheduler.next(|worker| prospects[worker]).unwrap();
            scheduler.record(next, report(next));
            ticks[next] += report(next).ticks as f64;
        }
        ticks.map(|own| (100.0 * own / ticks.iter().sum::<f64>()).round() / 100.0)
    }

    fn in_vain(_: usize) -> Report {
        Report { ticks: SLICE, has_result: false }
    }

    #[test]
    fn ticks_follow_gains_however_long_the_slices() {
        let report = |worker: usize| Report { ticks: [SLICE, 20 * SLICE, 7_000, 1][worker], has_result: false };
        let prospects = [steady(0.6), steady(0.3), steady(0.1), None];
        assert_eq!(shares(&mut Scheduler::new(4, &Tuning::default()), 20_000, prospects, report), [0.6, 0.3, 0.1, 0.0]);
    }

    #[test]
    fn results_earn_ticks_until_they_fade() {
        let (mut scheduler, even) = (Scheduler::new(2, &Tuning::default()), [steady(1.0); 2]);
        let second_pays = |worker| Report { ticks: SLICE, has_result: worker == 1 };
        assert_eq!(shares(&mut scheduler, 1000, even, second_pays), [0.25, 0.75]);
        assert!(shares(&mut scheduler, 200, even, in_vain)[1] > 0.6);
        shares(&mut scheduler, 20_000, even, in_vain);
        assert_eq!(shares(&mut scheduler, 1000, even, in_vain), [0.5, 0.5]);
    }

    #[test]
    fn a_worker_without_work_saves_nothing_and_a_deferred_one_does() {
        let deferred = steady(1.0).map(|prospect| Prospect { is_deferred: true, ..prospect });
        for (waiting, share) in [(None, 0.5), (deferred, 1.0)] {
            let mut scheduler = Scheduler::new(2, &Tuning::default());
            assert_eq!(shares(&mut scheduler, 100, [steady(1.0), waiting], in_vain), [1.0, 0.0]);
            assert_eq!(shares(&mut scheduler, 100, [steady(1.0); 2], in_vain)[1], share);
        }
    }

    #[test]
    fn a_worker_saves_up_for_a_first_slice_that_will_be_long() {
        let slow = steady(1.0).map(|prospect| Prospect { first_slice: 50 * SLICE, ..prospect });
        let mut scheduler = Scheduler::new(2, &Tuning::default());
        assert_eq!(shares(&mut scheduler, 40, [steady(1.0), slow], in_vain), [1.0, 0.0]);
        assert!(shares(&mut scheduler, 40, [steady(1.0), slow], in_vain)[1] > 0.5);
    }

    #[test]
    fn a_thread_idles_only_without_any_work() {
        let mut scheduler = Scheduler::new(2, &Tuning::default());
        let deferred = steady(1e-9).map(|prospect| Prospect { is_deferred: true, ..prospect });
        assert_eq!(scheduler.next(|worker| [None, deferred][worker]), Some(1));
        assert_eq!(scheduler.next(|_| None), None);
    }
}
