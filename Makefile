PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmark catalogues

demo: .venv/installed
	$(BIN)/railcst demo

test: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadgroup

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed-dev
	$(BIN)/python -m tests.benchmark

catalogues: .venv/installed
	$(BIN)/pybabel -q extract -F locales/babel.cfg -c Translators: --strip-comments \
		--add-location=file --project=railcst --version=1 --msgid-bugs-address=none \
		--header-comment='# The sentences of the documents. See docs/translating.md.' \
		-o locales/messages.pot templates
	for po in locales/*.po; do \
		$(BIN)/pybabel -q update -i locales/messages.pot -o $$po -l $$(basename $$po .po) \
			--ignore-obsolete --ignore-pot-creation-date --previous || exit 1; \
	done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/installed
