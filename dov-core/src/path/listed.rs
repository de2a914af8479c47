//! The scanned paths as plain data, which generated code holds.

use super::{PathId, Paths, Step};

/// One step of a path that the scanner follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScanStep<'a> {
    /// To the value of a key.
    Key(&'a str),
    /// To the value of a key that an EventBridge pattern reads.
    Field(&'a str),
    /// To this many elements, from the first.
    Elements(u32),
}

impl Paths {
    /// The paths that are made of these steps.
    pub fn from_steps(each: &[&[ScanStep<'_>]]) -> Self {
        let mut paths = Self::default();
        for steps in each {
            steps.iter().fold(PathId::ROOT, |parent, step| {
                let child = match *step {
                    ScanStep::Key(key) => paths.child(parent, &Step::Key(key.into())),
                    ScanStep::Field(key) => paths.child(parent, &Step::AnyInField(key.into())),
                    ScanStep::Elements(count) => paths.child_wanting(parent, &Step::AnyElement, count),
                };
                paths.entry(child).scanned
            });
        }
        paths
    }

    /// The paths that are made of these keys. `argument` says which of several arguments they start from.
    pub fn from_keys(argument: Option<usize>, each: &[&[&str]]) -> Self {
        let start = argument.map(|_| ScanStep::Elements(u32::MAX));
        let each: Vec<Vec<ScanStep<'_>>> = each
            .iter()
            .map(|keys| start.into_iter().chain(keys.iter().copied().map(ScanStep::Key)).collect())
            .collect();
        Self::from_steps(&each.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }

    /// The paths that the scanner follows.
    pub fn to_steps(&self) -> Vec<Vec<ScanStep<'_>>> {
        let steps_to = |end: PathId| {
            let up = std::iter::successors(Some(end), |path| Some(self.parent(*path)));
            let mut steps: Vec<ScanStep<'_>> =
                up.take_while(|path| *path != PathId::ROOT).map(|path| self.scan_step(path)).collect();
            steps.reverse();
            steps
        };
        self.held().filter(|(path, entry)| entry.scanned == *path).map(|(path, _)| steps_to(path)).collect()
    }

    fn scan_step(&self, path: PathId) -> ScanStep<'_> {
        let entry = self.entry(path);
        match entry.step.key() {
            Some(key) if entry.is_field => ScanStep::Field(key),
            Some(key) => ScanStep::Key(key),
            None => ScanStep::Elements(self.entry(self.parent(path)).wanted_elements),
        }
    }

    /// The keys that rules read at the end of these steps.
    pub fn keys_at(&self, steps: &[Step]) -> Vec<Box<str>> {
        let is_there =
            |parent: PathId| usize::from(self.entry(parent).depth) == steps.len() && self.steps(parent) == steps;
        self.held()
            .filter(|(path, _)| is_there(self.parent(*path)))
            .filter_map(|(_, entry)| entry.step.key())
            .map(Box::from)
            .collect()
    }
}
