//! Finds the rules that take an event, and those of which that cannot be told.
//!
//! Every command routes through [`Router::route`], so none can treat a rule that is partly unknown as known.

use std::sync::Arc;

use dov::{JsonError, JsonMatch, Registry};

use super::aws::entry::{self, Entry, Sender};
use super::aws::{self, Bus, Likeness};
use super::options::{AWS_HEADING, Options};
use super::table::{Cause, Format, Rule, Rules, shown_name};
use crate::input::each::Pointer;
use crate::job::Verdict;
use crate::outcome::Error;

/// `--bus`
#[derive(Debug, clap::Args)]
pub struct BusChoice {
    /// The event bus that gets the events, if the rules are on several
    #[arg(long, value_name = "NAME", help_heading = AWS_HEADING)]
    bus: Option<String>,
}

pub type Found<'a> = JsonMatch<'a, usize, &'a [u8]>;

pub struct Router {
    pub rules: Rules,
    /// The pattern of each rule. An item is the index of the rule, here and below.
    pub registry: Registry<usize>,
    /// What each rule with a doubt takes for certain.
    certain: Registry<usize>,
    /// What each rule may take if the keys that AWS adds to an entry are not known.
    on_entries: Registry<usize>,
    /// `None` if an entry for `put-events` is an event like any other.
    sender: Option<Sender>,
    /// The buses whose rules `--bus` has removed.
    other_buses: Vec<Arc<Bus>>,
}

/// Where one event goes.
pub struct Routing<'a> {
    /// The text that was matched. For an entry, it is the event that AWS makes of it.
    pub event: &'a [u8],
    /// The rules that take it for certain, in order.
    pub taken: &'a [Found<'a>],
    /// The rules that may take it, and what that depends on.
    pub unsure: Vec<(&'a Rule, Vec<Cause>)>,
    /// The bus of an entry, if that keeps it from a rule which it matches.
    pub other_bus: Option<&'a Bus>,
}

impl Routing<'_> {
    /// Why the event has no answer, if it has none.
    pub fn refusal(&self) -> Option<Verdict> {
        const MOST_NAMED: usize = 5;
        let named = self.unsure.get(..MOST_NAMED).unwrap_or(&self.unsure);
        (!named.is_empty()).then(|| {
            let names: Vec<String> = named.iter().map(|(rule, _)| shown_name(&rule.name)).collect();
            let causes = Cause::in_words(named.iter().flat_map(|(_, causes)| causes));
            Verdict::Bad(format!("cannot tell whether this event goes to {}: {causes}", names.join(" or ")))
        })
    }

    /// Why a rule from AWS may not take an event that its pattern matches.
    pub fn remark(&self, rules: &Rules) -> Option<String> {
        if let Some(bus) = self.other_bus {
            return Some(format!(
                "this entry goes to the bus {}, so the rules of another bus do not get it",
                bus.label()
            ));
        }
        (rules.format == Format::Aws && aws::is_read_only(self.event)).then(|| {
            format!("this is a read-only management event, which only a rule in the state {} gets", aws::ALL_EVENTS)
        })
    }
}

impl Router {
    /// With no `sender`, entries for `put-events` are matched as they are.
    pub fn new(rules: Rules, sender: Option<Sender>) -> Self {
        Self {
            registry: rules.registry(|rule| [&rule.pattern]),
            certain: rules.registry(|rule| rule.doubt.iter().flat_map(|doubt| &doubt.certain)),
            on_entries: rules.registry(|rule| rule.on_entries.as_ref().map(|on_entries| &on_entries.pattern)),
            sender: sender.filter(|_| rules.format == Format::Aws),
            other_buses: Vec::new(),
            rules,
        }
    }

    /// A router for the rules of one bus.
    pub fn for_bus(mut rules: Rules, choice: &BusChoice, options: &Options) -> Result<Self, Error> {
        let chosen = aws::choose_bus(&rules, choice.bus.as_deref()).map_err(Error::Message)?;
        let other_buses = chosen.as_ref().map(|bus| rules.keep_on(bus)).unwrap_or_default();
        let bus = chosen.filter(|_| choice.bus.is_some());
        Ok(Self { other_buses, ..Self::new(rules, Some(Sender::new(&options.parameters(), bus))) })
    }

