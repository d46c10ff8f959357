# shellcheck shell=bash
# The set-up that the scripts share. It leaves standard input, standard output and the current
# folder alone, for they belong to the program that is run afterwards.

root=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd -P)
preset=${TONEBENCH_PRESET:-default}
build_dir=$root/build
[[ $preset == default || $preset == ci ]] || build_dir=$root/build/$preset
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)}

say() {
    printf '%s\n' "$*" >&2
}

die() {
    say "$*"
    exit 1
}

have() {
    command -v "$1" >/dev/null
}

# Prints the comment at the top of the running script.
usage() {
    sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"
}

# packages_of GROUP...: a build has the window too, where its preset does.
packages_of() {
    local groups=" $* "
    [[ $preset != @(default|ci|edit|debug) ]] || groups=${groups/ build / build window }
    awk -v groups="$groups" '
        /^\[/ { wanted = index(groups, " " substr($1, 2, length($1) - 2) " "); next }
        wanted && /^[a-z0-9]/ { print $1 }' "$root/scripts/packages.txt"
}

# Includes the names that a package provides, as later releases of Debian rename some.
installed_packages() {
    dpkg-query --show --showformat '${db:Status-Status} ${Package} ${Provides}\n' |
        sed -n 's/^installed //p' | tr -s ', ' '\n'
}

# install_packages GROUP...
install_packages() {
    if ! have apt-get || ! have dpkg-query; then
        [[ -f $build_dir/build.ninja ]] ||
            say "This system has no apt, so nothing is installed for you. If the build fails," \
                "install its equivalents of these Debian packages: $(packages_of "$@" | xargs)"
        return 0
    fi

    local missing sudo=()
    mapfile -t missing < <(packages_of "$@" | grep -vxFf <(installed_packages))
    ((${#missing[@]} > 0)) || return 0
    local by_hand="As root, run: apt-get update && apt-get install ${missing[*]}"
    if [[ $(id -u) != 0 ]]; then
        have sudo || die "Packages are missing, and there is no sudo. $by_hand"
        sudo=(sudo)
    fi

    say "Installing missing Debian packages${sudo[*]:+ through sudo}: ${missing[*]}"
    local apt=("${sudo[@]}" env DEBIAN_FRONTEND=noninteractive
        apt-get -qq -o DPkg::Lock::Timeout=120 -o Dpkg::Use-Pty=0)
    # One unreachable third-party source fails the update, yet Debian's own may have been read.
    "${apt[@]}" update </dev/null >&2 || say "apt-get update failed; trying the lists at hand."
    "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" </dev/null >/dev/null ||
        die "The packages could not be installed. $by_hand"
}

# Reads Ninja's output. Silent at first; then one live line on a terminal, or a line now and then.
show_progress() {
    local line next=$((SECONDS + 2)) shown=''
    while IFS= read -r line; do
        [[ $SECONDS -ge $next && $line =~ ^\[([0-9]+)/([0-9]+)\] ]] || continue
        line="Building Tonebench: step ${BASH_REMATCH[1]} of ${BASH_REMATCH[2]}"
        if [[ -t 2 ]]; then
            printf '\r\033[K%s' "$line" >&2
            shown=yes
        else
            say "$line"
            next=$((SECONDS + 30))
        fi
    done
    [[ -z $shown ]] || printf '\r\033[K' >&2
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
    local log=$build_dir/build.log
    if ! NINJA_STATUS='[%f/%t] ' "$@" </dev/null 2>&1 | tee "$log" | show_progress; then
        grep -v '^\[[0-9]*/[0-9]*\] ' "$log" >&2 || true
        die "The build failed. Its output is above, and in $log"
    fi
}

# configure ON|OFF: with or without the tests. Does nothing if the build is already set up so.
configure() {
    local cache=$build_dir/CMakeCache.txt stamp=$build_dir/configured-as wanted="$root $preset $1"
    if [[ -f $build_dir/build.ninja && -f $cache && -f $stamp && $(<"$stamp") == "$wanted" &&
        ! $cache -nt $stamp && ! $root/CMakePresets.json -nt $stamp ]]; then
        return 0
    fi
    local options=(-S "$root" --preset "$preset" "-DTONEBENCH_TESTS=$1")
    # CMake refuses a cache that was made in another folder or for another generator.
    if ! grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$cache" ||
        ! grep -qsxF "CMAKE_GENERATOR:INTERNAL=Ninja" "$cache"; then
        options+=(--fresh)
    fi
    rm -f "$stamp"
    quietly cmake "${options[@]}"
    printf '%s\n' "$wanted" >"$stamp"
}

# build ON|OFF [TARGET...]: with or without the tests; everything, if no target is named.
build() {
    local tests=$1
    shift
    mkdir -p "$build_dir"
    {
        # Two scripts at once take turns, as Ninja does not share its folder.
        if have flock && ! flock --nonblock 9; then
            say "Waiting for another build in $build_dir"
            flock 9
        fi
        configure "$tests"
        quietly cmake --build "$build_dir" --parallel "$jobs" --target "${@:-all}"
    } 9>"$build_dir/lock"
}
