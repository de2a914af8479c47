//! Event buses, whose names may be partly unknown.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::node::known_ends;
use crate::rules::table::{Basis, Cause, Rules};
use crate::terminal::escape;

#[derive(Debug, Default)]
pub struct Bus {
    /// Its name or its ARN, with `${Name}` for each part that is not known.
    pub written: String,
    /// The region of a Terraform resource.
    pub region: Option<String>,
    /// The id of the resource that creates it.
    pub resource: Option<String>,
    /// What the unknown parts depend on.
    pub causes: Vec<Cause>,
    pub basis: Option<Basis>,
}

pub enum Likeness {
    Same,
    Other,
    Unknown(Vec<Cause>),
}

impl Bus {
    pub const DEFAULT: &str = "default";

    pub fn called(written: &str) -> Self {
        Self { written: written.to_owned(), basis: Some(Vec::new()), ..Self::default() }
    }

    fn name(&self) -> &str {
        self.written.split_once(":event-bus/").map_or(&self.written, |(_, name)| name)
    }

    /// The region and the account, if it says what they are.
    fn owner(&self) -> [Option<&str>; 2] {
        let part = |index: usize| {
            // An unknown part has colons of its own.
            let mut is_in_unknown = false;
            let is_separator = |character: char| {
                is_in_unknown = (is_in_unknown || character == '{') && character != '}';
                character == ':' && !is_in_unknown
            };
            let arn = self.written.split_once(":event-bus/")?.0;
            // If an unknown part stands for several, the ARN has fewer than five.
            Some(arn.split(is_separator).nth(index).unwrap_or(arn))
        };
        [part(3).or(self.region.as_deref()), part(4)]
    }

    /// What tells it from any other bus.
    pub fn label(&self) -> String {
        self.region.as_ref().map_or_else(|| self.written.clone(), |region| format!("{region}:{}", self.written))
    }

    pub fn likeness(&self, other: &Self) -> Likeness {
        let owners = self.owner().into_iter().zip(other.owner()).filter_map(|(own, other)| own.zip(other));
        let differences = Vec::from_iter(owners.filter(|(own, other)| own != other));
        let (own_name, other_name) = (self.name(), other.name());
        let is_new = |bus: &Self, beside: &Self| {
            bus.resource.is_some() && (beside.resource.is_some() || beside.name() == Self::DEFAULT)
        };
        let [(own_start, own_end), (other_start, other_end)] = [own_name, other_name].map(known_ends);
        let may_be_same = (own_name.contains("${") || other_name.contains("${"))
            && (own_start.starts_with(other_start) || other_start.starts_with(own_start))
            && (own_end.ends_with(other_end) || other_end.ends_with(own_end))
            && !is_new(self, other)
            && !is_new(other, self);
        if differences.iter().any(|(own, other)| !own.contains("${") && !other.contains("${")) {
            Likeness::Other
        } else if own_name == other_name && differences.is_empty() {
            Likeness::Same
        } else if may_be_same || own_name == other_name {
            let causes = self.causes.iter().chain(&other.causes);
            Likeness::Unknown(
                causes
                    .map(|cause| Cause { words: format!("{} (for the name of a bus)", cause.words), ..cause.clone() })
                    .collect(),
            )
        } else {
            Likeness::Other
        }
    }

    fn is_called(&self, name: &str) -> bool {
        [self.name(), &self.written, &self.label(), &self.choice()].contains(&name)
    }

    /// What to give to `--bus`. An unknown name is hard to type in a shell.
    fn choice(&self) -> String {
        let whole_unknown =
            self.written.strip_prefix("${").and_then(|rest| rest.strip_suffix('}')).filter(|name| !name.contains('}'));
        self.resource.clone().or(whole_unknown.map(str::to_owned)).unwrap_or_else(|| self.label())
    }
}

/// The bus that `wanted` names, or else the only bus of `rules`. It is `None` if the rules say nothing of buses.
pub fn choose_bus(rules: &Rules, wanted: Option<&str>) -> Result<Option<Arc<Bus>>, String> {
    const MOST_NAMED: usize = 20;
    let all = || rules.rules.iter().filter_map(|rule| rule.bus.as_ref());
    let listed = |buses: &mut dyn Iterator<Item = &Arc<Bus>>| {
        let labels: BTreeMap<String, &Bus> = buses.map(|bus| (bus.label(), &**bus)).collect();
        let shown = |(label, bus): (&String, &&Bus)| if label.contains("${") { bus.choice() } else { label.clone() };
        escape(&labels.iter().take(MOST_NAMED).map(shown).collect::<Vec<String>>().join(", "))
    };
    let candidates = || all().filter(|bus| wanted.is_none_or(|wanted| bus.is_called(wanted)));
    // An ARN says more than a name, so it is the one that the others must agree with.
    match (candidates().max_by_key(|bus| bus.owner().iter().flatten().count()), wanted) {
        (Some(first), _) if candidates().all(|bus| matches!(bus.likeness(first), Likeness::Same)) => {
            Ok(Some(Arc::clone(first)))
        }
        (Some(_), _) => Err(format!(
            "{}: its rules are on several buses; choose one with --bus: {}",
            rules.path,
            listed(&mut candidates())
        )),
        (None, None) => Ok(None),
        (None, Some(wanted)) => {
            let bus = Bus::called(wanted);
            if wanted != Bus::DEFAULT
                && all().next().is_some()
                && all().all(|own| matches!(own.likeness(&bus), Likeness::Other))
            {
                return Err(format!(
                    "{}: no rule is on the bus {}; its buses are: {}",
                    rules.path,
                    escape(wanted),
                    listed(&mut all())
                ));
            }
            Ok(Some(Arc::new(bus)))
        }
    }
}
