#!/usr/bin/env bash
# Assembles every machine's agent and chat program beside their sources, or else into the same
# places under the folder given. Needs pasmo, and ca65 and ld65 (cc65).
set -euo pipefail
source=$(dirname "$0")
target=${1:-$source}
object=$(mktemp)
trap 'rm "$object"' EXIT

# Takes the output's name, the source's, and options.
z80() {
    mkdir -p "$target/tvc/z80"
    pasmo -I "$source/tvc/z80" "${@:3}" "$source/tvc/z80/$2" "$target/tvc/z80/$1"
}
z80 line.bin line.asm
z80 first-9600.bin first.asm --equ DIVISOR=10
z80 first-19200.bin first.asm --equ DIVISOR=5
z80 agent.bin agent.asm
z80 chat-line.bin chat-line.asm
z80 chat.bin chat.asm

# Takes the machine's folder, the output's name, and the source's path.
commodore() {
    mkdir -p "$target/$1/6502"
    ca65 -I "$source/commodore/6502" -I "$source/$1/6502" -D "${1^^}" -o "$object" "$source/$3"
    ld65 -t none -o "$target/$1/6502/$2" "$object"
}
commodore plus4 first.bin plus4/6502/first.s
for machine in plus4 c64; do
    commodore $machine agent.bin commodore/6502/agent.s
    commodore $machine resident.bin commodore/6502/resident/main.s
    commodore $machine chat.bin commodore/6502/chat/main.s
done
