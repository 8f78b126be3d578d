#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh BUILD_DIR MODEL_VECTORS. The core's tests, as one suite.
. selftests/lib/ktap.sh

bin=$1/selftests/core
ktap_nest vectors "$bin/vectors" selftests/vectors.txt "$2"
ktap_nest softfloat "$bin/softfloat"
ktap_nest lanes "$bin/lanes"
ktap_nest library "$bin/library" selftests/vectors.txt
ktap_finish
