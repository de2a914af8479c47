impl Bot {
    #[allow(deprecated)]
    fn add(&mut self, text: &str) -> usize {
        text.len()
    }
    fn otherwise(&self) -> usize {
        0
    }
    #[doc(hidden)]
    const __dispatch_is_defined_twice___give_one_impl_a_signature_with_another_name: () = ();
    /**Runs the first rule that the value matches.

# Errors

If the value does not fill the rule that its tests chose.*/
    pub fn dispatch(
        &mut self,
        value: &::dov::Value,
    ) -> ::core::result::Result<usize, ::dov::Error> {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __view0 = __dov::View::of(&value);
        let __whole = __view0;
        let __result = {
            Self::__dov_dispatch_run_0_0(self, __view0, __dov::Strictness::Open)
        };
        __result
    }
    /**Runs the first rule that the value matches. Every object pattern counts as `exact`.

# Errors

If the value does not fill the rule that its tests chose.*/
    pub fn dispatch_strict(
        &mut self,
        value: &::dov::Value,
    ) -> ::core::result::Result<usize, ::dov::Error> {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __view0 = __dov::View::of(&value);
        let __whole = __view0;
        let __result = {
            Self::__dov_dispatch_run_0_0(self, __view0, __dov::Strictness::Strict)
        };
        __result
    }
    /**Runs the first rule that JSON text matches, without building the document.

# Errors

If the input is not one JSON value, or if the value does not fill the rule that its tests chose.*/
    pub fn dispatch_json(
        &mut self,
        value: impl ::core::convert::AsRef<[::core::primitive::u8]>,
    ) -> ::core::result::Result<usize, ::dov::Error> {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __bytes = ::core::convert::AsRef::as_ref(&value);
        let __scanned = __dov::Scanned::new(__bytes, Self::__dov_dispatch_paths_0_0())?;
        let __document = __scanned.document();
        let __view0 = __document.root();
        let __whole = __view0;
        let __result = {
            Self::__dov_dispatch_run_0_0(self, __view0, __dov::Strictness::Open)
        };
        __result
    }
    /**Runs the first rule that JSON text matches, without building the document. Every object pattern counts as `exact`.

# Errors

If the input is not one JSON value, or if the value does not fill the rule that its tests chose.*/
    pub fn dispatch_json_strict(
        &mut self,
        value: impl ::core::convert::AsRef<[::core::primitive::u8]>,
    ) -> ::core::result::Result<usize, ::dov::Error> {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __bytes = ::core::convert::AsRef::as_ref(&value);
        let __scanned = __dov::Scanned::new(__bytes, Self::__dov_dispatch_paths_0_0())?;
        let __document = __scanned.document();
        let __view0 = __document.root();
        let __whole = __view0;
        let __result = {
            Self::__dov_dispatch_run_0_0(self, __view0, __dov::Strictness::Strict)
        };
        __result
    }
    #[doc(hidden)]
    fn __dov_dispatch_run_0_0(
        &mut self,
        __view0: ::dov::__private::View<'_>,
        __strictness: ::dov::__private::Strictness,
    ) -> ::core::result::Result<usize, ::dov::Error> {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __whole = __view0;
        let __context = &__dov::Context::new(__strictness, __dov::Elements::All);
        __dov::Ok({
            let mut __best = ::core::primitive::usize::MAX;
            enum __DovCaptures0<T0> {
                Rule0(T0),
            }
            let __captures0;
            let mut __reported: __dov::Option<__dov::Invalid> = __dov::None;
            let __winner = {
                let mut __slot0 = __dov::Slot::EMPTY;
                let __winner = '__dov_select: loop {
                    let __from = __dov::rule_after(__best);
                    __best = 1usize;
                    if __slot0
                        .key(__view0, &__dov::Key("add", 577004641u64, 4294967295u64))
                        .is_present()
                    {
                        if __from <= 0usize && 0usize < __best {
                            __best = 0usize;
                        }
                    }
                    break match __best {
                        #[allow(deprecated)]
                        0usize => '__dov_rule: {
                            if __context.is_strict()
                                && !(__dov::has_only_keys(__view0, &["add"]))
                            {
                                continue '__dov_select;
                            }
                            if !(__view0.is(__dov::Kinds(128u8))
                                && (!__context.is_strict()
                                    || __dov::has_only_keys(__view0, &["add"]))
                                && __slot0
                                    .key(
                                        __view0,
                                        &__dov::Key("add", 577004641u64, 4294967295u64),
                                    )
                                    .is_present())
                            {
                                let __invalid = __dov::unfilled(
                                    __dov::Some("add"),
                                    &__dov::Demand(
                                        "an object",
                                        __dov::Contrast::Kind,
                                        __dov::Asks::Object(
                                            false,
                                            &[
                                                (
                                                    &["add"],
                                                    __dov::Presence::Required,
                                                    __dov::Demand(
                                                        "str",
                                                        __dov::Contrast::Kind,
                                                        __dov::Asks::Kinds(__dov::Kinds(32u8)),
                                                    ),
                                                ),
                                            ],
                                        ),
                                    ),
                                    __whole,
                                    __context,
                                );
                                __reported = __dov::Some(__invalid);
                                __captures0 = ::core::mem::ManuallyDrop::new(__dov::None);
                                break '__dov_rule 2usize;
                            }
                            let __bound0 = match ({
                                let __noted = __dov::Noted::default();
                                let __site = __noted.site();
                                let __converted = (({
                                    let __part1 = __slot0
                                        .key(
                                            __view0,
                                            &__dov::Key("add", 577004641u64, 4294967295u64),
                                        );
                                    __site
                                        .at(&[__dov::Segment::Key("add")])
                                        .expect(
                                            <&::core::primitive::str as __dov::Scalar>::from_view(
                                                __part1,
                                            ),
                                            "str",
                                            __part1,
                                        )
                                }));
                                __noted
                                    .result(__converted)
                                    .map_err(|__misfit| __dov::invalid(
                                        __dov::Some("add"),
                                        __misfit,
                                    ))
                            }) {
                                __dov::Ok(__value) => __value,
                                __dov::Err(__invalid) => {
                                    __reported = __dov::Some(__invalid);
                                    __captures0 = ::core::mem::ManuallyDrop::new(__dov::None);
                                    break '__dov_rule 2usize;
                                }
                            };
                            let (__passes, __bound0) = {
                                let (text,) = (__bound0,);
                                let __passes = match () {
                                    () if ('__dov_if: {
                                        (match __dov::Fallible::into_success(text.parse::<u8>()) {
                                            __dov::Some(__success) => __success,
                                            __dov::None => break '__dov_if false,
                                        }) > 0
                                    }) => true,
                                    () => false,
                                };
                                (__passes, text)
                            };
                            if !__passes {
                                continue '__dov_select;
                            }
                            if !(__view0.is(__dov::Kinds(128u8))
                                && (!__context.is_strict()
                                    || __dov::has_only_keys(__view0, &["add"]))
                                && __slot0
                                    .key(
                                        __view0,
                                        &__dov::Key("add", 577004641u64, 4294967295u64),
                                    )
                                    .is_present())
                            {
                                let __invalid = __dov::unfilled(
                                    __dov::Some("add"),
                                    &__dov::Demand(
                                        "an object",
                                        __dov::Contrast::Kind,
                                        __dov::Asks::Object(
                                            false,
                                            &[
                                                (
                                                    &["add"],
                                                    __dov::Presence::Required,
                                                    __dov::Demand(
                                                        "str",
                                                        __dov::Contrast::Kind,
                                                        __dov::Asks::Kinds(__dov::Kinds(32u8)),
                                                    ),
                                                ),
                                            ],
                                        ),
                                    ),
                                    __whole,
                                    __context,
                                );
                                __reported = __dov::Some(__invalid);
                                __captures0 = ::core::mem::ManuallyDrop::new(__dov::None);
                                break '__dov_rule 2usize;
                            }
                            __captures0 = ::core::mem::ManuallyDrop::new(
                                __dov::Some(__DovCaptures0::Rule0((__bound0,))),
                            );
                            0usize
                        }
                        1usize => {
                            __captures0 = ::core::mem::ManuallyDrop::new(__dov::None);
                            1usize
                        }
                        _ => {
                            __captures0 = ::core::mem::ManuallyDrop::new(__dov::None);
                            ::core::primitive::usize::MAX
                        }
                    };
                };
                __winner
            };
            match __winner {
                #[allow(deprecated)]
                0usize => {
                    let __dov::Some(__DovCaptures0::Rule0((__bound0,))) = ::core::mem::ManuallyDrop::into_inner(
                        __captures0,
                    ) else { ::core::unreachable!() };
                    self.add(__bound0)
                }
                1usize => self.otherwise(),
                2usize => {
                    match __reported {
                        __dov::Some(__invalid) => {
                            return __dov::Err(::dov::Error::Invalid(__invalid));
                        }
                        __dov::None => ::core::unreachable!(),
                    }
                }
                _ => ::core::unreachable!(),
            }
        })
    }
    #[doc(hidden)]
    fn __dov_dispatch_paths_0_0() -> &'static ::dov::__private::Wanted {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        static __WANTED: ::std::sync::LazyLock<__dov::Wanted> = ::std::sync::LazyLock::new(||
        __dov::Wanted::from_paths(
            &[&[__dov::ScanStep::Key("add"), __dov::ScanStep::Everything]],
        ));
        &__WANTED
    }
    ///Says which rule wins, or where the nearest ones fail. It runs no handler.
    #[must_use]
    pub fn explain(&self, value: &::dov::Value) -> ::dov::Explanation {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __view0 = __dov::View::of(&value);
        let __whole = __view0;
        let __context = &__dov::Context::new(
            __dov::Strictness::Open,
            __dov::Elements::All,
        );
        Self::__dov_dispatch_table_0_0()
            .explain(
                __whole,
                __dov::Strictness::Open,
                &mut |__position, __is_last| match __position {
                    #[allow(deprecated)]
                    0usize => '__dov_rule: {
                        if !(__view0.is(__dov::Kinds(128u8))
                            && (!__context.is_strict()
                                || __dov::has_only_keys(__view0, &["add"]))
                            && __view0
                                .find(&__dov::Key("add", 577004641u64, 4294967295u64))
                                .is_present())
                        {
                            if !__is_last {
                                break '__dov_rule __dov::Verdict::GivesUp {
                                    has_passed_if: false,
                                };
                            }
                            let __invalid = __dov::unfilled(
                                __dov::Some("add"),
                                &__dov::Demand(
                                    "an object",
                                    __dov::Contrast::Kind,
                                    __dov::Asks::Object(
                                        false,
                                        &[
                                            (
                                                &["add"],
                                                __dov::Presence::Required,
                                                __dov::Demand(
                                                    "str",
                                                    __dov::Contrast::Kind,
                                                    __dov::Asks::Kinds(__dov::Kinds(32u8)),
                                                ),
                                            ),
                                        ],
                                    ),
                                ),
                                __whole,
                                __context,
                            );
                            break '__dov_rule __dov::Verdict::from(__invalid);
                        }
                        let __bound0 = match ({
                            let __noted = __dov::Noted::default();
                            let __site = __noted.site();
                            let __converted = (({
                                let __part1 = __view0
                                    .find(&__dov::Key("add", 577004641u64, 4294967295u64));
                                __site
                                    .at(&[__dov::Segment::Key("add")])
                                    .expect(
                                        <&::core::primitive::str as __dov::Scalar>::from_view(
                                            __part1,
                                        ),
                                        "str",
                                        __part1,
                                    )
                            }));
                            __noted
                                .result(__converted)
                                .map_err(|__misfit| __dov::invalid(
                                    __dov::Some("add"),
                                    __misfit,
                                ))
                        }) {
                            __dov::Ok(__value) => __value,
                            __dov::Err(__invalid) => {
                                break '__dov_rule __dov::Verdict::from(__invalid);
                            }
                        };
                        let (__passes, __bound0) = {
                            let (text,) = (__bound0,);
                            let __passes = match () {
                                () if ('__dov_if: {
                                    (match __dov::Fallible::into_success(text.parse::<u8>()) {
                                        __dov::Some(__success) => __success,
                                        __dov::None => break '__dov_if false,
                                    }) > 0
                                }) => true,
                                () => false,
                            };
                            (__passes, text)
                        };
                        if !__passes {
                            break '__dov_rule __dov::Verdict::Refused;
                        }
                        if !(__view0.is(__dov::Kinds(128u8))
                            && (!__context.is_strict()
                                || __dov::has_only_keys(__view0, &["add"]))
                            && __view0
                                .find(&__dov::Key("add", 577004641u64, 4294967295u64))
                                .is_present())
                        {
                            if !__is_last {
                                break '__dov_rule __dov::Verdict::GivesUp {
                                    has_passed_if: true,
                                };
                            }
                            let __invalid = __dov::unfilled(
                                __dov::Some("add"),
                                &__dov::Demand(
                                    "an object",
                                    __dov::Contrast::Kind,
                                    __dov::Asks::Object(
                                        false,
                                        &[
                                            (
                                                &["add"],
                                                __dov::Presence::Required,
                                                __dov::Demand(
                                                    "str",
                                                    __dov::Contrast::Kind,
                                                    __dov::Asks::Kinds(__dov::Kinds(32u8)),
                                                ),
                                            ),
                                        ],
                                    ),
                                ),
                                __whole,
                                __context,
                            );
                            break '__dov_rule __dov::Verdict::from(__invalid);
                        }
                        __dov::Verdict::Wins
                    }
                    _ => __dov::Verdict::Undecided,
                },
            )
    }
    ///Says which rule wins in strict dispatch, or where the nearest ones fail. It runs no handler.
    #[must_use]
    pub fn explain_strict(&self, value: &::dov::Value) -> ::dov::Explanation {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        let __view0 = __dov::View::of(&value);
        let __whole = __view0;
        let __context = &__dov::Context::new(
            __dov::Strictness::Strict,
            __dov::Elements::All,
        );
        Self::__dov_dispatch_table_0_0()
            .explain(
                __whole,
                __dov::Strictness::Strict,
                &mut |__position, __is_last| match __position {
                    #[allow(deprecated)]
                    0usize => '__dov_rule: {
                        if !(__view0.is(__dov::Kinds(128u8))
                            && (!__context.is_strict()
                                || __dov::has_only_keys(__view0, &["add"]))
                            && __view0
                                .find(&__dov::Key("add", 577004641u64, 4294967295u64))
                                .is_present())
                        {
                            if !__is_last {
                                break '__dov_rule __dov::Verdict::GivesUp {
                                    has_passed_if: false,
                                };
                            }
                            let __invalid = __dov::unfilled(
                                __dov::Some("add"),
                                &__dov::Demand(
                                    "an object",
                                    __dov::Contrast::Kind,
                                    __dov::Asks::Object(
                                        false,
                                        &[
                                            (
                                                &["add"],
                                                __dov::Presence::Required,
                                                __dov::Demand(
                                                    "str",
                                                    __dov::Contrast::Kind,
                                                    __dov::Asks::Kinds(__dov::Kinds(32u8)),
                                                ),
                                            ),
                                        ],
                                    ),
                                ),
                                __whole,
                                __context,
                            );
                            break '__dov_rule __dov::Verdict::from(__invalid);
                        }
                        let __bound0 = match ({
                            let __noted = __dov::Noted::default();
                            let __site = __noted.site();
                            let __converted = (({
                                let __part1 = __view0
                                    .find(&__dov::Key("add", 577004641u64, 4294967295u64));
                                __site
                                    .at(&[__dov::Segment::Key("add")])
                                    .expect(
                                        <&::core::primitive::str as __dov::Scalar>::from_view(
                                            __part1,
                                        ),
                                        "str",
                                        __part1,
                                    )
                            }));
                            __noted
                                .result(__converted)
                                .map_err(|__misfit| __dov::invalid(
                                    __dov::Some("add"),
                                    __misfit,
                                ))
                        }) {
                            __dov::Ok(__value) => __value,
                            __dov::Err(__invalid) => {
                                break '__dov_rule __dov::Verdict::from(__invalid);
                            }
                        };
                        let (__passes, __bound0) = {
                            let (text,) = (__bound0,);
                            let __passes = match () {
                                () if ('__dov_if: {
                                    (match __dov::Fallible::into_success(text.parse::<u8>()) {
                                        __dov::Some(__success) => __success,
                                        __dov::None => break '__dov_if false,
                                    }) > 0
                                }) => true,
                                () => false,
                            };
                            (__passes, text)
                        };
                        if !__passes {
                            break '__dov_rule __dov::Verdict::Refused;
                        }
                        if !(__view0.is(__dov::Kinds(128u8))
                            && (!__context.is_strict()
                                || __dov::has_only_keys(__view0, &["add"]))
                            && __view0
                                .find(&__dov::Key("add", 577004641u64, 4294967295u64))
                                .is_present())
                        {
                            if !__is_last {
                                break '__dov_rule __dov::Verdict::GivesUp {
                                    has_passed_if: true,
                                };
                            }
                            let __invalid = __dov::unfilled(
                                __dov::Some("add"),
                                &__dov::Demand(
                                    "an object",
                                    __dov::Contrast::Kind,
                                    __dov::Asks::Object(
                                        false,
                                        &[
                                            (
                                                &["add"],
                                                __dov::Presence::Required,
                                                __dov::Demand(
                                                    "str",
                                                    __dov::Contrast::Kind,
                                                    __dov::Asks::Kinds(__dov::Kinds(32u8)),
                                                ),
                                            ),
                                        ],
                                    ),
                                ),
                                __whole,
                                __context,
                            );
                            break '__dov_rule __dov::Verdict::from(__invalid);
                        }
                        __dov::Verdict::Wins
                    }
                    _ => __dov::Verdict::Undecided,
                },
            )
    }
    /// A picture of the match tree.
    #[must_use]
    pub fn dispatch_tree() -> ::dov::MatchTree {
        Self::__dov_dispatch_table_0_0().tree()
    }
    #[doc(hidden)]
    fn __dov_dispatch_table_0_0() -> &'static ::dov::__private::MethodTable {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        {
            static __TABLE: ::std::sync::OnceLock<__dov::MethodTable> = ::std::sync::OnceLock::new();
            __TABLE
                .get_or_init(|| __dov::MethodTable::new(
                    const {
                        &[
                            (
                                "{\"add\": _}",
                                ::std::vec::Vec::new,
                                __dov::rule_options(
                                    __dov::Some("add"),
                                    ("", 0u32),
                                    0i32,
                                    __dov::Some("if text . parse :: < u8 > () ? > 0"),
                                    __dov::RuleTraits {
                                        is_linked: false,
                                        may_be_dead: false,
                                        can_be_invalid: true,
                                        tests_itself: false,
                                    },
                                ),
                            ),
                        ]
                    },
                    __dov::Elements::All,
                    __dov::Run::First,
                ))
        }
    }
}
