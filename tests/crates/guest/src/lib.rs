//! Uses every macro under strict lints, with dov renamed and the prelude's names taken.

#![forbid(unsafe_code)]
#![deny(
    warnings,
    missing_docs,
    missing_debug_implementations,
    rust_2018_idioms,
    unreachable_pub,
    unused_qualifications,
    unused_results,
    trivial_casts
)]
#![deny(clippy::pedantic, clippy::nursery)]

use renamed::{dispatch, dispatch_method, dispatch_on_value, pattern, Pattern, Value};

macro_rules! take_names {
    ($($name:ident)*) => {$(
        #[doc = "Hides the prelude's."]
        #[derive(Debug)]
        pub struct $name;
    )*};
}

take_names!(Option Some None Result Ok Err Box Vec String Fn Send Sync Iterator Default Clone AsRef);

dispatch_on_value! {
    /// Other crates add handlers to it.
    #[dov(crate = renamed)]
    pub dispatcher Commands(event: &Value, r#type: &mut u32) -> u32 {
        {"op": "add", "by": r#in @ u32} if r#in > 0 => { *r#type += r#in; *r#type }
        #[cfg(any())]
        {"op": "old"} => compile_error!("this arm is left out"),
        #[cfg(not(any()))]
        {"op": "old"} => 1,
        [] => return 2,
        _ => 0,
    }
}

#[dispatch(pattern = {"op": "sum", "fn": r#fn, "tag": |tag: &str| !tag.is_empty()}, crate = renamed)]
fn sum(r#fn: &[u32], r#type: &mut u32, #[cfg(any())] unknown: u8) -> u32 {
    *r#type += r#fn.iter().sum::<u32>();
    *r#type
}

#[dispatch(pattern = {"op": "gone"}, crate = renamed)]
#[cfg(any())]
fn gone() -> u32 {
    compile_error!("this handler is left out")
}

#[cfg_attr(not(any()), dispatch(pattern = {"op": "kept"}, crate = renamed))]
const fn kept() -> u32 {
    3
}

/// A second dispatcher of the same name, with nothing of it used but `dispatch`.
pub mod nested {
    use renamed::Value;

    renamed::dispatch_on_value! {
        /// Async.
        #[dov(crate = renamed, order = specific)]
        pub async dispatcher Commands(kind: &str, body: &Value) -> usize match (kind, body) { ("len", text @ str) => text.len() }
    }

    renamed::dispatch_on_value! { #[dov(crate = renamed)] dispatcher Private(event: &Value) { null => {} } }

    /// Whether it is `null`.
    #[must_use]
    pub fn is_null(event: &Value) -> bool {
        renamed::dispatch_on_value! { #[dov(crate = renamed)] pub dispatcher Local(event: &Value) -> bool { null => true, _ => false } }
        Private::new().dispatch(event).is_ok() && Local::new().dispatch(event).unwrap_or(false)
    }
}

/// Has methods under `cfg`.
#[derive(Debug)]
pub struct Bot(pub u32);

#[dispatch_method(crate = renamed)]
impl Bot {
    #[cfg(any())]
    #[dispatch_method(pattern = int)]
    fn old(&self, unknown: u8) -> u32 {
        compile_error!("this method is left out")
    }

    #[cfg_attr(not(any()), dispatch_method(pattern = r#type @ u32))]
    const fn r#match(&self, r#type: u32) -> u32 {
        self.0 + r#type
    }
}

macro_rules! through_macro {
    ($value:expr, $key:literal, $low:literal, $text:expr, $name:ident, $type:ty, $test:expr, $body:expr) => {
        dispatch_on_value!(#[dov(crate = renamed)] match $value {
            {$key: $low..0} | $text => 1,
            {$key: $name @ is::<$type>} => $body,
            [$test, -$low] => 2,
            _ => 0,
        })
    };
}

/// Passes literals, keys, names, types and closures through `macro_rules!`.
#[must_use]
pub fn by_way_of_a_macro(value: &Value) -> u8 {
    through_macro!(value, "k", -5, "text", small, u8, |x: bool| x, small + 10)
}

macro_rules! handlers {
    ($($name:ident: $op:literal => $result:expr;)*) => {$(
        #[dispatch(pattern = {"op": $op}, crate = renamed)]
        const fn $name() -> u32 {
            $result
        }
    )*};
}

handlers! { first: "first" => 4; second: "second" => 5; }

macro_rules! methods {
    ($($method:item)*) => {
        #[dispatch_method(pub fn handle(event: &Value) -> u32, crate = renamed)]
        impl Bot { $($method)* }
    };
}

methods! {
    #[dispatch_method(pattern = "one")]
    const fn one() -> u32 { 1 }
}

/// Every arm leaves the function.
#[must_use]
pub fn diverging(value: &Value) -> u8 {
    loop {
        dispatch_on_value!(#[dov(crate = renamed)] match value {
            #[cfg(any())]
            _ => {}
            [any_a, any_a] if false => {}
            list => return 1,
            !list => return 2,
        });
    }
}

