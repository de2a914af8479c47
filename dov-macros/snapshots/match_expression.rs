fn expansion() {
    {
        match () {
            () => {
                match (&(event),) {
                    (__argument0,) => {
                        use ::dov::__private::{
                            self as __dov, Choose as _, ExpectedInPlace as _,
                            SerializedExpected as _, Unassumed as _,
                        };
                        let (__view0, __origin0) = __dov::View::with_origin(__argument0);
                        let __whole = __view0;
                        let __context = &__dov::Context::new(
                            __dov::Strictness::Open,
                            __dov::Elements::All,
                        );
                        let mut __best = ::core::primitive::usize::MAX;
                        enum __DovCaptures0<T0, T1> {
                            Rule0(T0),
                            Rule1(T1),
                        }
                        let __captures0;
                        let __winner = {
                            let mut __slot0 = __dov::Slot::EMPTY;
                            let mut __slot1 = __dov::Slot::EMPTY;
                            let mut __slot2 = __dov::Slot::EMPTY;
                            let __winner = '__dov_select: loop {
                                let __from = __dov::rule_after(__best);
                                __best = 3usize;
                                ({
                                    let __part4 = __slot2
                                        .key(
                                            __view0,
                                            &__dov::Key(
                                                "action",
                                                9691573997822817u64,
                                                72057594037927935u64,
                                            ),
                                        );
                                    {
                                        if let __dov::Some(__found) = __part4.as_str() {
                                            match __found {
                                                "opened" => {
                                                    if ({
                                                        let __part3 = __slot0
                                                            .key(
                                                                __view0,
                                                                &__dov::Key(
                                                                    "number",
                                                                    9695928976766318u64,
                                                                    72057594037927935u64,
                                                                ),
                                                            );
                                                        <::core::primitive::u64 as __dov::Scalar>::from_view(
                                                            __part3,
                                                        )
                                                    })
                                                        .is_some()
                                                    {
                                                        if __from <= 0usize && 0usize < __best {
                                                            __best = 0usize;
                                                        }
                                                    }
                                                }
                                                "closed" => {
                                                    if __from <= 1usize && 1usize < __best {
                                                        __best = 1usize;
                                                    }
                                                }
                                                "merged" => {
                                                    if __from <= 1usize && 1usize < __best {
                                                        __best = 1usize;
                                                    }
                                                }
                                                _ => {}
                                            }
                                        }
                                    }
                                });
                                if 2usize < __best {
                                    if __view0.has_len_between(1usize, __dov::None) {
                                        if ({
                                            let __part5 = __slot1
                                                .element(__view0, __dov::Position::FromStart(0usize));
                                            <::core::primitive::u64 as __dov::Scalar>::from_view(
                                                __part5,
                                            )
                                        })
                                            .is_some()
                                        {
                                            if __from <= 2usize && 2usize < __best {
                                                __best = 2usize;
                                            }
                                        }
                                    }
                                }
                                break match __best {
                                    0usize => '__dov_rule: {
                                        let __dov::Some(__bound0) = ((({
                                            let __part1 = __slot0
                                                .key(
                                                    __view0,
                                                    &__dov::Key(
                                                        "number",
                                                        9695928976766318u64,
                                                        72057594037927935u64,
                                                    ),
                                                );
                                            <::core::primitive::u64 as __dov::Scalar>::from_view(
                                                __part1,
                                            )
                                        }))) else { continue '__dov_select };
                                        let (__passes, __bound0) = {
                                            let (n,) = (__bound0,);
                                            let __passes = match () {
                                                () if n > 10 => true,
                                                () => false,
                                            };
                                            (__passes, n)
                                        };
                                        if !__passes {
                                            continue '__dov_select;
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
                                    2usize => '__dov_rule: {
                                        let __dov::Some(__bound0) = ((({
                                            let __part2 = __slot1
                                                .element(__view0, __dov::Position::FromStart(0usize));
                                            <::core::primitive::u64 as __dov::Scalar>::from_view(
                                                __part2,
                                            )
                                        }))) else { continue '__dov_select };
                                        __captures0 = ::core::mem::ManuallyDrop::new(
                                            __dov::Some(__DovCaptures0::Rule1((__bound0,))),
                                        );
                                        2usize
                                    }
                                    3usize => {
                                        __captures0 = ::core::mem::ManuallyDrop::new(__dov::None);
                                        3usize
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
                            0usize => {
                                let __dov::Some(__DovCaptures0::Rule0((__bound0,))) = ::core::mem::ManuallyDrop::into_inner(
                                    __captures0,
                                ) else { ::core::unreachable!() };
                                let n = __bound0;
                                let _ = &n;
                                n
                            }
                            1usize => 1,
                            2usize => {
                                let __dov::Some(__DovCaptures0::Rule1((__bound0,))) = ::core::mem::ManuallyDrop::into_inner(
                                    __captures0,
                                ) else { ::core::unreachable!() };
                                let first = __bound0;
                                first
                            }
                            3usize => 0,
                            _ => ::core::unreachable!(),
                        }
                    }
                }
            }
        }
    }
}
