//! The interface to `run.mjs`.

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Prints the UTF-8 text at that place in this module's memory.
    safe fn print_error(start: *const u8, len: usize);
}

/// Without this, a panic on this target is a trap with no message.
pub(crate) fn print_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.to_string();
        print_error(message.as_ptr(), message.len());
    }));
}

/// Exports each function under its own name, after the prefix `case_`.
macro_rules! cases {
    ($($case:ident,)*) => {$(
        const _: () = {
            // SAFETY: no other symbol has this prefix.
            #[unsafe(export_name = concat!("case_", stringify!($case)))]
            extern "C" fn run() {
                $crate::host::print_panics();
                $case();
            }
        };
    )*};
}

pub(crate) use cases;
