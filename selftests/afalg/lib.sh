# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Which drivers AF_ALG gives. Distributions backport its refusal of asynchronous
# ones, so the kernel's version does not tell.

# shellcheck source=selftests/guest/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../guest/lib.sh"

# The module must be loaded for this probe.
probe_async() {
	unbound=''
	if ! kcapi-enc -q -c lorenz16-batch -e --keyfd 3 3<"$REFERENCE/key" \
		<"$REFERENCE/key" &>/dev/null; then
		unbound=-batch
	fi
}

bindable_drivers_of() {
	drivers_of "$1" | grep -vx -e "$1$unbound"
}
