#!/usr/bin/env bash
# Reports what the programs of a coverage build have run of vm/ and compiler/: coverage_report.sh BUILD
# It prints a summary by file, and writes that and the lines that never ran into the build's folder.
set -euo pipefail

build=$(realpath "$1")
cd "$(dirname "$0")/.."

llvm-profdata merge --output "$build/merged.profdata" "$build"/profiles/*.profraw
# A template or an inline function is only in the programs that use it, so all are read.
mapfile -t programs < <(find "$build" -name CMakeFiles -prune -o -type f -executable \
    -exec grep --quiet --binary-files=text __llvm_covmap {} \; -print)
llvm-cov export --format lcov --skip-functions --instr-profile "$build/merged.profdata" "${programs[0]}" \
    "${programs[@]/#/--object=}" vm compiler |
    awk -F '[:,]' -v root="$(pwd -P)/" -v listing="$build/never-run.txt" '
        function summarise(name, lines, missed) {
            printf "%-48s %6d %9d %6.1f%%\n", name, lines, missed, 100 * (lines - missed) / lines
        }
        BEGIN {
            printf "" >listing
            printf "%-48s %6s %9s %7s\n", "File", "Lines", "Never run", "Run"
        }
        $1 == "SF" {
            file = substr($0, length("SF:" root) + 1)
            for (count = 0; (getline text[count + 1] <file) > 0; ++count) {}
            close(file)
            lines = missed = 0
        }
        $1 == "DA" {
            ++lines
            if ($3 == 0) {
                ++missed
                print file ":" $2 ": " text[$2] >listing
            }
        }
        $1 == "end_of_record" && lines > 0 {
            summarise(file, lines, missed)
            all_lines += lines
            all_missed += missed
        }
        END { summarise("Total", all_lines, all_missed) }' |
    tee "$build/summary.txt"
echo "The lines that never ran are in $build/never-run.txt"
