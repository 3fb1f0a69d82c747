//! Whether the perspective bound pays, for each number of slots.

/// The share of all work that tries may waste, where they are not known to pay.
const TRIAL_SHARE: f64 = 0.03;
/// Nodes with more slots than this share an account.
const MOST_SLOTS: usize = 24;
/// An audit ends once the other bounds have spent this many times what a prune costs.
const AUDIT_LIMIT: f64 = 6.0;

#[derive(Clone, Default)]
pub(crate) struct Ledger {
    /// The work of the whole search.
    pub work: f64,
    /// The most terms that a node has forced.
    pub deepest: usize,
    accounts: [Account; MOST_SLOTS + 1],
    /// The sum of the accounts' losses, and the fewest slots whose account has a profit.
    loss: f64,
    pays_from: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Account {
    spent: f64,
    prunes: u64,
    /// The pruned nodes that were searched with the other bounds all the same, and that work.
    audits: u64,
    audited: f64,
}

impl Account {
    fn profit(&self) -> f64 {
        self.prunes as f64 * self.audited / self.audits.max(1) as f64 - self.spent
    }
}

impl Ledger {
    /// Subtrees only grow with the slots, so what pays for few pays for more.
    pub fn pays(&self, slots: usize) -> bool {
        self.pays_from.is_some_and(|fewest| fewest <= slots)
    }

    /// Whether a try that takes this `work` is due. An account's own loss counts twice, so that
    /// the most frequent nodes leave some trials to the others.
    pub fn affords(&self, slots: usize, work: f64) -> bool {
        let own = self.accounts[slots.min(MOST_SLOTS)].profit();
        self.pays(slots) || self.loss - own + work <= TRIAL_SHARE * self.work
    }

    /// Enters a try. If the node that it pruned is to be audited, returns the most work for that.
    pub fn enter(&mut self, slots: usize, work: f64, has_pruned: bool) -> Option<f64> {
        let slots = slots.min(MOST_SLOTS);
        if self.pays_from.is_some_and(|fewest| fewest < slots) {
            return None;
        }
        let account = &mut self.accounts[slots];
        account.spent += work;
        account.prunes += u64::from(has_pruned);
        let is_due =
            account.profit() <= 0.0 || account.prunes >= 2 * account.audits * account.audits;
        let limit = AUDIT_LIMIT * work.max(account.spent / account.prunes as f64);
        self.balance();
        (has_pruned && is_due).then_some(limit)
    }

    /// Enters the work that the other bounds took on a node that was already pruned.
    pub fn audit(&mut self, slots: usize, work: f64) {
        let account = &mut self.accounts[slots.min(MOST_SLOTS)];
        (account.audits, account.audited) = (account.audits + 1, account.audited + work);
        self.balance();
    }

    fn balance(&mut self) {
        self.loss = self.accounts.iter().map(|it| (-it.profit()).max(0.0)).sum();
        self.pays_from = self.accounts.iter().position(|it| it.profit() > 0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The share of the work that goes to tries of cost 1, when each second one prunes `saved`.
    fn share_of_tries(saved: f64) -> f64 {
        let (mut ledger, mut tries) = (Ledger::default(), 0.0);
        for node in 0..10_000 {
            ledger.work += 1.0;
            if ledger.affords(5, 1.0) {
                (tries, ledger.work) = (tries + 1.0, ledger.work + 1.0);
                if let Some(limit) = ledger.enter(5, 1.0, tries % 2.0 == 0.0) {
                    ledger.audit(5, saved.min(limit));
                }
            }
            assert!(!ledger.pays(4), "{node}");
        }
        tries / ledger.work
    }

    #[test]
    fn tries_stay_rare_unless_they_save_more_than_they_cost() {
        assert!(share_of_tries(0.1) < TRIAL_SHARE);
        assert!(share_of_tries(5.0) > 0.45);
    }
}