    /// The array of entries in a request for `put-events`, if `document` is one.
    pub fn entries_in(&self, document: &[u8]) -> Option<Pointer> {
        self.sender.as_ref().and_then(|_| entry::list_in(document))
    }

    /// Gives `answer` the routing of the event `text`. For rules from AWS, every match counts whatever `runs_all` is.
    pub fn route(
        &self,
        text: &[u8],
        runs_all: bool,
        answer: impl FnOnce(Routing<'_>) -> Verdict,
    ) -> Result<Verdict, JsonError> {
        if !runs_all && self.rules.format == Format::Table {
            let found = self.registry.find_json(text)?;
            return Ok(answer(Routing { event: text, taken: found.as_slice(), unsure: Vec::new(), other_bus: None }));
        }
        // This comes first, because it validates the text.
        let found = self.registry.find_all_json(text)?;
        match self.sender.as_ref().and_then(|sender| sender.send(text)) {
            None => self.sort_out(text, found, None, answer),
            Some(Ok(entry))
                if self.other_buses.iter().any(|bus| !matches!(bus.likeness(&entry.bus), Likeness::Other)) =>
            {
                Ok(Verdict::Bad(format!(
                    "this entry goes to the bus {}, but --bus has chosen the rules of another",
                    entry.bus.label()
                )))
            }
            Some(Ok(entry)) => {
                self.sort_out(&entry.event, self.registry.find_all_json(&entry.event)?, Some(&entry), answer)
            }
            Some(Err(cause)) => Ok(Verdict::Bad(cause)),
        }
    }

    /// Separates the rules that take `event` from those that only may.
    fn sort_out<'a>(
        &'a self,
        event: &'a [u8],
        mut taken: Vec<Found<'a>>,
        entry: Option<&'a Entry>,
        answer: impl FnOnce(Routing<'_>) -> Verdict,
    ) -> Result<Verdict, JsonError> {
        let rules = &self.rules.rules;
        let indices = |found: &[Found<'_>]| -> Vec<usize> { found.iter().map(|found| *found.item()).collect() };
        if entry.is_none() && taken.iter().all(|found| rules[*found.item()].doubt.is_none()) {
            return Ok(answer(Routing { event, taken: &taken, unsure: Vec::new(), other_bus: None }));
        }
        let certain = indices(&self.certain.find_all_json(event)?);
        let mut candidates = indices(&taken);
        if let Some(entry) = entry {
            let possible = indices(&self.on_entries.find_all_json(event)?).into_iter();
            candidates.extend(possible.filter(|index| !entry.unknowns_of(&rules[*index]).is_empty()));
            candidates.sort_unstable();
            candidates.dedup();
        }
        let (mut sure, mut unsure, mut other_bus) = (Vec::new(), Vec::new(), None);
        for index in candidates {
            let rule = &rules[index];
            let doubt = rule.doubt.as_ref().filter(|_| certain.binary_search(&index).is_err());
            let mut causes: Vec<Cause> = doubt.map(|doubt| doubt.causes.clone()).unwrap_or_default();
            if let Some(entry) = entry {
                causes.extend(entry.unknowns_of(rule));
                match rule.bus.as_ref().map_or(Likeness::Same, |bus| bus.likeness(&entry.bus)) {
                    Likeness::Same => {}
                    Likeness::Unknown(more) => causes.extend(more),
                    Likeness::Other => {
                        other_bus = Some(&*entry.bus);
                        continue;
                    }
                }
            }
            if causes.is_empty() && doubt.is_none() { sure.push(index) } else { unsure.push((rule, causes)) }
        }
        taken.retain(|found| sure.binary_search(found.item()).is_ok());
        Ok(answer(Routing { event, taken: &taken, unsure, other_bus }))
    }
}
