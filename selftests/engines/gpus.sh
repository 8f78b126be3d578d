#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: gpus.sh BUILD_DIR cuda|opencl
#
# Tests every GPU that the driver lists, whether or not it works.
. selftests/lib/ktap.sh

# A driver that fails as a whole counts too, as does a bad device of any kind.
read -r -d '' wanted <<'END'
import json, sys
for entry in json.load(sys.stdin)["devices"]:
    if entry["gpu"] or entry["verdict"] in ("unchecked", "wrong"):
        print(entry["engine"], entry["verdict"], entry["reason"])
END

if ! entries=$("$1/bin/lorenz" check --json --engine "$2" 2>/dev/null | python3 -c "$wanted"); then
	ktap_fail "lorenz check lists the devices"
elif [ -z "$entries" ]; then
	ktap_skip "a real GPU" "the $2 driver lists none"
else
	while read -r engine verdict reason; do
		check "$engine is right in every lane" same "$verdict${reason:+: $reason}" right
		ktap_nest "answers, on $engine" "$1/selftests/engines/answers" "$engine" \
			selftests/vectors.txt </dev/null
	done <<<"$entries"
fi
ktap_finish
