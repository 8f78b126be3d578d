# SPDX-License-Identifier: GPL-2.0-only

TEST_PROGRAMS += page-if-possible
SUITES += web

suite-web: $(PROGRAMS) page-if-possible ## the web page, in Chromium and Firefox
	$(run-python-suite) $(patsubst %,selftests/web/web_%.py,containers whole cipher install page)

.PHONY: bench-web web-screenshots

bench-web: web $(CLI) ## time the page in Chromium beside the native SSE2 back end
	$(need) test.web
	@selftests/lib/python selftests/web/bench.py

web-screenshots: web ## picture the page at two widths, into build/web/screenshots
	$(need) test.web
	@selftests/lib/python selftests/web/screenshots.py $(WEB)/screenshots
