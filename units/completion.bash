# Bash completion for paneltestctl and paneltestd. It asks their --help, so it knows every command.

# usage: _paneltest_commands PROGRAM: a command, of one word or two, on each line.
_paneltest_commands() {
	"$1" --help 2>/dev/null | sed -n 's/^  \([a-z][a-z-]*\( [a-z][a-z-]*\)\?\)  *[A-Z].*/\1/p'
}

_paneltest_offer() {
	mapfile -t COMPREPLY < <(compgen "$@" -- "${COMP_WORDS[COMP_CWORD]}")
}

# usage: _paneltest_arguments PROGRAM [COMMAND]...
_paneltest_arguments() {
	local previous=${COMP_WORDS[COMP_CWORD - 1]} line options=--help takes=
	local form='^  ((-[a-zA-Z]), )?(--[a-z-]+)( ([A-Z][^ ]*))?'

	while IFS= read -r line; do
		[[ $line =~ $form ]] || continue
		options+=" ${BASH_REMATCH[3]}"
		if [[ $previous == "${BASH_REMATCH[2]}" || $previous == "${BASH_REMATCH[3]}" ]]; then
			takes=${BASH_REMATCH[5]}
		fi
	done < <("$@" --help 2>/dev/null)

	if [[ $takes == DIR ]]; then
		compopt -o filenames 2>/dev/null
		_paneltest_offer -d
	elif [[ -z $takes && ${COMP_WORDS[COMP_CWORD]} == -* ]]; then
		_paneltest_offer -W "$options"
	elif [[ -z $takes || $takes =~ FILE|PATH|OUT ]]; then
		compopt -o filenames 2>/dev/null
		_paneltest_offer -f
	fi
}

_paneltestctl() {
	local commands seconds first=${COMP_WORDS[1]}

	COMPREPLY=()
	commands=$(_paneltest_commands "$1")
	seconds=$(awk -v first="$first" '$1 == first && $2 { print $2 }' <<<"$commands")
	if ((COMP_CWORD == 1)); then
		_paneltest_offer -W "$(cut -d ' ' -f 1 <<<"$commands" | uniq) --help --version"
	elif ((COMP_CWORD == 2)) && [[ $seconds && ${COMP_WORDS[2]} != -* ]]; then
		_paneltest_offer -W "$seconds"
	elif grep -qxF -- "$first ${COMP_WORDS[2]}" <<<"$commands"; then
		_paneltest_arguments "$1" "$first" "${COMP_WORDS[2]}"
	elif grep -qxF -- "$first" <<<"$commands"; then
		_paneltest_arguments "$1" "$first"
	fi
}

_paneltestd() {
	COMPREPLY=()
	_paneltest_arguments "$1"
}

complete -F _paneltestctl paneltestctl
complete -F _paneltestd paneltestd
