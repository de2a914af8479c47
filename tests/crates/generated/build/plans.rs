//! Which tables there are.

use crate::arguments::{Argument, BODY, COUNT, FLAG, KIND, OPTIONAL_COUNT, OPTIONAL_KIND, OPTIONAL_RATIO};

/// What one table is like.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// The arguments that are matched. One of them is [`BODY`].
    pub(crate) arguments: &'static [Argument],
    pub(crate) is_typed: bool,
    pub(crate) is_specific: bool,
    /// If this is false, the rules may use what an arm cannot have: a priority, and a type for `rest @ ..`.
    pub(crate) has_arms: bool,
    /// Puts the captures under `?:`, with `Option` types. The other tables draw that pair too rarely.
    pub(crate) has_options: bool,
    pub(crate) ending: Ending,
}

impl Plan {
    /// Whether the types of its handlers only fill. Under `order = specific` they are written as tests, so that arms and
    /// handlers have one order.
    pub(crate) fn fills(&self) -> bool {
        self.is_typed && !self.is_specific
    }
}

/// What comes after the seeded rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Nothing, so that dispatch can fail. Only the match expressions get a `_` arm.
    Open,
    /// `_`
    Default,
    /// A rule for each kind of value.
    Kinds,
    /// `p` and `!p`
    Complement,
}

const UNTYPED: Plan = Plan {
    arguments: &[BODY],
    is_typed: false,
    is_specific: false,
    has_arms: true,
    has_options: false,
    ending: Ending::Open,
};
const TYPED: Plan = Plan { is_typed: true, ..UNTYPED };

/// A new plan goes last, so that the tables before it stay as they are.
pub(crate) const PLANS: &[Plan] = &[
    UNTYPED,
    Plan { ending: Ending::Kinds, ..UNTYPED },
    Plan { ending: Ending::Complement, ..UNTYPED },
    TYPED,
    Plan { ending: Ending::Complement, ..TYPED },
    Plan { has_arms: false, ..TYPED },
    Plan { has_arms: false, ..TYPED },
    Plan { has_arms: false, ending: Ending::Default, ..TYPED },
    Plan { arguments: &[KIND, BODY], ..UNTYPED },
    Plan { arguments: &[OPTIONAL_KIND, COUNT, BODY], ending: Ending::Kinds, ..UNTYPED },
    Plan { arguments: &[BODY, OPTIONAL_RATIO, FLAG], ending: Ending::Complement, ..TYPED },
    Plan { arguments: &[KIND, BODY], ending: Ending::Default, ..TYPED },
    Plan { arguments: &[OPTIONAL_KIND, BODY, COUNT], has_arms: false, ..TYPED },
    Plan { is_specific: true, ..UNTYPED },
    Plan { is_specific: true, ending: Ending::Default, ..UNTYPED },
    Plan { is_specific: true, ending: Ending::Complement, ..UNTYPED },
    Plan { is_specific: true, has_arms: false, ..UNTYPED },
    Plan { is_specific: true, ending: Ending::Kinds, ..TYPED },
    Plan { is_specific: true, has_arms: false, ..TYPED },
    Plan { is_specific: true, arguments: &[OPTIONAL_KIND, BODY], ..UNTYPED },
    Plan { is_specific: true, arguments: &[OPTIONAL_COUNT, BODY], ending: Ending::Default, ..TYPED },
    Plan { is_specific: true, arguments: &[KIND, OPTIONAL_COUNT, BODY], has_arms: false, ..TYPED },
    Plan { has_arms: false, ending: Ending::Default, ..TYPED },
    TYPED,
    Plan { has_options: true, ..TYPED },
];
