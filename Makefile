BIN := .venv/bin
READY := .venv/.ready

.PHONY: install demo test lint bench wheel-check generated constraints clean

install: $(READY)

$(READY): pyproject.toml setup.py constraints.txt scripts/setup-env $(wildcard api/*.py)
	@scripts/setup-env
	@touch $@

demo: $(READY)
	@$(BIN)/isolume demo

test: $(READY)
	$(BIN)/pytest -n 2 --dist loadfile

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=build/links $(BIN)/lint-imports

bench: $(READY)
	$(BIN)/python -m benchmarks.speed $(OPTIONS)

wheel-check: $(READY)
	scripts/check-wheel

# The process list of pygeoapi-config.yml and the process reference, from the declarations.
generated: $(READY)
	$(BIN)/python scripts/generate.py

constraints:
	.tools/bin/uv pip compile --quiet --universal --all-extras --python-version 3.12 \
		--no-header --no-annotate pyproject.toml --output-file constraints.txt

clean:
	rm -rf .venv .tools build dist *.egg-info
