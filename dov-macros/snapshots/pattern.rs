fn expansion() {
    {
        use ::dov::__private::{
            self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _,
            Unassumed as _,
        };
        __dov::checked(
            __dov::rebuild::node(
                "{\"tenant\": $, \"tags\": [str & $, ..], \"total\": total @ u64} & $",
                ::std::vec::Vec::from([
                    __dov::rebuild::equal_to(__dov::Expected(&(tenant)).to_json()),
                    __dov::rebuild::closure(
                        "| tag : & str | tag . is_ascii ()",
                        __dov::None,
                        move |__view0, __context, __site| {
                            (match (__site
                                .at(&[])
                                .expect(
                                    <&::core::primitive::str as __dov::Scalar>::from_view(
                                        __view0,
                                    ),
                                    "str",
                                    __view0,
                                ))
                            {
                                __dov::Some(__value) => {
                                    __dov::passes(__value, |tag: &str| tag.is_ascii())
                                }
                                __dov::None => false,
                            })
                        },
                    ),
                    __dov::rebuild::closure(
                        "if total > limit",
                        __dov::None,
                        move |__view0, __context, _| {
                            let __dov::Some(__bound0) = ((({
                                let __part1 = __view0
                                    .find(
                                        &__dov::Key("total", 37848886833012u64, 281474976710655u64),
                                    );
                                <::core::primitive::u64 as __dov::Scalar>::from_view(
                                    __part1,
                                )
                            }))) else { return false };
                            let (__passes, __bound0) = {
                                let (total,) = (__bound0,);
                                let __passes = match () {
                                    () if total > limit => true,
                                    () => false,
                                };
                                (__passes, total)
                            };
                            if !__passes {
                                return false;
                            }
                            true
                        },
                    ),
                ]),
            ),
        )
    }
}
