fn expansion() {
    {
        match () {
            () => {
                match (&(event),) {
                    (__argument0,) => {
                        use ::dov::__private::{
                            self as __dov, Choose as _, SerializedExpected as _,
                            Unassumed as _,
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
                        let mut __captures0;
                        let __winner = {
                            let mut __slot0 = __dov::Slot::EMPTY;
                            let mut __slot1 = __dov::Slot::EMPTY;
                            let mut __slot2 = __dov::Slot::EMPTY;
                            let __winner = '__dov_select: loop {
                                __captures0 = ::core::mem::ManuallyDrop::new(__dov::None);
                                let __from = __dov::rule_after(__best);
                                __best = 3usize;
                                ({
                                    let __part3 = __slot2.key(__view0, "action");
                                    {
                                        if let __dov::Some(__found) = __part3.as_str() {
                                            match __found {
                                                "opened" => {
                                                    if __slot0
                                                        .key(__view0, "number")
                                                        .is_between(
                                                            604462909807314587385856u128,
                                                            925288682737271109091327u128,
                                                        )
                                                    {
                                                        if __slot0.key(__view0, "number").is(__dov::Kinds(8u8)) {
                                                            if __from <= 0usize && 0usize < __best {
                                                                __best = 0usize;
                                                            }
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
                                    if __slot1
                                        .element(__view0, __dov::Position::FromStart(0usize))
                                        .is_between(
                                            604462909807314587385856u128,
                                            925288682737271109091327u128,
                                        )
                                    {
                                        if __view0.has_min_len(1usize) {
                                            if __slot1
                                                .element(__view0, __dov::Position::FromStart(0usize))
                                                .is(__dov::Kinds(8u8))
                                            {
                                                if __from <= 2usize && 2usize < __best {
                                                    __best = 2usize;
                                                }
                                            }
                                        }
                                    }
                                }
                                match __best {
                                    0usize => '__dov_rule: {
                                        let __dov::Some(__bound0) = (({
                                            let __part1 = __slot0.key(__view0, "number");
                                            <::core::primitive::u64 as __dov::Scalar>::from_view(
                                                __part1,
                                            )
                                        })) else { break '__dov_rule };
                                        let (__passes, __bound0) = {
                                            let (n,) = (__bound0,);
                                            let __passes = match () {
                                                () if n > 10 => true,
                                                () => false,
                                            };
                                            (__passes, n)
                                        };
                                        if !__passes {
                                            break '__dov_rule;
                                        }
                                        __captures0 = ::core::mem::ManuallyDrop::new(
                                            __dov::Some(__DovCaptures0::Rule0((__bound0,))),
                                        );
                                        break '__dov_select 0usize;
                                    }
                                    1usize => {
                                        break '__dov_select 1usize;
                                    }
                                    2usize => '__dov_rule: {
                                        let __dov::Some(__bound0) = (({
                                            let __part2 = __slot1
                                                .element(__view0, __dov::Position::FromStart(0usize));
                                            <::core::primitive::u64 as __dov::Scalar>::from_view(
                                                __part2,
                                            )
                                        })) else { break '__dov_rule };
                                        __captures0 = ::core::mem::ManuallyDrop::new(
                                            __dov::Some(__DovCaptures0::Rule1((__bound0,))),
                                        );
                                        break '__dov_select 2usize;
                                    }
                                    3usize => {
                                        break '__dov_select 3usize;
                                    }
                                    _ => break '__dov_select ::core::primitive::usize::MAX,
                                }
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
