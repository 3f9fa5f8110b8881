//! Strings. They are counted in characters, and one that has a single owner can be changed in place.

use std::cell::RefCell;
use std::ops::Range;

use crate::halt;

/// How many characters lie between two whose offsets are remembered.
const STRIDE: usize = 32;

#[derive(Clone)]
pub struct Text {
    buffer: String,
    /// The bytes before this one are room to grow at the front.
    start: usize,
    length: usize,
    /// The offsets of every [`STRIDE`]th character after the first, as far as they were needed.
    marks: RefCell<Vec<usize>>,
}

impl Text {
    #[inline]
    pub fn new(text: String) -> Self {
        halt::poll();
        Self {
            length: if text.is_ascii() {
                text.len()
            } else {
                text.chars().count()
            },
            buffer: text,
            start: 0,
            marks: RefCell::default(),
        }
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        if self.start == 0 {
            &self.buffer
        } else {
            &self.buffer[self.start..]
        }
    }

    pub fn len(&self) -> usize {
        self.length
    }

    /// Where a character begins, or the text ends.
    fn offset(&self, index: usize) -> Option<usize> {
        let text = self.as_str();
        if index >= self.length {
            return (index == self.length).then_some(text.len());
        }
        if self.length == text.len() {
            return Some(index);
        }
        let after =
            |from: usize, count: usize| Some(from + text[from..].char_indices().nth(count)?.0);
        let mut marks = self.marks.borrow_mut();
        while marks.len() < index / STRIDE {
            let next = after(marks.last().copied().unwrap_or(0), STRIDE)?;
            marks.push(next);
        }
        after(
            marks[..index / STRIDE].last().copied().unwrap_or(0),
            index % STRIDE,
        )
    }

    /// A range of characters, counted from 0.
    pub fn slice(&self, range: Range<usize>) -> Option<&str> {
        self.as_str()
            .get(self.offset(range.start)?..self.offset(range.end)?)
    }

    pub fn push(&mut self, part: &Self) {
        self.buffer.push_str(part.as_str());
        self.length += part.length;
    }

    pub fn push_front(&mut self, part: &Self) {
        let bytes = part.as_str().len();
        if self.start < bytes {
            let room = bytes + self.as_str().len();
            (self.buffer, self.start) = (" ".repeat(room) + self.as_str(), room);
        }
        self.buffer
            .replace_range(self.start - bytes..self.start, part.as_str());
        self.start -= bytes;
        self.length += part.length;
        self.marks.get_mut().clear();
    }

    /// Overwrites the characters from `index` on. `None`, and no change, if there are too few.
    pub fn overwrite(&mut self, index: usize, part: &Self) -> Option<()> {
        let (from, to) = (
            self.offset(index)?,
            self.offset(index.checked_add(part.length)?)?,
        );
        self.buffer
            .replace_range(self.start + from..self.start + to, part.as_str());
        let marks = self.marks.get_mut();
        if to - from != part.as_str().len() {
            marks.truncate(index / STRIDE);
            return Some(());
        }
        for (count, (offset, _)) in (index..).zip(part.as_str().char_indices()) {
            if count > index
                && count.is_multiple_of(STRIDE)
                && let Some(mark) = marks.get_mut(count / STRIDE - 1)
            {
                *mark = from + offset;
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn a_text_is_a_row_of_characters(steps in prop::collection::vec((0..4u8, "[aé€]{0,5}", 0..200usize), 0..150)) {
            let (mut text, mut model) = (Text::new(String::new()), Vec::<char>::new());
            for (action, part, place) in steps {
                let (characters, part) = (Vec::from_iter(part.chars()), Text::new(part));
                let range = place..place + part.len();
                match action {
                    0 => { text.push(&part); model.extend(characters) }
                    1 => { text.push_front(&part); model.splice(0..0, characters); }
                    _ => {
                        let done = model.get_mut(range).map(|old| old.copy_from_slice(&characters));
                        prop_assert_eq!(text.overwrite(place, &part), done);
                    }
                }
                for at in 0..=model.len() {
                    prop_assert_eq!(text.slice(at..at + 1).map(str::to_owned), model.get(at).map(char::to_string));
                }
            }
        }
    }
}
