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
        self as __dov, Choose as _, SerializedExpected as _, Unassumed as _,
    };
    fn __join(__dispatcher: &mut dyn ::core::any::Any) {
        if let __dov::Some(__dispatcher) = __dispatcher.downcast_mut::<Router>() {
            __dispatcher
                .__add(
                    __dov::checked(
                        __dov::rebuild::node(
                            "{\"action\": \"closed\", \"number\": n @ u64}",
                            ::std::vec::Vec::from([]),
                        ),
                    ),
                    __dov::linked(
                        __dov::rule_options(
                            __dov::Some("closed"),
                            ("", 0u32),
                            1i32,
                            __dov::None,
                        ),
                    ),
                    move |__call| {
                        let ((__view0,), __whole, __context) = (
                            __call.views,
                            __call.whole,
                            __call.context,
                        );
                        let __bound0 = ((({
                            let __part1 = __view0.get("number");
                            <::core::primitive::u64 as __dov::Scalar>::from_view(__part1)
                        })))?;
                        __call.finish(|(__extra0,)| closed(__bound0, __extra0))
                    },
                );
        }
    }
    __dov::register_handler! {
        __dov::Handler { dispatcher : ::core::any::TypeId::of:: < Router >, place : ("",
        0u32, 0u32, ::core::concat!(::core::module_path!(), "::closed@0u32")), join :
        __join, }
    }
};
