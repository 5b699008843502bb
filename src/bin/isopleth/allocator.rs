//! The command's allocator: mimalloc, with huge pages for the blocks that can fill them.
//!
//! With no huge pages, page faults make a run on a large grid half as long again. With them
//! everywhere, the small blocks of a run are spread over dozens of them, and clearing those can
//! take longer than the contouring.

#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout};

use mimalloc::MiMalloc;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

// SAFETY: each call goes to mimalloc unchanged, under the caller's own guarantees, and so does
// its result.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        with_huge_pages(unsafe { MiMalloc.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        with_huge_pages(unsafe { MiMalloc.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        with_huge_pages(unsafe { MiMalloc.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

#[cfg(target_os = "linux")]
fn with_huge_pages(block: *mut u8, size: usize) -> *mut u8 {
    /// The size of a huge page on x86-64, and on ARM with 4 kB pages.
    const HUGE_PAGE: usize = 2 << 20;
    // Only a block of twice that size is sure to hold one, wherever it starts.
    if size < 2 * HUGE_PAGE || block.is_null() {
        return block;
    }
    let skipped = block.addr().wrapping_neg() % HUGE_PAGE;
    let first_page = block.wrapping_add(skipped);
    let length = (size - skipped) / HUGE_PAGE * HUGE_PAGE;
    // SAFETY: the range lies within the block, and this advice changes neither its contents nor
    // its access.
    unsafe { libc::madvise(first_page.cast(), length, libc::MADV_HUGEPAGE) };
    block
}

#[cfg(not(target_os = "linux"))]
fn with_huge_pages(block: *mut u8, _size: usize) -> *mut u8 {
    block
}
