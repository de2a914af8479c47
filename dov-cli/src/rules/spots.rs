//! Turns offsets in a JSON file of rules into `Spot`s. Such a file is often one long line, so all spots on a line share
//! one copy of its text.

use crate::input::position::{Position, Tracker};
use crate::input::spans;
use crate::shared::rule_file::Spot;

pub struct Spots<'t> {
    text: &'t [u8],
    tracker: Tracker<'t>,
    /// The offset of the latest spot, and that spot.
    latest: Option<(usize, Spot)>,
}

impl<'t> Spots<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        Self { text, tracker: Tracker::new(text, Position::START), latest: None }
    }

    /// It is quick if the offsets come in ascending order.
    pub fn at(&mut self, offset: usize) -> Spot {
        if self.latest.as_ref().is_some_and(|(latest, _)| *latest > offset) {
            *self = Self::new(self.text);
        }
        self.tracker.move_to(offset);
        let Position { line, column } = self.tracker.position();
        let spot = match self.latest.take().filter(|(_, latest)| latest.line == line) {
            Some((earlier, latest)) => Spot { column, offset: latest.offset + (offset - earlier), ..latest },
            None => {
                let range = spans::line_around(self.text, offset);
                Spot {
                    line,
                    column,
                    offset: offset - range.start,
                    text: String::from_utf8_lossy(&self.text[range]).into(),
                }
            }
        };
        self.latest.insert((offset, spot)).1.clone()
    }
}
