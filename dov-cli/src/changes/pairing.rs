//! Finds the rules that are the same in both files.

use std::collections::{HashMap, VecDeque};

use super::Name;
use super::questions::{Measured, Questions};

/// For each rule of each table, the index of its *twin* in the other. Twins have the same name and match the same
/// values, and all twins stand in the same order in both tables.
pub(super) fn twins(
    [old_names, new_names]: &[Vec<Name>; 2],
    [old, new]: &[Vec<Measured<'_>>; 2],
    questions: &mut Questions,
) -> [Vec<Option<usize>>; 2] {
    let mut by_name: HashMap<&Name, VecDeque<usize>> = HashMap::new();
    new_names.iter().enumerate().for_each(|(index, name)| by_name.entry(name).or_default().push_back(index));
    let pair = |(index, name): (usize, &Name)| {
        let other = by_name.get_mut(name)?.pop_front()?;
        (questions.covers(old[index], new[other]) && questions.covers(new[other], old[index])).then_some((index, other))
    };
    let pairs: Vec<(usize, usize)> = old_names.iter().enumerate().filter_map(pair).collect();
    let mut twins = [vec![None; old.len()], vec![None; new.len()]];
    for (in_old, in_new) in most_in_order(&pairs) {
        (twins[0][in_old], twins[1][in_new]) = (Some(in_new), Some(in_old));
    }
    twins
}

/// The longest subsequence of `pairs` in which the second numbers ascend too. It is returned in reverse order.
fn most_in_order(pairs: &[(usize, usize)]) -> Vec<(usize, usize)> {
    // For each length, the index of the pair with the least second number that ends a subsequence of that length.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous: Vec<Option<usize>> = Vec::new();
    for (index, (_, number)) in pairs.iter().enumerate() {
        let len = ends.partition_point(|end| pairs[*end].1 < *number);
        previous.push(len.checked_sub(1).map(|before| ends[before]));
        ends.resize(ends.len().max(len + 1), index);
        ends[len] = index;
    }
    std::iter::successors(ends.last().copied(), |index| previous[*index]).map(|index| pairs[index]).collect()
}
