//! Zeroed lines, on huge pages where there are enough of them.
//!
//! Strokes land all over a large table, and with ordinary pages a third of their time goes to
//! translating addresses.

use super::kernels;
use super::line::{Counter, Line};
use memmap2::MmapMut;
use std::ops::{Deref, DerefMut, Range};

const HUGE_PAGE: usize = 2 << 20;

#[derive(Debug)]
pub(super) enum Storage<T> {
    Heap(Vec<Line<T>>),
    Mapped(MmapMut, Range<usize>),
}

impl<T: Counter> Storage<T> {
    pub(super) fn zeroed(lines: usize) -> Self {
        let bytes = lines.saturating_mul(size_of::<Line<T>>());
        if cfg!(target_os = "linux")
            && bytes >= HUGE_PAGE
            && let Ok(map) = MmapMut::map_anon(bytes.saturating_add(HUGE_PAGE))
        {
            let start = map.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
            // Whole pages only, so that the table takes no more memory. A refusal costs only speed.
            #[cfg(target_os = "linux")]
            let _ = map.advise_range(memmap2::Advice::HugePage, start, bytes - bytes % HUGE_PAGE);
            return Self::Mapped(map, start..start + bytes);
        }
        Self::Heap(vec![Line::default(); lines])
    }

    pub(super) fn of(lines: impl ExactSizeIterator<Item = Line<T>>) -> Self {
        let mut storage = Self::zeroed(lines.len());
        storage
            .iter_mut()
            .zip(lines)
            .for_each(|(slot, line)| *slot = line);
        storage
    }
}

impl<T: Counter> Clone for Storage<T> {
    fn clone(&self) -> Self {
        Self::of(self.iter().copied())
    }
}

impl<T: Counter> Deref for Storage<T> {
    type Target = [Line<T>];

    #[inline(always)]
    fn deref(&self) -> &[Line<T>] {
        match self {
            Self::Heap(lines) => lines,
            Self::Mapped(map, bytes) => kernels::lines(&map[bytes.clone()]),
        }
    }
}

impl<T: Counter> DerefMut for Storage<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Line<T>] {
        match self {
            Self::Heap(lines) => lines,
            Self::Mapped(map, bytes) => kernels::lines_mut(&mut map[bytes.clone()]),
        }
    }
}
