//! What one question to the solver may use.

/// Raising it may refuse patterns that users have stored.
pub(super) const STEPS: usize = 200_000;

/// The long strings and copied values that a question may make. Under each `json(..)`, a sample's text can double.
const BYTES: usize = 8 << 20;

/// This much of each is paid for by its step.
const BYTES_IN_A_STEP: usize = 128;

/// The tests on members of literal sets. Each is a lookup, and far cheaper than a step.
const LOOKUPS: usize = 20_000_000;

/// The budget ran out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfBudget;

/// What is left. When one part runs out, the whole is spent.
#[derive(Debug)]
pub(crate) struct Budget {
    pub(super) steps: usize,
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
        crate::steps::note(steps);
        self.steps = self.steps.saturating_sub(steps);
        if self.is_spent() { Err(OutOfBudget) } else { Ok(()) }
    }

    pub(crate) fn spend_bytes(&mut self, bytes: usize) -> Result<(), OutOfBudget> {
        self.bytes = self.bytes.saturating_sub(bytes.saturating_sub(BYTES_IN_A_STEP));
        self.spend(0)
    }

    pub(super) fn spend_lookups(&mut self, lookups: usize) -> Result<(), OutOfBudget> {
        self.lookups = self.lookups.saturating_sub(lookups);
        self.spend(0)
    }
}
