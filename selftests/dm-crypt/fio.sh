# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# A deep queue of verified writes, and a helper to take them.

# shellcheck source=selftests/dm-crypt/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# Each pass writes other data, so that a lost write cannot pass for the last.
verify() {
	fio --name=verify --filename="$MAPPED" --size="${FIO_SIZE:-1m}" \
		--bs="${FIO_BLOCK:-4k}" --rw=randwrite --ioengine=libaio --direct=1 \
		--iodepth="${FIO_DEPTH:-32}" --iodepth_batch_submit=32 \
		--randrepeat=0 --verify=crc32c --verify_fatal=1 --verify_state_save=0 \
		--thread --minimal >/dev/null
}

# under_fio COMMAND...
under_fio() {
	local fio

	rm -f enough
	until [ -e enough ]; do verify; done &
	fio=$!
	"$@"
	touch enough
	wait "$fio"
}

# Returns once the helper has completed a job.
start_helper() {
	local before

	before=$(counter offloaded_batches)
	lorenzd --engine cpu --threads 1 --threshold 1 --jobs 2 --job-size 131072 &
	helper=$!
	echo "$helper" >helper.pid
	wait_until exceeds offloaded_batches "$before"
}

kill_helper() {
	kill -KILL "$helper"
	rm helper.pid
	wait "$helper" || true
}
