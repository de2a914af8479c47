# Names a command and the second at which it starts, and runs it.
step() {
    printf '\n== [%d s] %s\n' "$SECONDS" "$*" >&2
    "$@"
}
