//! Strings, counted in characters. A short one is inline, and a long one is a window on a buffer that others may share.
//!
//! As with lists, a window that reaches the end of what is used can take the room beyond it. So a loop that joins a
//! little to either end of a string takes linear time, whoever else holds the string.

use std::cell::{Cell, RefCell, UnsafeCell};
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::rc::Rc;

use crate::halt;

/// A string of up to this many bytes is always inline.
const MOST_INLINE: usize = 23;
/// How many characters lie between two whose offsets are remembered.
const STRIDE: usize = 32;

#[derive(Clone)]
pub struct Text {
    bytes: Bytes,
    length: usize,
}

#[derive(Clone)]
enum Bytes {
    /// The bytes, then zeros, and last their count.
    Inline([u8; MOST_INLINE + 1]),
    Window(Window),
}

#[derive(Clone)]
struct Window {
    buffer: Rc<Buffer>,
    range: Range<usize>,
    /// The offsets of every [`STRIDE`]th character after the first, as far as they were needed.
    marks: RefCell<Vec<usize>>,
}

/// Every window lies within `first_used..end_used`, a range that only grows while the buffer is shared.
struct Buffer {
    bytes: Box<[UnsafeCell<u8>]>,
    first_used: Cell<usize>,
    end_used: Cell<usize>,
}

impl Buffer {
    /// # Safety
    /// Nothing may refer to the bytes that are overwritten, and each window on them must be left with whole characters.
    unsafe fn write(&self, start: usize, text: &str) {
        let target = &self.bytes[start..start + text.len()];
        let target = UnsafeCell::raw_get(target.as_ptr());
        // SAFETY: the target has the text's length, and the caller vouches that the text is no part of it.
        unsafe { target.copy_from_nonoverlapping(text.as_ptr(), text.len()) }
    }
}

fn size_of_all(parts: &[&Text]) -> usize {
    parts.iter().map(|part| part.as_str().len()).sum()
}

impl Window {
    /// The range must hold UTF-8.
    fn over(bytes: Vec<u8>, range: Range<usize>) -> Self {
        let buffer = Buffer {
            bytes: bytes.into_iter().map(UnsafeCell::new).collect(),
            first_used: Cell::new(range.start),
            end_used: Cell::new(range.end),
        };
        Self {
            buffer: Rc::new(buffer),
            range,
            marks: RefCell::default(),
        }
    }

    /// The parts in a new buffer, with so many bytes of room at each end.
    fn with_room(parts: &[&Text], before: usize, after: usize) -> Self {
        let end = before + size_of_all(parts);
        halt::memory::check_room(end + after);
        let mut bytes = Vec::with_capacity(end + after);
        bytes.resize(before, 0);
        for part in parts {
            bytes.extend_from_slice(part.as_str().as_bytes());
        }
        bytes.resize(end + after, 0);
        Self::over(bytes, before..end)
    }

    /// The unused bytes that touch its front and its back.
    #[inline]
    fn room(&self) -> (usize, usize) {
        let Self { buffer, range, .. } = self;
        if Rc::strong_count(buffer) == 1 {
            buffer.first_used.set(range.start);
            buffer.end_used.set(range.end);
        }
        let is_first = range.start == buffer.first_used.get();
        let is_last = range.end == buffer.end_used.get();
        (
            usize::from(is_first) * range.start,
            usize::from(is_last) * (buffer.bytes.len() - range.end),
        )
    }

    /// A window on the same buffer with parts added at its ends, if there is room.
    fn widened(&self, before: &[&Text], after: &[&Text]) -> Option<Self> {
        let (buffer, (front_room, back_room)) = (&self.buffer, self.room());
        if size_of_all(before) > front_room || size_of_all(after) > back_room {
            return None;
        }
        let Range { mut start, mut end } = self.range;
        for part in before.iter().rev() {
            start -= part.as_str().len();
            // SAFETY: no window covers the room.
            unsafe { buffer.write(start, part.as_str()) };
        }
        for part in after {
            // SAFETY: no window covers the room.
            unsafe { buffer.write(end, part.as_str()) };
            end += part.as_str().len();
        }
        buffer.first_used.update(|first| first.min(start));
        buffer.end_used.update(|used| used.max(end));
        let has_same_start = start == self.range.start;
        let marks = has_same_start.then(|| self.marks.take());
        Some(Self {
            buffer: buffer.clone(),
            range: start..end,
            marks: RefCell::new(marks.unwrap_or_default()),
        })
    }

    /// The parts in a row. The longest keeps its buffer if it can, or else gets one with room to go on growing.
    fn joining(parts: &[&Text]) -> Self {
        let size = size_of_all(parts);
        halt::check_text(size);
        let is_most = |part: &&Text| 2 * part.as_str().len() > size;
        let Some(at) = parts.iter().position(is_most) else {
            return Self::with_room(parts, 0, 0);
        };
        let Bytes::Window(longest) = &parts[at].bytes else {
            return Self::with_room(parts, 0, 0);
        };
        let (before, after) = (&parts[..at], &parts[at + 1..]);
        longest.widened(before, after).unwrap_or_else(|| {
            let room = |added: &[&Text], old: usize| match added {
                [] => old.min(size / 2),
                _ => size / 2,
            };
            let (front, back) = longest.room();
            Self::with_room(parts, room(before, front), room(after, back))
        })
    }
}

