PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: replicate quick test lint docs benchmark reference setup lock

replicate: $(READY)
	$(BIN)/covdyn replicate $(ARGS)

quick: $(READY)
	$(BIN)/covdyn replicate --quick $(ARGS)

test: $(READY)
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	MESONPY_EDITABLE_SKIP="$$(echo "$$PWD"/build/cp*)" PYTHONPATH=src $(BIN)/lint-imports

# Any warning, such as a broken link or a malformed docstring, fails the build.
docs: $(READY)
	rm -rf build/site
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs \
		--doctree-dir build/doctrees . build/site
	@echo "Open build/site/index.html"

benchmark: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)

reference: $(READY)
	$(BIN)/python tools/update_reference.py

setup: $(READY)

# A changed .pyx needs no step here: the editable install recompiles it on import.
$(READY): requirements.txt pyproject.toml tools/make_environment.py
	$(PYTHON) tools/make_environment.py
	@touch $@

lock:
	$(BIN)/uv pip compile pyproject.toml --group build --group dev --group docs --universal --quiet \
		--python-version 3.11 --generate-hashes --no-annotate \
		--custom-compile-command "make lock" -o requirements.txt
