#!/usr/bin/env bash
# Assembles the loader into the folder given, or else beside its source. Needs ca65 and ld65 (cc65).
set -euo pipefail
source=$(dirname "$0")
target=${1:-$source}
object=$(mktemp)
trap 'rm "$object"' EXIT

assemble() {
    ca65 -o "$object" "$source/$2" "${@:3}"
    ld65 -t none -o "$target/$1" "$object"
}
assemble plus4-first.bin plus4-first.s
assemble plus4-agent.bin agent.s -D PLUS4
assemble c64-agent.bin agent.s
assemble c64-9600.bin c64-fast.s -D BAUD=9600
assemble c64-19200.bin c64-fast.s -D BAUD=19200