impl Text {
    pub fn new(text: String) -> Self {
        halt::poll();
        if text.len() <= MOST_INLINE {
            return Self::of(&text);
        }
        let (length, range) = (text.chars().count(), 0..text.len());
        let bytes = Bytes::Window(Window::over(text.into_bytes(), range));
        Self { bytes, length }
    }

    #[inline]
    pub fn of(text: &str) -> Self {
        if text.len() > MOST_INLINE {
            return Self::new(text.to_owned());
        }
        let (mut bytes, mut length) = ([0; MOST_INLINE + 1], 0);
        for (place, byte) in bytes.iter_mut().zip(text.bytes()) {
            *place = byte;
            // The later bytes of a character start with the bits 10.
            length += usize::from(byte >> 6 != 0b10);
        }
        bytes[MOST_INLINE] = text.len() as u8;
        let bytes = Bytes::Inline(bytes);
        Self { bytes, length }
    }

    pub fn of_integer(n: i64) -> Self {
        let (mut bytes, mut rest) = ([0; MOST_INLINE + 1], n.unsigned_abs());
        let start = usize::from(n < 0);
        let length = start + rest.checked_ilog10().unwrap_or(0) as usize + 1;
        bytes[0] = b'-';
        for digit in bytes[start..length].iter_mut().rev() {
            *digit = b'0' + (rest % 10) as u8;
            rest /= 10;
        }
        bytes[MOST_INLINE] = length as u8;
        let bytes = Bytes::Inline(bytes);
        Self { bytes, length }
    }

    #[inline(always)]
    pub fn join(parts: &[&Self]) -> Self {
        let length = parts.iter().map(|part| part.length).sum();
        if size_of_all(parts) > MOST_INLINE {
            let bytes = Bytes::Window(Window::joining(parts));
            return Self { bytes, length };
        }
        // Each part is copied whole, which takes no call, and the next overwrites its zeros.
        let (mut row, mut size) = ([0; 2 * MOST_INLINE], 0);
        for part in parts {
            let Bytes::Inline([own @ .., count]) = &part.bytes else {
                unreachable!("a short string is inline")
            };
            row[size..size + MOST_INLINE].copy_from_slice(own);
            size += usize::from(*count);
        }
        let mut bytes = [size as u8; MOST_INLINE + 1];
        bytes[..MOST_INLINE].copy_from_slice(&row[..MOST_INLINE]);
        let bytes = Bytes::Inline(bytes);
        Self { bytes, length }
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        let bytes = match &self.bytes {
            Bytes::Inline(bytes) => &bytes[..usize::from(bytes[MOST_INLINE])],
            Bytes::Window(Window { buffer, range, .. }) => {
                let cells = &buffer.bytes[range.clone()];
                // SAFETY: `UnsafeCell<u8>` has the layout of `u8`. A used byte is written only through the one
                // window on its buffer, borrowed mutably.
                unsafe { std::slice::from_raw_parts(cells.as_ptr().cast(), cells.len()) }
            }
        };
        // SAFETY: only whole strings are written, and they are cut only between characters.
        unsafe { std::str::from_utf8_unchecked(bytes) }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.length
    }

    /// Equality, where that takes no call.
    #[inline(always)]
    pub fn equals_if_short(&self, other: &Self) -> Option<bool> {
        match (&self.bytes, &other.bytes) {
            (Bytes::Inline(own), Bytes::Inline(others)) => Some(own == others),
            (Bytes::Window(_), Bytes::Window(_)) => None,
            _ => Some(false),
        }
    }

    /// Where a character begins, or the text ends.
    #[inline]
    fn offset(&self, index: usize) -> Option<usize> {
        let size = self.as_str().len();
        match index.cmp(&self.length) {
            std::cmp::Ordering::Less if self.length == size => Some(index),
            std::cmp::Ordering::Less => self.offset_beyond_ascii(index),
            order => order.is_eq().then_some(size),
        }
    }

    fn offset_beyond_ascii(&self, index: usize) -> Option<usize> {
        let (text, later) = (self.as_str(), self.length - 1 - index);
        let after =
            |from: usize, count: usize| Some(from + text[from..].char_indices().nth(count)?.0);
        let mut marks = match &self.bytes {
            Bytes::Window(window) if later >= STRIDE => window.marks.borrow_mut(),
            _ => return Some(text.char_indices().nth_back(later)?.0),
        };
        while marks.len() < index / STRIDE {
            let next = after(marks.last().copied().unwrap_or(0), STRIDE)?;
            marks.push(next);
        }
        let mark = marks[..index / STRIDE].last().copied().unwrap_or(0);
        after(mark, index % STRIDE)
    }

    /// Counted from 0.
    #[inline(always)]
    pub fn character(&self, index: usize) -> Option<char> {
        let text = self.as_str();
        if self.length == text.len() {
            return text.as_bytes().get(index).map(|&byte| byte.into());
        }
        text[self.offset(index)?..].chars().next()
    }

