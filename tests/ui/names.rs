use dov::pattern;

fn main() {
    pattern!([all_sane(1), nul, user, LIMIT, User, any_1, frobnicate(1)]);
    pattern!([None, True, 'a', Vec[int]]);
    pattern!(lambda x: x > 1);
    pattern!(1 or 2);
    pattern!([list(int), dict(str), contains, prefix, int(3)]);
    pattern!({name: 1});
}
