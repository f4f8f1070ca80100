#!/usr/bin/env bash
# Remakes docs/screen.svg: runs two copies of vonal in tmux, joined by a pty, and draws one of them.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo build --quiet --bins --examples
built="$PWD/target/debug"
scratch=$(mktemp -d)
mux() { tmux -u -S "$scratch/tmux" "$@"; }
trap 'mux kill-server; rm -r "$scratch"' EXIT

see() {
    for _ in {1..200}; do
        mux capture-pane -pt "$1" | grep -qF "$2" && return
        sleep 0.05
    done
    echo "never saw: $2" >&2
    exit 1
}
start() {
    mux new-session -ds "$1" -x 80 -y 24 -c "$scratch" \
        env -u NO_COLOR COLORTERM=truecolor VONAL_HOME="$scratch" "$built/vonal" -p tvc --theme rs-demo-3 --port "$2"
    see "$1" vétel
}
say() {
    local who=$1
    shift
    for line in "$@"; do mux send-keys -lt "$who" "$line" \; send-keys -t "$who" Enter; done
}

start here pty:line
start there line
say here 'Szervusz! Átjönnek az ékezetek?' 'Then send me the listing, please.'
say there 'Hibátlanul: árvíztűrő tükörfúrógép.' '┌──────────────┐' '│ Here it is!  │' '└──────────────┘' \
    '  10 FOR I=1 TO 3' '  20 PRINT "JÓ ESTÉT!"' '  30 NEXT I'
see here '30 NEXT I'
mux capture-pane -epNt here | "$built/examples/screen-to-svg" > docs/screen.svg
