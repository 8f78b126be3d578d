# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Bash completion for lorenz(1). Where it offers nothing, and the word can be a
# file's name, readline completes that, with its own quoting.

_lorenz() {
	local current=$2 previous=$3 command='' words='' word
	local valued='-c|-o|--@(cipher|output|*-file|engine|threads|iv|key-len)'
	local -i i

	# Bash splits --option=value into three words.
	if [[ $previous == = ]]; then
		previous=${COMP_WORDS[COMP_CWORD - 2]}
	fi
	for ((i = 1; i < COMP_CWORD; i++)); do
		word=${COMP_WORDS[i]}
		if [[ $word != @(-*|=) && ${COMP_WORDS[i - 1]} != @($valued|=) ]]; then
			command=$word
			break
		fi
	done

	case $previous in
	-c | --cipher) words='lorenz plorenz lorenz16 plorenz16' ;;
	--engine) words='auto cpu cuda opencl kernel' ;;
	--threads | --iv | --key-len) ;;
	-o | --output | --*-file) compopt -o default ;;
	*)
		case $command,$current in
		,-*) words='--help --version' ;;
		,*) words='encrypt decrypt rekey keygen info status check' ;;
		encrypt,-* | decrypt,-*)
			words='--cipher --output --force --key-file --password-file
				--engine --threads --quiet --armor --raw --iv --key-len --help'
			;;
		rekey,-*)
			words='--cipher --output --force --key-file --password-file
				--new-key-file --new-password-file --engine --threads
				--quiet --armor --help'
			;;
		keygen,*) words='--output --force --help' ;;
		check,*) words='--engine --json --help' ;;
		info,-* | status,-*) words='--help' ;;
		encrypt,* | decrypt,* | rekey,* | info,*) compopt -o default ;;
		esac
		;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -F _lorenz lorenz
