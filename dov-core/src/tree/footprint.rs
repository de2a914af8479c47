//! The most memory that one rule can add to a tree.

use dov_pattern::{Paths, Routes, Term, Test};

use super::Tree;

/// These sizes include the spare capacity of a hash table that has just grown.
const BYTES_FOR_A_PATH: usize = 512;
const BYTES_FOR_A_SWITCH: usize = 768;
const BYTES_FOR_A_BRANCH: usize = 320;
const BYTES_FOR_AN_END: usize = 640;

impl Tree {
    /// An upper bound on the bytes that `pattern` adds. It assumes the worst case, in which other rules turn each of
    /// the pattern's tails into forks.
    pub(crate) fn most_bytes_for(pattern: &Term) -> usize {
        let mut paths = Paths::default();
        let routes = Routes::of(pattern, &mut paths);
        let mut bytes = (paths.len() - 1) * BYTES_FOR_A_PATH + routes.each.len() * BYTES_FOR_AN_END;
        let mut previous = &Vec::new();
        // The routes are sorted, so among the earlier routes, the previous one shares the longest prefix with this one.
        for route in &routes.each {
            let shared_len = route.iter().zip(previous).take_while(|(own, other)| own == other).count();
            for (index, atom) in route.iter().enumerate().skip(shared_len) {
                let has_switch =
                    index == shared_len && previous.get(index).is_some_and(|other| other.path == atom.path);
                bytes += usize::from(!has_switch) * BYTES_FOR_A_SWITCH + bytes_for_branch(&atom.test);
            }
            previous = route;
        }
        bytes
    }
}

fn bytes_for_branch(test: &Test) -> usize {
    BYTES_FOR_A_BRANCH
        + match test {
            Test::String(text) => text.len(),
            Test::Text(test) => BYTES_FOR_A_BRANCH + 2 * test.identity().2.len(),
            Test::OneOf(set) => BYTES_FOR_A_SWITCH + set.members().iter().map(bytes_for_branch).sum::<usize>(),
            Test::Number(_) | Test::Range(_) | Test::Integer(_) => 0,
            Test::Bool(_) | Test::Len { .. } | Test::Kinds(_) | Test::Absent => 0,
        }
}
