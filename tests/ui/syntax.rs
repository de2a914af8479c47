use dov::pattern;

fn main() {
    pattern!();
    pattern!([1 2]);
    pattern!({"a" 1});
    pattern!({"a": 1, ..});
    pattern!({"a": ..});
    pattern!(1 || 2);
    pattern!(1..=);
    pattern!([3u8, b"a"]);
    pattern!([list[1, 2], dict[str], json(1, 2)]);
    pattern!(exact([1]));
    pattern!(prefix(1));
    pattern!([|a, b| a == b]);
    pattern!(is::u8);
    pattern!(is<u8>);
    pattern!(eq());
    pattern!(n @ u8 if let 1 = n);
    pattern!(#[inline] 1);
    pattern!({"a": n @ u8 if n > 3});
    pattern!(Value::Null);
    pattern!(1..MAX);
    pattern!(prefix(START));
    pattern!({KEY: 1});
}
