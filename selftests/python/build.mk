# SPDX-License-Identifier: GPL-2.0-only

SUITES += python

# It uses the command's runner and harness, and the distribution's pip and numpy.
suite-python:
	$(run-suite) env B=$(B) PYTHONPATH=selftests/python OPENBLAS_NUM_THREADS=1 \
		$(firstword $(wildcard /usr/bin/python3) python3) -B selftests/cli/run.py \
		python_package python_calls python_gpus
