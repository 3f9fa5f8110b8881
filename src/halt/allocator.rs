//! The allocator: a cache of small blocks in front of the system's, which counts what it takes for the budget.
//!
//! Every block comes from the system with its rounded size, so any thread may free any block.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;

use super::memory::{count, uncount};

const GRAIN: usize = 16;
const CLASSES: usize = 16;
const MOST_CACHED_PER_CLASS: usize = 8192;
/// What the system keeps beside each block.
const OVERHEAD: usize = 16;

/// Free blocks, each holding the address of the next.
struct Cache {
    first: Cell<*mut u8>,
    room: Cell<usize>,
}

impl Cache {
    const fn new() -> Self {
        Self {
            first: Cell::new(null_mut()),
            room: Cell::new(0),
        }
    }
}

thread_local! {
    static CACHES: [Cache; CLASSES] = const { [const { Cache::new() }; CLASSES] };
}

/// The global allocator of `yacas-rs`. Without it the interpreter is slower, and has no memory budget.
pub struct Allocator;

#[inline(always)]
fn class_of(layout: Layout) -> Option<usize> {
    (layout.size() <= GRAIN * CLASSES && layout.align() <= GRAIN)
        .then(|| layout.size().saturating_sub(1) / GRAIN)
}

fn rounded(layout: Layout) -> Layout {
    class_of(layout)
        .and_then(|class| Layout::from_size_align((class + 1) * GRAIN, GRAIN).ok())
        .unwrap_or(layout)
}

#[inline(never)]
unsafe fn from_system(layout: Layout) -> *mut u8 {
    let layout = rounded(layout);
    count(layout.size() + OVERHEAD);
    // SAFETY: the caller's layout has a size above zero, and rounding keeps that.
    unsafe { System.alloc(layout) }
}

#[inline(never)]
unsafe fn to_system(block: *mut u8, layout: Layout) {
    let layout = rounded(layout);
    uncount(layout.size() + OVERHEAD);
    // SAFETY: the block came from the system with this rounded layout.
    unsafe { System.dealloc(block, layout) }
}

// SAFETY: a cached block is unused, is large and aligned enough for any layout of its class, and holds an address.
unsafe impl GlobalAlloc for Allocator {
    #[inline(always)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let cached = class_of(layout).map_or(null_mut(), |class| {
            CACHES.with(|caches| {
                let (cache, block) = (&caches[class], caches[class].first.get());
                if !block.is_null() {
                    cache.first.set(unsafe { block.cast::<*mut u8>().read() });
                    cache.room.set(cache.room.get() + 1);
                }
                block
            })
        });
        if cached.is_null() {
            unsafe { from_system(layout) }
        } else {
            cached
        }
    }

    #[inline(always)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        CACHES.with(
            |caches| match class_of(layout).map(|class| &caches[class]) {
                Some(cache) if cache.room.get() > 0 => {
                    unsafe { block.cast::<*mut u8>().write(cache.first.replace(block)) };
                    cache.room.set(cache.room.get() - 1);
                }
                _ => unsafe { to_system(block, layout) },
            },
        );
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let new_layout = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        match (class_of(layout), class_of(new_layout)) {
            (None, None) => {
                uncount(layout.size());
                count(size);
                unsafe { System.realloc(block, layout, size) }
            }
            (old, new) if old == new => block,
            _ => unsafe {
                let new_block = self.alloc(new_layout);
                if !new_block.is_null() {
                    block.copy_to_nonoverlapping(new_block, layout.size().min(size));
                    self.dealloc(block, layout);
                }
                new_block
            },
        }
    }
}

/// Lets this thread keep free blocks. It is for a thread that lasts, since nothing gives them back.
pub fn start_caching() {
    CACHES.with(|caches| {
        caches
            .iter()
            .for_each(|cache| cache.room.set(MOST_CACHED_PER_CLASS))
    });
}
