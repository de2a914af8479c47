//! The lint attributes of a handler or an arm cover the code that is written for it.

#![deny(warnings)]

use dov::{Value, dispatch, dispatch_method, dispatch_on_value, json};

#[deprecated]
fn is_old(version: u8) -> bool {
    version < 9
}

dispatch_on_value! {
    dispatcher Api(call: &Value) -> u8 {
        #[allow(deprecated)]
        ["arm", version @ u8, |other: u8| is_old(other)] if is_old(version) => version,
    }
}

/// Writes each handler as a function of `Api` and as a method of `Server`.
macro_rules! handlers {
    ($($(#[$attribute:meta])* ($($pattern:tt)*) fn $name:ident($($parameter:tt)*) { $($body:tt)* })*) => {
        $(
            $(#[$attribute])*
            #[dispatch(pattern = $($pattern)*)]
            fn $name($($parameter)*) -> u8 { $($body)* }
        )*

        #[dispatch_method]
        impl Server {
            $(
                #[dispatch_method(pattern = $($pattern)*)]
                $(#[$attribute])*
                fn $name($($parameter)*) -> u8 { $($body)* }
            )*
        }
    };
}

struct Server;

handlers! {
    #[deprecated]
    (["deprecated", 1]) fn deprecated() { 1 }

    #[deprecated(note = "use the next one")]
    #[allow(deprecated)]
    (["both", 1]) fn both() { 1 }

    #[allow(deprecated, reason = "old clients")]
    (["allow", n @ u8 & (|n: u8| is_old(n))] if is_old(n)) fn allowed(n: u8) { n }

    #[expect(deprecated)]
    (["expect", n] if is_old(n)) fn expected(n: u8) { u8::from(is_old(n)) }

    #[expect(unused_variables)]
    (["unused", n]) fn expected_in_the_body_only(n: u8) { 1 }

    #[cfg_attr(test, inline, cfg_attr(true, allow(deprecated)))]
    (["cfg_attr", n] if is_old(n)) fn conditional(n: u8) { n }

    (["inner", n] if is_old(n)) fn inner(n: u8) { #![allow(deprecated)] n }
}

#[test]
fn on_functions_and_methods() {
    for name in ["deprecated", "both", "allow", "expect", "unused", "cfg_attr", "inner"] {
        assert_eq!(Api::new().dispatch(&json!([name, 1])), Ok(1));
        assert_eq!(Server::dispatch(&json!([name, 1])), Ok(1));
    }
}

#[test]
fn on_arms() {
    let call = json!(["arm", 1, 2]);
    let matched = dispatch_on_value!(match call {
        #[allow(deprecated)]
        ["arm", version @ u8, |other: u8| is_old(other)] if is_old(version) => version,
        _ => 0,
    });
    assert_eq!(Api::new().dispatch(&call), Ok(matched));
}

#[deprecated]
struct OldCount(u8);

struct Inferred;

#[dispatch_method]
impl Inferred {
    #[allow(deprecated)]
    #[dispatch_method(pattern = {"id": u8})]
    fn count(&self, count: &OldCount) -> OldCount {
        OldCount(count.0 + 1)
    }

    #[expect(deprecated)]
    #[dispatch_method(pattern = _)]
    fn otherwise(&self) -> OldCount {
        OldCount(0)
    }
}

#[test]
#[allow(deprecated)]
fn on_an_inferred_signature() {
    assert_eq!(Inferred.dispatch(&json!({"id": 1}), &OldCount(1)).0, 2);
}
