//! The vector instructions, chosen at run time. This is the scanner's only module with `unsafe` code.
//!
//! `unsafe` is needed for two things: to run instructions that were detected at run time, and to transmute between
//! arrays and vectors. Nothing here reads or writes through a pointer.

#![expect(unsafe_code)]

/// Defines methods whose body is one expression. A body may use only the instruction set of its type, and must not read
/// through a pointer.
macro_rules! methods {
    ($($name:ident($($parameter:ident $(: $type:ty)?),*) $(-> $output:ty)? = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($($parameter $(: $type)?),*) $(-> $output)? {
            // SAFETY: the implementing type is used only where its instructions are supported, as its comment explains.
            // `transmute` is between a vector and integers of the same total size.
            unsafe { $body }
        }
    )*};
}

macro_rules! operators {
    ($type:ident: $($trait:ident $name:ident $instruction:path),*) => {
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

// These modules must be declared after the macros, because they use them.
#[cfg(target_arch = "aarch64")]
mod aarch64;
#[cfg(target_arch = "x86_64")]
mod x86_64;

#[expect(unused_unsafe, reason = "it shares the macros of the other modules")]
mod portable;

use self::portable::Portable;
use super::classify::Job;

#[cfg(target_arch = "aarch64")]
use self::aarch64::Vectors;
#[cfg(not(any(target_arch = "aarch64", target_arch = "x86_64")))]
use self::portable::NoVectors as Vectors;
#[cfg(target_arch = "x86_64")]
use self::x86_64::Vectors;

/// A set of instructions that this processor has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Instructions(Option<Vectors>);

impl Instructions {
    pub(super) const PORTABLE: Self = Self(None);

    /// The fastest first.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        Vectors::available().map(Some).map(Self).chain([Self::PORTABLE])
    }

    pub(super) fn name(self) -> &'static str {
        self.0.map_or("portable", Vectors::name)
    }

    #[inline(always)]
    pub(super) fn run<J: Job>(self, job: J) -> J::Output {
        match self.0 {
            Some(vectors) => vectors.run(job),
            None => Portable::run(job),
        }
    }
}
