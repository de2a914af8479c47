//! Runs a function before `main`, so that each handler can add itself to the list.
//!
//! An object file has a section of pointers to *constructors*. The linker joins these sections from all
//! crates, and the start-up code or the loader calls each pointer.
//!
//! The macros here expand in the user's crate, under the user's lints. So what they write has no `cfg`, which
//! can raise `unexpected_cfgs` there, and no `allow`, which is an error under `forbid`. The compiler does not
//! report `unsafe_code` in a macro of another crate.

/// Registers a `LinkedHandler` when the program starts.
#[doc(hidden)]
#[macro_export]
macro_rules! __register_handler {
    ($handler:expr) => {
        const _: () = {
            static __REGISTRATION: $crate::Registration = $crate::Registration::new($handler);

            extern "C" fn __register() {
                __REGISTRATION.register();
            }

            // SAFETY: the section holds pointers to C functions, and this is one. It may run before `main`,
            // because `register` needs nothing that the standard library must set up first.
            #[unsafe(link_section = $crate::__constructor_section!())]
            #[used]
            static __CONSTRUCTOR: extern "C" fn() = __register;
        };
    };
}

/// Mach-O. The loader finds the section by its type, which is the last part of the name.
#[cfg(target_vendor = "apple")]
#[doc(hidden)]
#[macro_export]
macro_rules! __constructor_section {
    () => {
        "__DATA,__mod_init_func,mod_init_funcs"
    };
}

/// The C runtime calls the `.CRT$XC*` sections in order of name. `T` comes before `U`, which has the usual constructors.
#[cfg(windows)]
#[doc(hidden)]
#[macro_export]
macro_rules! __constructor_section {
    () => {
        ".CRT$XCT"
    };
}

/// ELF, and WebAssembly, where the linker turns the section into the function `__wasm_call_ctors`. 101 is the
/// earliest priority that a program may use, so the handlers are there when the usual constructors run.
#[cfg(not(any(target_vendor = "apple", windows)))]
#[doc(hidden)]
#[macro_export]
macro_rules! __constructor_section {
    () => {
        ".init_array.00101"
    };
}
