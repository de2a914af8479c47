#[deprecated]
fn closed(n: u64, limit: u64) -> u64 {
    n.min(limit)
}
the_one_dispatcher_above___otherwise_add_on_to_the_attribute! {
    @ dov[::dov::__private::link_handler] [] [pattern = { "action" : "closed", "number" :
    n }, priority = 1] [#[allow(deprecated)]] [fn closed(n : u64, limit : u64) -> u64]
    [0u32]
}
#[allow(deprecated)]
const _: () = {
    use ::dov::__private::{
        self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
        Unassumed as _,
    };
    fn __join(__dispatcher: &mut dyn ::core::any::Any) {
        if let __dov::Some(__dispatcher) = __dispatcher.downcast_mut::<Router>() {
            __dispatcher
                .__add(
                    __dov::filled_by(
                        __dov::checked(
                            __dov::rebuild::node(
                                "{\"action\": \"closed\", \"number\"?: _}",
                                ::std::vec::Vec::from([]),
                            ),
                        ),
                        __dov::rebuild::node(
                            "{\"action\": \"closed\", \"number\": n @ _}",
                            ::std::vec::Vec::from([]),
                        ),
                    ),
                    __dov::rule_options(
                        __dov::Some("closed"),
                        ("", 0u32),
                        1i32,
                        __dov::None,
                        __dov::RuleTraits {
                            is_linked: true,
                            may_be_dead: false,
                            can_be_invalid: true,
                            tests_itself: false,
                        },
                    ),
                    move |__call| {
                        let ((__view0,), __whole, __context) = (
                            __call.views,
                            __call.whole,
                            __call.context,
                        );
                        let mut __slot0 = __dov::Slot::EMPTY;
                        if !(__view0.is(__dov::Kinds(128u8))
                            && (!__context.is_strict()
                                || __dov::has_only_keys(__view0, &["action", "number"]))
                            && __slot0
                                .key(
                                    __view0,
                                    &__dov::Key(
                                        "number",
                                        9695928976766318u64,
                                        72057594037927935u64,
                                    ),
                                )
                                .is_present())
                        {
                            if !__call.is_known {
                                return __call.give_up(false);
                            }
                            let __invalid = __dov::unfilled(
                                __dov::Some("closed"),
                                &__dov::Demand(
                                    "an object",
                                    __dov::Contrast::Kind,
                                    __dov::Asks::Object(
                                        false,
                                        &[
                                            (
                                                &["action"],
                                                __dov::Presence::Optional,
                                                __dov::Demand(
                                                    "any value",
                                                    __dov::Contrast::Kind,
                                                    __dov::Asks::Kinds(__dov::Kinds(254u8)),
                                                ),
                                            ),
                                            (
                                                &["number"],
                                                __dov::Presence::Required,
                                                __dov::Demand(
                                                    "u64",
                                                    __dov::Contrast::Kind,
                                                    __dov::Asks::Numbers(
                                                        __dov::Kinds(8u8),
                                                        604462909807314587385856u128,
                                                        925288682737271109091327u128,
                                                    ),
                                                ),
                                            ),
                                        ],
                                    ),
                                ),
                                __whole,
                                __context,
                            );
                            return __call.report(__invalid);
                        }
                        let __bound0 = match ({
                            let __noted = __dov::Noted::default();
                            let __site = __noted.site();
                            let __converted = (({
                                let __part1 = __slot0
                                    .key(
                                        __view0,
                                        &__dov::Key(
                                            "number",
                                            9695928976766318u64,
                                            72057594037927935u64,
                                        ),
                                    );
                                __site
                                    .at(&[__dov::Segment::Key("number")])
                                    .expect(
                                        <::core::primitive::u64 as __dov::Scalar>::from_view(
                                            __part1,
                                        ),
                                        "u64",
                                        __part1,
                                    )
                            }));
                            __noted
                                .result(__converted)
                                .map_err(|__misfit| __dov::invalid(
                                    __dov::Some("closed"),
                                    __misfit,
                                ))
                        }) {
                            __dov::Ok(__value) => __value,
                            __dov::Err(__invalid) => return __call.report(__invalid),
                        };
                        __call.finish(|(__extra0,)| closed(__bound0, __extra0))
                    },
                );
        }
    }
    __dov::register_handler! {
        __dov::LinkedHandler { dispatcher : ::core::any::TypeId::of:: < Router >, place :
        ("", 0u32, 0u32, ::core::concat!(::core::module_path!(), "::closed@0u32")), join
        : __join, }
    }
};
