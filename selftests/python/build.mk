# SPDX-License-Identifier: GPL-2.0-only

SUITES += python

suite-python: cuda-standin ## the Python package
	$(run-python-suite) $(patsubst %,selftests/python/python_%.py,package calls gpus)
