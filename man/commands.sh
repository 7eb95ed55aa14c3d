#!/bin/sh
# usage: man/commands.sh PANELTESTCTL
# Prints the section COMMANDS of paneltestctl(1) from the program's own --help.
set -eu

# A cross-compiled program does not run here, and the page then only points to --help.
commands=$("$1" --help 2>/dev/null) || exit 0

echo "$commands" | sed -n 's/^  \([a-z][a-z-]*\( [a-z][a-z-]*\)\?\)  *[A-Z].*/\1/p' |
	while read -r command; do
		# shellcheck disable=SC2086 # one word or two
		"$1" $command --help | sed 's/\\/\\e/g; s/-/\\-/g' | awk -v command="$command" '
			NR == 1 { print ".SS \"" command "\"\n\\fI" substr($0, 8) "\\fP\n.PP"; next }
			match($0, /^  (\\-., )?\\-\\-[^ ]+( [A-Z][^ ]*)?/) {
				help = substr($0, RLENGTH + 1)
				sub(/^ +/, "", help)
				print ".TP\n\\fB" substr($0, 3, RLENGTH - 2) "\\fP\n\\&" help
				next
			}
			NF { print "\\&" $0 }'
	done
