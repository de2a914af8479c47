//! Calls `global()` before `main`, from constructors of this program.

#![cfg(any(target_os = "linux", windows))]

use std::sync::atomic::{AtomicUsize, Ordering};

use dov_guest::Commands;
use dov_plugin as _;

/// Counts the rules of `Commands::global()` in a constructor. The two sections are those of ELF and of Windows.
macro_rules! count_early {
    ($count:ident, $elf:literal, $windows:literal) => {
        static $count: AtomicUsize = AtomicUsize::new(0);

        const _: () = {
            extern "C" fn count() {
                $count.store(Commands::global().rules().count(), Ordering::Relaxed);
            }

            // SAFETY: the section holds pointers to C functions, and the system's allocator works before `main`.
            #[cfg_attr(not(windows), unsafe(link_section = $elf))]
            #[cfg_attr(windows, unsafe(link_section = $windows))]
            #[used]
            static CONSTRUCTOR: extern "C" fn() = count;
        };
    };
}

count_early!(BEFORE_THE_HANDLERS, ".init_array.00100", ".CRT$XCS");
count_early!(IN_A_USUAL_CONSTRUCTOR, ".init_array", ".CRT$XCU");

#[test]
fn an_early_call_of_global_does_not_hide_the_handlers_from_later_calls() {
    let all = Commands::new().rules().count();
    assert!(BEFORE_THE_HANDLERS.load(Ordering::Relaxed) < all);
    assert_eq!(IN_A_USUAL_CONSTRUCTOR.load(Ordering::Relaxed), all);
    assert_eq!(Commands::global().rules().count(), all);
    assert!(std::ptr::eq(Commands::global(), Commands::global()));
}
