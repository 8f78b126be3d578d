# SPDX-License-Identifier: GPL-2.0-only

# These use the command's runner and harness, and the distribution's Selenium.
web-python = env B=$(B) LORENZ=$(CLI) PYTHONPATH=selftests/web:selftests/cli \
	$(firstword $(wildcard /usr/bin/python3) python3) -B

TEST_PROGRAMS += page-if-possible
SUITES += web

suite-web:
	$(run-suite) $(web-python) selftests/cli/run.py \
		web_containers web_whole web_cipher web_install web_page

.PHONY: bench-web web-screenshots

bench-web: web $(CLI) ## time the page in Chromium beside the native SSE2 back end
	$(need) test.web
	@$(web-python) selftests/web/bench.py

web-screenshots: web ## picture the page at two widths, into build/web/screenshots
	$(need) test.web
	@$(web-python) selftests/web/screenshots.py $(WEB)/screenshots
