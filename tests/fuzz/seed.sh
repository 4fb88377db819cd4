#!/usr/bin/env bash
# Adds starting cases for a fuzz target to a folder: seed.sh TARGET FOLDER
set -euo pipefail
shopt -s nullglob

target=$1 corpus=$2
here=$(dirname "$0")
mkdir -p "$corpus"
cp "$here/corpus/$target"/* "$corpus"

if [[ $target == grammar ]]; then
    cp "$here"/../../bench/pest/*.pest "$here"/../views/*.{ohm,parsuna,pest} "$corpus"
fi

for grammar in {"$here"/../../grammars,"$here"/seeds}/*.{json,ohm,parsuna,peg,pest}; do
    name=$(basename "$grammar")
    samples=("$(dirname "$grammar")/samples/${name%.*}".*)
    case $target in
    grammar) cp "$grammar" "$corpus/$name" ;;
    matcher) { cat "$grammar" && printf '\0' && head -c 500 /dev/null "${samples[@]}" --quiet; } >"$corpus/$name" ;;
    regex)
        count=0
        while IFS= read -r terminal; do
            count=$((count + 1))
            printf '%s\0%s\0"ab\\n" 12.5e3 é' "${terminal%/*}" "${terminal##*/}" >"$corpus/$name-$count"
        done < <(grep -oP '"/\K([^"\\]|\\.)+?/[dgimsuy]*(?=")' "$grammar" | sed -E 's/\\(["\\])/\1/g')
        ;;
    esac
done
