//! The limits on the work and the memory for one question to the solver.

use dov_base::steps;

/// The steps for one question.
pub(crate) const STEPS: usize = 200_000;

/// The bytes of long strings and copied values that one question may allocate. The limit is needed because each nested
/// `json(..)` can double the text of a sample.
const BYTES: usize = 8 << 20;

/// The first bytes of each string or value are not charged, because the step that makes the value pays for them.
const BYTES_IN_A_STEP: usize = 128;

/// The lookups for one question. A lookup tests one member of a set of literals, or reads 8 bytes of a string test. It
/// is far cheaper than a step.
const LOOKUPS: usize = 20_000_000;

#[derive(Clone, Copy)]
pub struct OutOfBudget;

/// The steps, bytes and lookups that are left. The budget is spent as soon as one of the three runs out.
pub(crate) struct Budget {
    pub(crate) steps: usize,
    bytes: usize,
    lookups: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { steps: STEPS, bytes: BYTES, lookups: LOOKUPS }
    }
}

impl Budget {
    pub(super) fn is_spent(&self) -> bool {
        self.steps == 0 || self.bytes == 0 || self.lookups == 0
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), OutOfBudget> {
        steps::note(steps.min(STEPS));
        self.steps = self.steps.saturating_sub(steps);
        if self.is_spent() { Err(OutOfBudget) } else { Ok(()) }
    }

    pub(crate) fn spend_bytes(&mut self, bytes: usize) -> Result<(), OutOfBudget> {
        self.bytes = self.bytes.saturating_sub(bytes.saturating_sub(BYTES_IN_A_STEP));
        self.spend(0)
    }

    pub(super) fn spend_lookups(&mut self, lookups: usize) -> Result<(), OutOfBudget> {
        steps::note(lookups);
        self.lookups = self.lookups.saturating_sub(lookups);
        self.spend(0)
    }
}
