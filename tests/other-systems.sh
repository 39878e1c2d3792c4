#!/usr/bin/env bash
# Tries other systems from x86-64 Debian: type-checks all code for Windows and macOS, and runs the Windows
# program under Wine. It takes a quarter of an hour, and needs root if MinGW or Wine is missing.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
windows=x86_64-pc-windows-gnu
macos=aarch64-apple-darwin

if ! command -v x86_64-w64-mingw32-gcc >/dev/null || ! command -v wine >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        gcc-mingw-w64-x86-64 wine wine64
fi
rustup target add $windows $macos

# Nothing is linked for macOS, so its C code need not be compiled.
CC_aarch64_apple_darwin=true AR_aarch64_apple_darwin=true \
    cargo check --release --locked --all-targets --target $macos
cargo check --release --locked --all-targets --target $windows
cargo build --release --locked --bins --example faulty --target $windows

scratch=$(mktemp -d)
export WINEPREFIX=$scratch/wine WINEDEBUG=-all
trap 'wineserver --kill || true; rm -rf "$scratch"' EXIT
cp "${CARGO_TARGET_DIR:-target}/$windows/release/"{rendezvous,examples/faulty}.exe experiments/paper.toml "$scratch"
cd "$scratch"

# Rust's standard library takes its random numbers from a function that Wine 8 lacks.
x86_64-w64-mingw32-gcc -shared -o bcryptprimitives.dll -x c - -ladvapi32 <<'C'
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
    return SystemFunction036(buffer, (ULONG)length);
}
C

fail() {
    echo "failed: $*" >&2
    exit 1
}

rendezvous() {
    wine rendezvous.exe --quiet "$@" >/dev/null
}

assert_is_as_committed() {
    for file in summary.csv figures/fig5.png report.html; do
        cmp "$1/$file" "$checkout/results/paper/$file"
    done
    echo "$1: the committed bytes"
}

# Runs until some work is saved, and then sends a signal. Wine turns SIGINT into Ctrl-C.
interrupt() {
    local signal=$1 out=$2
    wine rendezvous.exe --quiet run paper.toml --threads 1 --out "$out" >/dev/null &
    until compgen -G "$out/state/work/*.work" >/dev/null; do
        kill -0 $! || fail "the run in $out saved nothing"
        sleep 0.1
    done
    kill -s "$signal" $!
    wait $!
}

rendezvous run paper.toml --out whole
assert_is_as_committed whole

status=0
rendezvous run paper.toml --threads 1 --out timed --max-time 2s || status=$?
[ $status = 3 ] || fail "a run that is out of time ends with status $status"
status=0
interrupt INT interrupted || status=$?
[ $status = 130 ] || fail "Ctrl-C ends a run with status $status"
if interrupt KILL killed; then fail "the run ended before it was killed"; fi
for out in timed interrupted killed; do
    rendezvous run paper.toml --out $out
    assert_is_as_committed $out
done

rendezvous run paper.toml --shard 0/2 --out first
rendezvous run paper.toml --shard 1/2 --out second
rendezvous merge first second --out merged
assert_is_as_committed merged

# This algorithm writes the file `stuck` and then never returns, so only a second Ctrl-C ends it.
printf '%s\n' 'trials = 1e9' 'grid = { algorithm = "faulty", n = 5, d = 75 }' >endless.toml
FLAW=endless wine faulty.exe --quiet run endless.toml --threads 1 --out endless &
until [ -e stuck ]; do
    kill -0 $! || fail "the endless algorithm has ended"
    sleep 0.1
done
for _ in 1 2; do
    kill -s INT $!
    sleep 1
done
timeout 30 tail --pid=$! -f /dev/null || fail "a second Ctrl-C does not end a run"

rendezvous init algorithm zigzag --path "Z:$checkout"
grep -F "path = \"Z:$checkout\"" zigzag/Cargo.toml || fail "a checkout gets a path that Cargo does not take"
echo "All passed."
