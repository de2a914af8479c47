fn expansion() {
    {
        use ::dov::__private::{self as __dov, SerializedExpected as _};
        __dov::checked(
            __dov::rebuild::node(
                "{\"tenant\": $, \"tags\": [str & $, ..], \"total\": total @ u64} & $",
                ::std::vec::Vec::from([
                    __dov::rebuild::literal(__dov::Expected(&(tenant)).to_json()),
                    __dov::rebuild::closure(
                        "| tag : & str | tag . is_ascii ()",
                        move |__view0, __context| {
                            (match <&::core::primitive::str as __dov::Scalar>::from_view(
                                __view0,
                            ) {
                                __dov::Some(__value) => {
                                    __dov::passes(__value, |tag: &str| tag.is_ascii())
                                }
                                __dov::None => false,
                            })
                        },
                    ),
                    __dov::rebuild::closure(
                        "if total > limit",
                        move |__view0, __context| {
                            let __dov::Some(__bound0) = (<::core::primitive::u64 as __dov::Scalar>::from_view(
                                __view0.get("total"),
                            )) else { return false };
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
