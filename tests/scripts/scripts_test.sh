#!/usr/bin/env bash
# Runs one case against a copy of the scripts in a tiny project, with stand-ins for apt and sudo.
set -euo pipefail
source_dir=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
project="$work/a project"
unset TONEBENCH_PRESET
export PATH="$work/stubs:$PATH"

# stub NAME BODY
stub() {
    printf '#!/bin/bash\n%s\n' "$2" >"$work/stubs/$1"
    chmod +x "$work/stubs/$1"
}

# attempt STATUS COMMAND...: leaves the two streams in the files out and err.
attempt() {
    local wanted=$1 status=0
    shift
    "$@" >out 2>err || status=$?
    [[ $status == "$wanted" ]] || { echo "status $status, not $wanted: $*" && cat out err && exit 1; }
}

# holds FILE TEXT
holds() {
    grep -qF -- "$2" "$1" || { echo "$1 lacks '$2':" && cat "$1" && exit 1; }
}

# lacks FILE TEXT
lacks() {
    ! grep -qF -- "$2" "$1" || { echo "$1 has '$2':" && cat "$1" && exit 1; }
}

mkdir -p "$project" "$work/stubs"
cp -r "$source_dir"/{scripts,.ci,CMakePresets.json,.clang-format,.clang-tidy} "$project"
cd "$work"
printf '%s\n' '[build]' present provided '[test]' for-tests '[lint]' for-lint \
    >"$project/scripts/packages.txt"
cat >"$project/CMakeLists.txt" <<'END'
cmake_minimum_required(VERSION 3.25)
project(Tiny C)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall)
add_library(part part.c)
add_custom_target(firmware)
add_custom_target(tonebench COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_SOURCE_DIR}/program bin/tonebench)
enable_testing()
foreach(name Quick.Longest LongRun.Plain Seeds/LongRun.Parameterized)
    add_test(NAME ${name} COMMAND true)
endforeach()
END
echo 'int part;' >"$project/part.c"
printf '#!/bin/sh\ncat "$@"\nexit 3\n' >"$project/program"
chmod +x "$project/program"
stub dpkg-query 'printf "%s\n" "installed present " "installed other provided (= 1), more" \
    "config-files for-tests "'
stub apt-get "echo \"\$*\" >>'$work/apt'; echo chatter"
stub sudo "echo \"\$*\" >>'$work/sudo'; exec \"\$@\""
stub id 'echo 0'
touch apt sudo

case $1 in
RunLeavesStreamsAndFolderToTheProgram)
    echo 'from a file' >'an image'
    attempt 3 "a project/scripts/run" 'an image' - <<<'from stdin'
    diff out <(printf 'from a file\nfrom stdin\n')
    diff apt /dev/null
    ;;
InstallsOnlyWhatIsMissing)
    attempt 0 "$project/scripts/test"
    holds err 'Installing missing Debian packages: for-tests'
    diff <(grep -o 'update$\|recommends .*' apt) <(printf 'update\nrecommends for-tests\n')
    diff sudo /dev/null
    ;;
InstallsQtOnlyForTheWindow)
    printf '%s\n' '[window]' for-window >>"$project/scripts/packages.txt"
    TONEBENCH_PRESET=headless attempt 3 "$project/scripts/run" /dev/null
    diff apt /dev/null
    attempt 3 "$project/scripts/run" /dev/null
    holds apt 'recommends for-window'
    ;;
InstallsThroughSudo)
    stub id 'echo 1000'
    attempt 0 "$project/scripts/test"
    holds err 'through sudo: for-tests'
    holds sudo 'recommends for-tests'
    ;;
FailedInstallNamesTheCommand)
    stub apt-get 'exit 100'
    attempt 1 "$project/scripts/test"
    holds err 'apt-get install for-tests'
    ;;
GoesOnWithoutApt)
    mkdir without-apt
    ln -s /usr/bin/* without-apt
    rm -f without-apt/{apt-get,dpkg-query}
    PATH=$work/without-apt attempt 0 "$project/scripts/build"
    holds err 'no apt'
    holds err 'present provided'
    ;;
FailedBuildShowsWhy)
    echo '#error the reason' >"$project/part.c"
    attempt 1 "$project/scripts/build"
    holds err 'the reason'
    diff out /dev/null
    ;;
SurvivesAMove)
    attempt 0 "$project/scripts/build"
    mv "$project" moved
    attempt 3 moved/scripts/run /dev/null
    ;;
LongSuitesRunOnRequest)
    attempt 0 "$project/scripts/test"
    holds out Quick.Longest
    lacks out LongRun
    attempt 0 "$project/scripts/test" --long
    holds out LongRun.Plain
    holds out LongRun.Parameterized
    ;;
WarningsAreErrorsInCiOnly)
    echo 'static int unused;' >"$project/part.c"
    attempt 1 "$project/.ci/run"
    holds err Werror
    attempt 0 "$project/scripts/test"
    ;;
LintFindsEachKindOfFault)
    hash clang-format clang-tidy shellcheck flake8 mypy || exit 77
    attempt 0 "$project/scripts/lint" "$project/part.c" "$project/program"
    echo 'int  same(int x) { return x == x; }' >"$project/part.c"
    echo 'cd nowhere' >"$project/bad.sh"
    printf 'import os\nnumber: int = "text"\n' >"$project/bad.py"
    attempt 1 "$project/scripts/lint"
    holds err 'Failed: clang-format shellcheck flake8 mypy clang-tidy'
    ;;
LintJudgesEachFileOfABatchAlone)
    hash clang-format clang-tidy || exit 77
    mkdir "$project/sim"
    echo 'enable_language(CXX)
add_library(twins sim/a.cpp sim/b.cpp)' >>"$project/CMakeLists.txt"
    # Together, the first one's macro would break the second.
    echo '#define B 1' >"$project/sim/a.cpp"
    echo 'int B;' >"$project/sim/b.cpp"
    attempt 0 "$project/scripts/lint" "$project/sim"
    echo 'int* pointer = 0;' >"$project/sim/b.cpp"
    attempt 1 "$project/scripts/lint" "$project/sim"
    holds out 'b.cpp:1:16: error: use nullptr'
    ;;
LintLooksIntoAUnityBuild)
    hash clang-format clang-tidy || exit 77
    mkdir "$project/sim"
    echo 'enable_language(CXX)
set(CMAKE_UNITY_BUILD ON)
add_library(batch sim/a.cpp sim/b.cpp)' >>"$project/CMakeLists.txt"
    echo 'int number;' >"$project/sim/a.cpp"
    echo 'int* pointer = 0;' >"$project/sim/b.cpp"
    attempt 1 "$project/scripts/lint" "$project/sim"
    holds out 'b.cpp:1:16: error: use nullptr'
    ;;
*)
    echo "no such case: $1" && exit 1
    ;;
esac
