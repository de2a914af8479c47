use dov::pattern;

fn main() {
    pattern!({"a": 1, "a": 2, "b": 5..5, "c": 9..1});
    pattern!([n @ int, n @ str, !m @ 1, any_a @ 1]);
    pattern!(n @ int | str);
    pattern!([.., 1, ..]);
    pattern!([18446744073709551616, 1e999]);
    pattern!([cidr("10.0.0.1/8"), cidr("10.0.0.0/33"), cidr("x"), glob("\\a")]);
    pattern!([int & str, !_, dict[int, _]]);
    pattern!(list[absent]);
    pattern!({"from"?: any_a, "to": !any_a});
}
