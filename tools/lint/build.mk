# SPDX-License-Identifier: GPL-2.0-only

.PHONY: lint format

lint: ## run the formatters' checks, the linters and sparse (FILES="...")
	$(need) build test module lint
	@rm -rf $(B)/lint/results
	@tools/scripts/run-suite $(B)/lint/results/lint.ktap tools/lint/lint $(FILES)
	@tools/scripts/tally $(B)/lint/results/lint.ktap

format: ## reformat the C sources (FILES="...")
	clang-format -i $(if $(FILES),$(filter %.c %.h %.cu %.cl,$(FILES)),$$(git ls-files "*.[ch]" "*.c[ul]")) </dev/null
