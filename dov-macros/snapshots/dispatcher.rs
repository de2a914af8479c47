#[derive(::core::clone::Clone)]
pub struct Router {
    #[doc(hidden)]
    __table: ::dov::__private::Table<
        ::std::sync::Arc<
            dyn for<'call> ::core::ops::Fn(
                &mut ::dov::__private::Call<
                    'call,
                    (::dov::__private::View<'_>,),
                    (u64,),
                    u64,
                >,
            ) -> ::core::option::Option<
                    u64,
                > + ::core::marker::Send + ::core::marker::Sync + 'static,
        >,
    >,
}
impl Router {
    /// A dispatcher with the declared arms, and the `#[dispatch]` functions that name it.
    ///
    /// # Panics
    ///
    /// If one of those functions can never run.
    #[must_use]
    pub fn new() -> Self {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        fn __join0(__dispatcher: &mut Router) {
            __dispatcher
                .__add(
                    __dov::checked(
                        __dov::rebuild::node(
                            "{\"action\": \"opened\", \"number\": n @ u64}",
                            ::std::vec::Vec::from([]),
                        ),
                    ),
                    __dov::rule_options(
                        __dov::None,
                        ("", 0u32),
                        0i32,
                        __dov::Some("if n > limit"),
                        __dov::RuleTraits {
                            is_linked: false,
                            may_be_dead: false,
                            can_be_invalid: false,
                            tests_itself: false,
                        },
                    ),
                    move |__call| {
                        let ((__view0,), __whole, __context) = (
                            __call.views,
                            __call.whole,
                            __call.context,
                        );
                        let __bound0 = ((({
                            let __part1 = __view0
                                .find(
                                    &__dov::Key(
                                        "number",
                                        9695928976766318u64,
                                        72057594037927935u64,
                                    ),
                                );
                            <::core::primitive::u64 as __dov::Scalar>::from_view(__part1)
                        })))?;
                        let (mut __extra0,) = __call.lend()?;
                        let (__passes, __bound0, __returned0) = {
                            let (n, mut limit) = (__bound0, __extra0);
                            let __passes = match () {
                                () if n > limit => true,
                                () => false,
                            };
                            (__passes, n, limit)
                        };
                        __extra0 = __returned0;
                        __call.restore((__extra0,));
                        if !__passes {
                            return __dov::None;
                        }
                        __call
                            .finish(|(__extra0,)| match () {
                                () => {
                                    let limit = __extra0;
                                    let _ = &limit;
                                    let n = __bound0;
                                    let _ = &n;
                                    n
                                }
                            })
                    },
                );
        }
        fn __join1(__dispatcher: &mut Router) {
            __dispatcher
                .__set_default(
                    __dov::checked(__dov::rebuild::node("_", ::std::vec::Vec::from([]))),
                    __dov::rule_options(
                        __dov::None,
                        ("", 0u32),
                        0i32,
                        __dov::None,
                        __dov::RuleTraits {
                            is_linked: false,
                            may_be_dead: false,
                            can_be_invalid: false,
                            tests_itself: false,
                        },
                    ),
                    move |__call| {
                        __call
                            .finish(|(__extra0,)| match () {
                                () => {
                                    let limit = __extra0;
                                    let _ = &limit;
                                    0
                                }
                            })
                    },
                );
        }
        let __domain = __dov::Domain::new(
            ::std::vec::Vec::from([
                __dov::rebuild::node("_", ::std::vec::Vec::from([])),
            ]),
            false,
        );
        let mut __dispatcher = Self {
            __table: __dov::Table::new(
                ::dov::Registry::new(),
                __domain,
                __dov::Run::First,
            ),
        };
        __join0(&mut __dispatcher);
        __dov::link(&mut __dispatcher);
        __join1(&mut __dispatcher);
        __dispatcher.__table.refuse_dead_handlers();
        __dispatcher
    }
    /// A shared dispatcher, as `new` makes it. It is built on first use.
    #[must_use]
    pub fn global() -> &'static Self {
        static __GLOBAL: ::dov::__private::Global<Router> = ::dov::__private::Global::empty();
        __GLOBAL.get(Self::new)
    }
    /**Runs the first rule that the value matches.

# Errors

If the value does not fill the rule that its tests chose.*/
    pub fn dispatch(
        &self,
        event: &Value,
        limit: u64,
    ) -> ::core::result::Result<u64, ::dov::Error> {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __view0 = __dov::View::of(&event);
        let __whole = __view0;
        let __result = {
            let __context = self.__table.context(__dov::Strictness::Open);
            __dov::Ok({
                let mut __replied = __dov::None;
                let __found = self
                    .__run(
                        __dov::Call::new(
                            __whole,
                            (__view0,),
                            __dov::Some((limit,)),
                            &__context,
                        ),
                        __dov::None,
                        &mut __replied,
                    );
                let __dov::Some(__ended) = __found else { ::core::unreachable!() };
                match __replied {
                    __dov::Some(__reply) => __reply,
                    __dov::None => {
                        let __invalid = __ended.into_invalid();
                        return __dov::Err(::dov::Error::Invalid(__invalid));
                    }
                }
            })
        };
        __result
    }
    /**Runs the first rule that the value matches. Every object pattern counts as `exact`.

# Errors

If the value does not fill the rule that its tests chose.*/
    pub fn dispatch_strict(
        &self,
        event: &Value,
        limit: u64,
    ) -> ::core::result::Result<u64, ::dov::Error> {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __view0 = __dov::View::of(&event);
        let __whole = __view0;
        let __result = {
            let __context = self.__table.context(__dov::Strictness::Strict);
            __dov::Ok({
                let mut __replied = __dov::None;
                let __found = self
                    .__run(
                        __dov::Call::new(
                            __whole,
                            (__view0,),
                            __dov::Some((limit,)),
                            &__context,
                        ),
                        __dov::None,
                        &mut __replied,
                    );
                let __dov::Some(__ended) = __found else { ::core::unreachable!() };
                match __replied {
                    __dov::Some(__reply) => __reply,
                    __dov::None => {
                        let __invalid = __ended.into_invalid();
                        return __dov::Err(::dov::Error::Invalid(__invalid));
                    }
                }
            })
        };
        __result
    }
    /**Runs the first rule that JSON text matches, without building the document.

# Errors

If the input is not one JSON value, or if the value does not fill the rule that its tests chose.*/
    pub fn dispatch_json(
        &self,
        event: impl ::core::convert::AsRef<[::core::primitive::u8]>,
        limit: u64,
    ) -> ::core::result::Result<u64, ::dov::Error> {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __bytes = ::core::convert::AsRef::as_ref(&event);
        let __scanned = __dov::Scanned::new(__bytes, self.__table.wanted())?;
        let __document = __scanned.document();
        let __view0 = __document.root();
        let __whole = __view0;
        let __result = {
            let __context = self.__table.context(__dov::Strictness::Open);
            __dov::Ok({
                let mut __replied = __dov::None;
                let __found = self
                    .__run(
                        __dov::Call::new(
                            __whole,
                            (__view0,),
                            __dov::Some((limit,)),
                            &__context,
                        ),
                        __dov::None,
                        &mut __replied,
                    );
                let __dov::Some(__ended) = __found else { ::core::unreachable!() };
                match __replied {
                    __dov::Some(__reply) => __reply,
                    __dov::None => {
                        let __invalid = __ended.into_invalid();
                        return __dov::Err(::dov::Error::Invalid(__invalid));
                    }
                }
            })
        };
        __result
    }
    /**Runs the first rule that JSON text matches, without building the document. Every object pattern counts as `exact`.

# Errors

If the input is not one JSON value, or if the value does not fill the rule that its tests chose.*/
    pub fn dispatch_json_strict(
        &self,
        event: impl ::core::convert::AsRef<[::core::primitive::u8]>,
        limit: u64,
    ) -> ::core::result::Result<u64, ::dov::Error> {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __bytes = ::core::convert::AsRef::as_ref(&event);
        let __scanned = __dov::Scanned::new(__bytes, self.__table.wanted())?;
        let __document = __scanned.document();
        let __view0 = __document.root();
        let __whole = __view0;
        let __result = {
            let __context = self.__table.context(__dov::Strictness::Strict);
            __dov::Ok({
                let mut __replied = __dov::None;
                let __found = self
                    .__run(
                        __dov::Call::new(
                            __whole,
                            (__view0,),
                            __dov::Some((limit,)),
                            &__context,
                        ),
                        __dov::None,
                        &mut __replied,
                    );
                let __dov::Some(__ended) = __found else { ::core::unreachable!() };
                match __replied {
                    __dov::Some(__reply) => __reply,
                    __dov::None => {
                        let __invalid = __ended.into_invalid();
                        return __dov::Err(::dov::Error::Invalid(__invalid));
                    }
                }
            })
        };
        __result
    }
    ///Says which rule wins, or where the nearest ones fail. It runs no handler.
    #[must_use]
    pub fn explain(&self, event: &Value) -> ::dov::Explanation {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __view0 = __dov::View::of(&event);
        let __whole = __view0;
        let __context = self.__table.context(__dov::Strictness::Open);
        self.__table
            .explain(
                __whole,
                __dov::Strictness::Open,
                |__rule, __is_last| {
                    let mut __rehearsal = __dov::Call::new(
                        __whole,
                        (__view0,),
                        __dov::None,
                        &__context,
                    );
                    __rehearsal.is_known = __is_last;
                    let _ = __rule(&mut __rehearsal);
                    __rehearsal.verdict()
                },
            )
    }
    ///Says which rule wins in strict dispatch, or where the nearest ones fail. It runs no handler.
    #[must_use]
    pub fn explain_strict(&self, event: &Value) -> ::dov::Explanation {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __view0 = __dov::View::of(&event);
        let __whole = __view0;
        let __context = self.__table.context(__dov::Strictness::Strict);
        self.__table
            .explain(
                __whole,
                __dov::Strictness::Strict,
                |__rule, __is_last| {
                    let mut __rehearsal = __dov::Call::new(
                        __whole,
                        (__view0,),
                        __dov::None,
                        &__context,
                    );
                    __rehearsal.is_known = __is_last;
                    let _ = __rule(&mut __rehearsal);
                    __rehearsal.verdict()
                },
            )
    }
    #[doc(hidden)]
    fn __run<'call, '__rule: 'call>(
        &'__rule self,
        mut __call: ::dov::__private::Call<
            'call,
            (::dov::__private::View<'_>,),
            (u64,),
            u64,
        >,
        __round: ::core::option::Option<&mut ::dov::__private::Round<'__rule>>,
        __reply: &mut ::core::option::Option<u64>,
    ) -> ::core::option::Option<::dov::__private::Ended<'__rule>> {
        __call.search(&self.__table, __round, __reply, |__item, __call| __item(__call))
    }
    /// Adds a rule after the arms and handlers. The closure takes the dispatcher's parameters.
    #[track_caller]
    pub fn add(
        &mut self,
        pattern: ::dov::Pattern,
        handler: impl for<'call> ::core::ops::Fn(
            &Value,
            u64,
        ) -> u64 + ::core::marker::Send + ::core::marker::Sync + 'static,
    ) -> ::dov::RuleId {
        let __options = ::dov::__private::options_of(&pattern);
        self.add_with(pattern, handler, __options)
    }
    /// As `add`, with a name, a place or a priority.
    pub fn add_with(
        &mut self,
        pattern: ::dov::Pattern,
        handler: impl for<'call> ::core::ops::Fn(
            &Value,
            u64,
        ) -> u64 + ::core::marker::Send + ::core::marker::Sync + 'static,
        options: ::dov::RuleOptions,
    ) -> ::dov::RuleId {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        self.__add(
            pattern,
            options,
            move |__call| {
                let ((__view0,), __whole, __context) = (
                    __call.views,
                    __call.whole,
                    __call.context,
                );
                let __bound0 = ((__dov::Some(__view0.in_document())))?;
                __call.finish(|(__extra0,)| handler(__bound0, __extra0))
            },
        )
    }
    /// As `add`. The closure takes the pattern's captures as its last parameter.
    ///
    /// For a name, a place or a priority, call `with_options` on the pattern.
    #[track_caller]
    pub fn add_with_captures(
        &mut self,
        pattern: ::dov::Pattern,
        handler: impl for<'call> ::core::ops::Fn(
            &Value,
            u64,
            ::dov::Captures<'_>,
        ) -> u64 + ::core::marker::Send + ::core::marker::Sync + 'static,
    ) -> ::dov::RuleId {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __options = __dov::options_of(&pattern);
        self.__add(
            pattern,
            __options,
            move |__call| {
                let ((__view0,), __whole, __context) = (
                    __call.views,
                    __call.whole,
                    __call.context,
                );
                let __bound0 = ((__dov::Some(__view0.in_document())))?;
                let __captures = __call.captures()?;
                __call.finish(|(__extra0,)| handler(__bound0, __extra0, __captures))
            },
        )
    }
    /// Removes a rule, and says whether it was there.
    pub fn remove(&mut self, id: ::dov::RuleId) -> ::core::primitive::bool {
        self.__table.registry.remove(id).is_some()
    }
    #[doc(hidden)]
    pub fn __add(
        &mut self,
        pattern: ::dov::Pattern,
        options: ::dov::RuleOptions,
        rule: impl for<'call> ::core::ops::Fn(
            &mut ::dov::__private::Call<
                'call,
                (::dov::__private::View<'_>,),
                (u64,),
                u64,
            >,
        ) -> ::core::option::Option<
                u64,
            > + ::core::marker::Send + ::core::marker::Sync + 'static,
    ) -> ::dov::RuleId {
        self.__table.registry.add_with(pattern, ::std::sync::Arc::new(rule), options)
    }
    #[doc(hidden)]
    pub fn __set_default(
        &mut self,
        pattern: ::dov::Pattern,
        options: ::dov::RuleOptions,
        rule: impl for<'call> ::core::ops::Fn(
            &mut ::dov::__private::Call<
                'call,
                (::dov::__private::View<'_>,),
                (u64,),
                u64,
            >,
        ) -> ::core::option::Option<
                u64,
            > + ::core::marker::Send + ::core::marker::Sync + 'static,
    ) {
        self.__table.set_default(pattern, options, ::std::sync::Arc::new(rule));
    }
    /// The rules in the order in which they are tried. A default is not among them.
    pub fn rules(&self) -> impl ::core::iter::Iterator<Item = &::dov::Rule> {
        self.__table.registry.rules()
    }
    /// The rules that can never win, and the handlers of different files that overlap at one priority.
    #[must_use]
    pub fn lint(&self) -> ::std::vec::Vec<::dov::Finding> {
        self.__table.registry.lint()
    }
    /// As `lint`, for a table that is meant for strict dispatch.
    #[must_use]
    pub fn lint_strict(&self) -> ::std::vec::Vec<::dov::Finding> {
        self.__table.registry.lint_strict()
    }
    /// A picture of the match tree.
    #[must_use]
    pub fn tree(&self) -> ::dov::MatchTree {
        self.__table.registry.tree()
    }
}
impl ::core::default::Default for Router {
    fn default() -> Self {
        Self::new()
    }
}
impl ::core::fmt::Debug for Router {
    fn fmt(&self, __formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        self.__table.describe("Router", __formatter)
    }
}
#[doc(hidden)]
#[macro_export]
#[allow(non_local_definitions)]
macro_rules! __dov_Router_0 {
    (@ dov[$($next:tt)*] $($given:tt)*) => {
        $($next)* ! { $($given)* [[] [] [pub dispatcher Router(event : & Value, limit :
        u64) -> u64]] }
    };
    ($($other:tt)*) => {
        ::core::compile_error!("`Router` is a dispatcher, and not a macro")
    };
}
#[doc(hidden)]
pub use __dov_Router_0 as Router;
#[doc(hidden)]
macro_rules! the_one_dispatcher_above___otherwise_add_on_to_the_attribute {
    ($($given:tt)*) => {
        __dov_Router_0! { $($given)* }
    };
}
