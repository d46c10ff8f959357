# shellcheck shell=bash
# Completion for tonebench. It asks the program, and so never falls behind it.

# _tonebench_rows HEADING COMMAND...: the first word of each row under a heading of the output.
_tonebench_rows() {
    local heading=$1
    shift
    "$@" 2>/dev/null | awk -v heading="$heading" '
        /^[^ ]/ { wanted = index($0, heading) == 1 }
        wanted && /^  [^ ]/ { print $1 }'
}

_tonebench() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices=''
    if [[ $word == -* ]]; then
        local chosen=("$command")
        ((COMP_CWORD > 1)) || chosen=()
        choices=$("$program" "${chosen[@]}" --help 2>/dev/null | grep -E '^  -' |
            grep -oE '^ *(-[a-z],)?--[a-z-]+' | grep -oE -- '--[a-z-]+')
    elif ((COMP_CWORD == 1)); then
        choices=$(_tonebench_rows Subcommands "$program" --help)
    else
        case $previous in
        --board | list | new) choices=$(_tonebench_rows Boards "$program" list) ;;
        --engine) choices='interpreter translator' ;;
        run)
            choices=$(_tonebench_rows Bundled "$program" list)
            compopt -o filenames 2>/dev/null
            mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word" ; compgen -f -- "$word")
            return
            ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _tonebench tonebench
