BIN := .venv/bin

.PHONY: setup demo sample test mutants lint try-wheel bench lock

setup:
	@bash scripts/setup.sh

demo: setup
	$(BIN)/fertreport demo --out demo

sample: demo
	cp demo/report.pdf reports/sample-report.pdf
	pdftoppm -f 2 -l 2 -r 80 -png -gray -singlefile demo/report.pdf reports/sample-page

test: setup
	@bash scripts/setup.sh test-tools
	$(BIN)/pytest --numprocesses 2 --dist loadfile

mutants: setup
	$(BIN)/python -m tests.mutants $(ONLY)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

try-wheel: setup
	bash scripts/try-wheel.sh

bench: setup
	@bash scripts/setup.sh test-tools
	$(BIN)/python -m benchmarks $(ONLY)

lock: setup
	$(BIN)/uv pip compile pyproject.toml --group dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock
