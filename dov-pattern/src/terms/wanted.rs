//! The containers that a term looks into, which a scan of JSON text should record.

use dov_base::{Kinds, Position, ScanStep, Step, Wanted};

use super::{Among, Op, Term, Test};

const EVERY_ELEMENT: ScanStep<'static> = ScanStep::Elements(u32::MAX);

impl Term {
    /// Adds the containers that this term looks into to `wanted` if `change` is 1, and removes them if it is -1.
    /// `wanted` describes the value that this term is matched against.
    pub(crate) fn hold_containers(&self, wanted: &mut Wanted, change: i32) {
        let mut below = |step: ScanStep<'_>, inner: &Term| {
            // EventBridge searches the elements of an array in a field, so the field is wanted even for a scalar test.
            if matches!(step, ScanStep::Field(_)) || inner.looks_inside() {
                wanted.hold(step, change, &mut |wanted| inner.hold_containers(wanted, change));
            }
        };
        match &self.op {
            Op::Parts(parts) => {
                for part in &parts.each {
                    match &part.step {
                        Step::Key(key) => below(ScanStep::Key(key), &part.term),
                        // To follow the term under each name would double the work at each level.
                        Step::FirstKey(keys) if part.term.looks_inside() => {
                            let everything = Term::from(Op::Some(Among::Anywhere, Box::new(Test::ANY.into())));
                            keys.iter().for_each(|key| below(ScanStep::Key(key), &everything));
                        }
                        Step::FirstKey(_) => {}
                        Step::Element(Position::FromStart(index)) => {
                            below(ScanStep::Elements(u32::try_from(index + 1).unwrap_or(u32::MAX)), &part.term)
                        }
                        Step::Element(Position::FromEnd(_)) => below(EVERY_ELEMENT, &part.term),
                        Step::Read(_) | Step::AnyElement | Step::AnyInField(_) | Step::Anywhere => {}
                    }
                }
            }
            Op::Every(_, inner) | Op::Some(Among::Elements, inner) => below(EVERY_ELEMENT, inner),
            Op::Some(Among::Field(key), inner) => below(ScanStep::Field(key), inner),
            Op::Some(Among::Anywhere, _) => wanted.hold(ScanStep::Everything, change, &mut |_| {}),
            Op::Entries(_, pair) if !pair[1].looks_inside() => {}
            // The type of a capture, or the code of a guard, may read anything inside the value.
            Op::Bind(_) | Op::Guard(_) | Op::Entries(..) if self.may_be_container() => {
                wanted.hold(ScanStep::Everything, change, &mut |_| {})
            }
            Op::And(_) | Op::Or(_) | Op::Not(_) | Op::Scope(_) => {
                self.children().for_each(|child| child.hold_containers(wanted, change))
            }
            Op::Test(_) | Op::Same(_) | Op::Bind(_) | Op::Guard(_) | Op::Entries(..) => {}
        }
    }

    /// Whether it may read the members of its value.
    fn looks_inside(&self) -> bool {
        match &self.op {
            Op::Test(_) | Op::Same(_) => false,
            Op::Every(..) | Op::Entries(..) | Op::Some(..) | Op::Guard(_) => true,
            Op::Parts(_) | Op::Bind(_) => self.may_be_container(),
            Op::And(_) | Op::Or(_) | Op::Not(_) | Op::Scope(_) => self.children().any(Self::looks_inside),
        }
    }

    fn may_be_container(&self) -> bool {
        self.kinds().and(Kinds::SCALAR) != self.kinds()
    }
}