    /// Adds a part at the end of a long string. `None`, and no change, if there is no room.
    #[inline]
    pub fn push(&mut self, part: &Self) -> Option<()> {
        let (Bytes::Window(window), added) = (&mut self.bytes, part.as_str()) else {
            return None;
        };
        let (_, room) = window.room();
        if added.len() > room || window.range.len() + added.len() > halt::MAX_TEXT_BYTES {
            return None;
        }
        // SAFETY: no window covers the room.
        unsafe { window.buffer.write(window.range.end, added) };
        window.range.end += added.len();
        window
            .buffer
            .end_used
            .update(|used| used.max(window.range.end));
        self.length += part.length;
        Some(())
    }

    /// So many characters from an index on, counted from 0. A part that fills much of the buffer shares it.
    #[inline]
    pub fn part(&self, index: usize, length: usize) -> Option<Self> {
        let (from, to) = (
            self.offset(index)?,
            self.offset(index.checked_add(length)?)?,
        );
        match &self.bytes {
            Bytes::Window(Window { buffer, range, .. })
                if to - from > MOST_INLINE.max(buffer.bytes.len() / 4) =>
            {
                let bytes = Bytes::Window(Window {
                    buffer: buffer.clone(),
                    range: range.start + from..range.start + to,
                    marks: RefCell::default(),
                });
                Some(Self { bytes, length })
            }
            _ => Some(Self::of(&self.as_str()[from..to])),
        }
    }

    /// Overwrites the characters from `index` on. `None`, and no change, if there are too few.
    pub fn overwrite(&mut self, index: usize, part: &Self) -> Option<()> {
        let end = index.checked_add(part.length)?;
        let (from, to) = (self.offset(index)?, self.offset(end)?);
        if let Bytes::Window(window) = &mut self.bytes
            && Rc::strong_count(&window.buffer) == 1
            && to - from == part.as_str().len()
        {
            // SAFETY: this is the only window, it is borrowed mutably, and whole characters are replaced.
            unsafe {
                window
                    .buffer
                    .write(window.range.start + from, part.as_str())
            };
            for (count, (offset, _)) in (index..).zip(part.as_str().char_indices()).skip(1) {
                if count.is_multiple_of(STRIDE)
                    && let Some(mark) = window.marks.get_mut().get_mut(count / STRIDE - 1)
                {
                    *mark = from + offset;
                }
            }
            return Some(());
        }
        let own = self.as_str();
        halt::check_text(own.len() + part.as_str().len());
        *self = Self::new([&own[..from], part.as_str(), &own[to..]].concat());
        Some(())
    }
}

impl PartialEq for Text {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.equals_if_short(other)
            .unwrap_or_else(|| self.as_str() == other.as_str())
    }
}

impl Eq for Text {}

impl Hash for Text {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Bytes::Inline(bytes) = &self.bytes else {
            return self.as_str().hash(state);
        };
        let (words, _) = bytes.as_chunks();
        for word in words {
            state.write_u64(u64::from_le_bytes(*word));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        /// Every text stays equal to a plain vector that had the same changes, whoever shares its buffer.
        #[test]
        fn a_text_is_a_row_of_characters(steps in prop::collection::vec((0..9u8, "[aé€]{0,9}", 0..90usize, 0..4usize), 0..80)) {
            let mut texts = vec![(Text::of(""), Vec::<char>::new()); 2];
            for (action, part, place, which) in steps {
                let (characters, part) = (Vec::from_iter(part.chars()), Text::new(part));
                let [(text, model), other] = texts.get_disjoint_mut([which / 3, 1 - which / 3]).unwrap();
                match action {
                    0 if text.push(&part).is_some() => model.extend(characters),
                    0..=2 => { *text = Text::join(&[text, &part]); model.extend(characters) }
                    3 => { *text = Text::join(&[&part, text, &part]); *model = [&characters[..], model, &characters].concat() }
                    4 => *other = (Text::join(&[text, &part]), [&model[..], &characters].concat()),
                    5 if place < model.len() => *other = (text.part(place / 4, place / 2).unwrap(), model[place / 4..][..place / 2].to_vec()),
                    _ => {
                        let done = model.get_mut(place..place + part.len()).map(|old| old.copy_from_slice(&characters));
                        prop_assert_eq!(text.overwrite(place, &part), done);
                    }
                }
                for (text, model) in &texts {
                    prop_assert!(*text == Text::new(model.iter().collect()));
                    for at in 0..=model.len() {
                        let character = text.part(at, 1).map(|part| part.as_str().to_owned());
                        prop_assert_eq!(text.character(at), model.get(at).copied());
                        prop_assert_eq!(character, model.get(at).map(char::to_string));
                    }
                }
            }
        }
    }

    #[test]
    fn an_integer_is_written_as_usual() {
        for n in [0, 7, -7, 10, 999, -1000, i64::MAX, i64::MIN] {
            assert!(Text::of_integer(n) == Text::new(n.to_string()));
        }
    }
}
