#!/usr/bin/env bash
# Uses pegvm as another project would, in a folder outside the checkout: consume.sh WAY SOURCE BUILD
set -euo pipefail

way=$1 source=$2 build=$3
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp -r "$source/tests/embedding/consumer" .
cp "$source/examples/run_precompiled.cpp" "$build/tests/readme_example.cpp" consumer
ln -s "$source/grammars" .
"$build/pegvm" compile grammars/calculator.json

expect() {
    local wanted=$1 got
    shift
    got=$("$@" 2>&1) || true
    [[ $got == "$wanted" ]] || { echo "$*: got \"$got\", expected \"$wanted\"" && exit 1; }
}

build_consumer() {
    cmake -S consumer -B out -G Ninja "$@" >/dev/null
    cmake --build out
    expect 42 out/run_precompiled calculator.pegc <<<'6 * 7'
    expect 0 grep -c -E 'boost|icu|libhs' <(ldd out/run_precompiled)
}

case $way in
absolute)
    cmake -S "$source" -B out -G Ninja -DPEGVM_BUILD_COMPILER=OFF -DCMAKE_INSTALL_PREFIX=/opt/p \
        -DCMAKE_INSTALL_LIBDIR=/opt/libraries >/dev/null
    expect '-I/opt/p/include -L/opt/libraries -lpegvm_vm' xargs < <(pkg-config --cflags --libs out/pegvm-vm.pc)
    ;;
install)
    cmake --install "$build" --prefix prefix >/dev/null
    build_consumer -DCMAKE_PREFIX_PATH="$scratch/prefix"
    expect 5 out/readme_compiler
    expect 5 out/readme_shared

    library=$(find prefix -name libpegvm.so)
    read -ra flags < <(PKG_CONFIG_PATH=$(dirname "$library")/pkgconfig pkg-config --cflags --libs pegvm)
    cc -std=c99 -Wall -Wextra -Wpedantic -Werror consumer/plain.c "${flags[@]}" -o plain
    digit='1 {"type":"digit","children":[{"type":"Text","raw":"7"}]}'
    LD_LIBRARY_PATH=$(dirname "$library") expect "$digit" ./plain
    cc -std=c99 -I"$source/tests/fixtures/0.1/include" consumer/plain.c "${flags[@]}" -o plain_of_0.1
    LD_LIBRARY_PATH=$(dirname "$library") expect "$digit" ./plain_of_0.1
    expect 2 grep -c -E 'SONAME +libpegvm(_vm)?\.so\.1$' <(objdump -p "$library" "${library%.so}_vm.so")
    read -ra flags < <(PKG_CONFIG_PATH=$(dirname "$library")/pkgconfig pkg-config --static --cflags --libs pegvm)
    # Not every distribution has ICU as an archive.
    if [[ $(cc -print-file-name=libicuuc.a) == /* ]]; then
        cc -static consumer/plain.c "${flags[@]}" -o plain_static
        expect "$digit" ./plain_static
    fi
    cmake -S consumer/shared -B out_shared -G Ninja -DCMAKE_PREFIX_PATH="$scratch/prefix" >/dev/null
    cmake --build out_shared
    expect "$digit" out_shared/plain
    expect 1 grep -c -F "$scratch/prefix/share/pegvm/grammars/lua.json" <(prefix/bin/pegvm check lua)
    expect 0 grep -c -P 'pegvm::(vm|compiler|scan)::|^\w+ \w (?!(\w+ )*pegvm)' \
        <(nm --dynamic --defined-only --demangle "$library" "${library%.so}_vm.so" | grep '^[0-9a-f]\{16\} ')

    parse=(python3 "$source/examples/parse.py" "$scratch/$library")
    expect "[['a', 'é']]" "${parse[@]}" grammars/csv.json <(echo a,é)
    expect '1:1: expected a value, found "?"' "${parse[@]}" grammars/json.json <(echo '?')
    ;;
package)
    cpack --config "$build/CPackConfig.cmake" -B . >/dev/null
    dpkg-deb --extract pegvm_*.deb root
    expect 42 root/usr/bin/pegvm run root/usr/share/pegvm/grammars/calculator.json <<<'6 * 7'
    expect 1 grep -c -F "$scratch/root/usr/share/pegvm/grammars/lua.json" <(root/usr/bin/pegvm check lua)
    expect 1 grep -c 'University of Cincinnati' root/usr/share/doc/pegvm/copyright
    expect 1 grep -c libicu <(dpkg-deb --field pegvm_*.deb Depends)
    ls root/usr/share/man/man1/pegvm.1*
    ;;
fetch)
    commit=$(git -C "$source" rev-parse HEAD) || { echo "skipped: this is not a git checkout" && exit 77; }
    build_consumer -DPEGVM_GIT_URL="file://$source" -DPEGVM_GIT_TAG="$commit"
    ;;
esac
