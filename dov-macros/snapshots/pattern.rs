fn expansion() {
    {
        use ::dov::__private::{self as __dov, SerializedExpected as _};
        __dov::checked(
            __dov::node::joined(
                __dov::Form::And,
                [
                    __dov::node::object(
                        [
                            __dov::Field::new(
                                "tenant",
                                false,
                                __dov::node::literal(__dov::Expected(&(tenant)).to_json()),
                            ),
                            __dov::Field::new(
                                "tags",
                                false,
                                __dov::node::array(
                                    [
                                        __dov::node::joined(
                                            __dov::Form::And,
                                            [
                                                __dov::node::leaf(__dov::Form::Type(__dov::TypeName(0u8))),
                                                __dov::node::closure(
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
                                            ],
                                        ),
                                    ],
                                    __dov::Some((1usize, __dov::node::leaf(__dov::Form::Any))),
                                ),
                            ),
                            __dov::Field::new(
                                "total",
                                false,
                                __dov::node::capture(
                                    "total",
                                    __dov::node::leaf(__dov::Form::Type(__dov::TypeName(11u8))),
                                ),
                            ),
                        ],
                        false,
                    ),
                    __dov::node::closure(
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
                ],
            ),
        )
    }
}