/// A pattern that holds a variable.
#[must_use]
pub fn above(limit: u8) -> Pattern {
    pattern!(#[dov(crate = renamed)] {"n": |n: u8| n > limit, "m": eq(limit)})
}

renamed::define! {
    #[dov(crate = renamed)]
    /// Other crates use it.
    pub operation(name, n) = {"op": name, "n": n};
}

/// The derives, with a name.
#[derive(Debug, PartialEq, Eq, renamed::FromJson, renamed::ToJson)]
#[dov(crate = renamed)]
pub enum Command<'a, T> {
    /// It borrows.
    #[dov(pattern = operation!("say", text))]
    Say(&'a str),
    /// It has a list.
    #[dov(pattern = {"op": "all", "each": list[{"v": each}], "note": note?})]
    All {
        /// Generic.
        each: ::std::vec::Vec<T>,
        /// Optional.
        note: ::std::option::Option<u8>,
    },
}

/// The macros for one pattern.
///
/// # Panics
///
/// If `value` is an operation whose number is not a positive `u8`.
#[must_use]
pub fn one_pattern(value: &Value) -> u8 {
    renamed::let_match!(#[dov(crate = renamed)] operation!(name @ str, _) = value else { return 0 });
    renamed::assert_match!(#[dov(crate = renamed)] value, {"n": |n: u8| n > 0}, "for {name}");
    u8::from(renamed::is_match!(
        #[dov(crate = renamed)]
        value,
        operation!("say", 1)
    ))
}

/// The option `schema`.
#[cfg(feature = "schema")]
pub mod described {
    use renamed::Value;

    take_names!(Option Some None Result Ok Err Box Vec String Fn Iterator From ToString);

    renamed::dispatch_on_value! {
        /// It has a schema.
        #[dov(crate = renamed, schema, with_key = "id")]
        pub dispatcher Tools(event: &Value) -> u32 { {"op": eq(1)} => 1 }
    }

    /// A handler.
    #[renamed::dispatch(pattern = {r#type, "n": |n: u8| n > 0}, on = Tools, crate = renamed)]
    const fn handler(
        /// Its name is a keyword.
        r#type: u32,
    ) -> u32 {
        r#type
    }

    /// A derived type.
    #[derive(Debug, renamed::FromJson, renamed::ToJson)]
    #[dov(crate = renamed, schema, pattern = {"op": eq(2), text, each})]
    pub struct Call<'a, T> {
        text: &'a str,
        each: ::std::vec::Vec<T>,
    }

    #[renamed::dispatch_method(crate = renamed, schema)]
    impl<T> Call<'_, T> {
        /// A method.
        #[dispatch_method(pattern = [n])]
        const fn method(
            &self,
            /// A number.
            n: usize,
        ) -> usize {
            self.each.len() + self.text.len() + n
        }
    }
}
