//! Prepares two files, so that a name means the same rule in both, and drops the rules that are plainly unchanged.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::rules::aws::Bus;
use crate::rules::table::{Basis, Format, Rule, Rules, shown_name};

/// Also gives whether every rule that matches counts.
pub(super) fn align(mut files: [Rules; 2], runs_all: bool) -> ([Rules; 2], bool) {
    let runs_all = runs_all || files.iter().any(|file| file.format == Format::Aws);
    doubt_changed_buses(&mut files);
    name_with_buses(&mut files);
    if runs_all {
        drop_unchanged(&mut files);
    }
    (files, runs_all)
}

fn buses(file: &Rules) -> impl Iterator<Item = &Bus> {
    file.rules.iter().filter_map(|rule| rule.bus.as_deref())
}

/// An unknown name that is written the same in both files may still stand for two buses.
fn doubt_changed_buses(files: &mut [Rules; 2]) {
    let mut bases: HashMap<&str, Option<&Basis>> = HashMap::new();
    for bus in files.iter().flat_map(buses).filter(|bus| !bus.causes.is_empty()) {
        bases.entry(&bus.written).or_insert(bus.basis.as_ref()).take_if(|basis| Some(*basis) != bus.basis.as_ref());
    }
    let changed: HashSet<String> =
        bases.into_iter().filter(|(_, basis)| basis.is_none()).map(|(name, _)| name.to_owned()).collect();
    for rule in files.iter_mut().flat_map(|file| &mut file.rules) {
        if let Some(bus) = rule.bus.clone().filter(|bus| changed.contains(&bus.written)) {
            rule.doubt_for(&bus.causes);
        }
    }
}

fn name_with_buses(files: &mut [Rules; 2]) {
    // Only some files say in which region a rule is.
    let has_regions = files.iter().all(|file| buses(file).any(|bus| bus.region.is_some()));
    let label = |bus: &Bus| if has_regions { bus.label() } else { bus.written.clone() };
    let has_several = files.iter().flat_map(buses).map(label).collect::<BTreeSet<String>>().len() > 1;
    for rule in files.iter_mut().flat_map(|file| &mut file.rules) {
        let bus =
            rule.bus.as_deref().filter(|_| has_several).map(|bus| format!(" on the bus {}", shown_name(&label(bus))));
        rule.name = shown_name(&rule.name) + &bus.unwrap_or_default();
    }
}

/// Where every rule runs, a rule has no effect on the others. Its unknown parts are compared as text.
fn drop_unchanged(files: &mut [Rules; 2]) {
    let mut by_name: HashMap<&str, [Vec<&Rule>; 2]> = HashMap::new();
    for (side, file) in files.iter().enumerate() {
        file.rules.iter().for_each(|rule| by_name.entry(&rule.name).or_default()[side].push(rule));
    }
    let is_same = |(old, new): (&&Rule, &&Rule)| {
        let has_same_doubt = match (&old.doubt, &new.doubt) {
            (Some(old), Some(new)) => old.basis.is_some() && old.basis == new.basis,
            (old, new) => old.is_none() && new.is_none(),
        };
        has_same_doubt && old.pattern == new.pattern
    };
    let unchanged =
        by_name.into_iter().filter(|(_, [old, new])| old.len() == new.len() && old.iter().zip(new).all(is_same));
    let unchanged: HashSet<String> = unchanged.map(|(name, _)| name.to_owned()).collect();
    files.iter_mut().for_each(|file| file.rules.retain(|rule| !unchanged.contains(&rule.name)));
}
