//! The vector instructions, chosen at run time. This is the scanner's only module with `unsafe` code.
//!
//! It has two reasons for it: to run instructions that the processor has been seen to have, and to
//! turn arrays into vectors. Nothing here reads or writes through a pointer.

#![expect(unsafe_code)]

/// Methods that are each one expression of the type's own instructions, and read no pointer.
macro_rules! methods {
    ($($name:ident($($parameter:ident $(: $type:ty)?),*) $(-> $output:ty)? = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($($parameter $(: $type)?),*) $(-> $output)? {
            // SAFETY: see the type. `transmute` is between a vector and integers of its size.
            unsafe { $body }
        }
    )*};
}

macro_rules! operators {
    ($type:ident: $($trait:ident $name:ident $instruction:ident),*) => {
        $(impl std::ops::$trait for $type {
            type Output = Self;

            methods! { $name(self, other: Self) -> Self = Self($instruction(self.0, other.0)); }
        })*

        impl std::ops::Not for $type {
            type Output = Self;

            #[inline(always)]
            fn not(self) -> Self {
                self ^ Self::from_bits(!0)
            }
        }
    };
}

// These come after the macros, which they use.
#[cfg(target_arch = "aarch64")]
mod aarch64;
#[cfg(target_arch = "x86_64")]
mod x86_64;

#[cfg(target_arch = "aarch64")]
pub(in crate::json::scan) use self::aarch64::Vectors;
#[cfg(target_arch = "x86_64")]
pub(in crate::json::scan) use self::x86_64::Vectors;
