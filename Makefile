PYTHON ?= python3
BIN := .venv/bin
WITH_TOOLS := micromamba run --prefix "$(CURDIR)/.tools"

.PHONY: all setup tools data test test-slow test-long check check-workflows manual rehearse benchmark clean

all: .venv/.runtime
	$(BIN)/python -m snakemake --cores all

setup: .venv/.development

tools: .tools/.installed

data: .venv/.runtime
	$(BIN)/python data/retrieve.py

test: .venv/.development
	$(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder

test-slow: .venv/.development
	$(BIN)/python -m pytest -n 2 --dist loadfile -m "slow and not long"

test-long: .venv/.development
	$(BIN)/python -m pytest -n 2 -m long

check: .venv/.development manual
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	PATH="$$PWD/$(BIN):$$PATH" snakefmt --check Snakefile workflow
	$(BIN)/python -m snakemake --lint
	$(BIN)/python -m mypy
	$(BIN)/lint-imports --no-cache

manual: .venv/.development
	$(BIN)/python -m mkdocs build --quiet

check-workflows: .tools/.installed
	$(WITH_TOOLS) actionlint .github/workflows/documents.yml data/examples/repository/documents.yml

rehearse: .venv/.development .tools/.installed
	$(BIN)/python .ci/rehearse.py project
	$(BIN)/python .ci/rehearse.py upgrade
	$(WITH_TOOLS) $(BIN)/python .ci/rehearse.py own

benchmark: .venv/.development
	$(BIN)/python benchmarks/build.py --against eb73e2f default petrale-lengths
	$(BIN)/python benchmarks/build.py snakemake-alone without-extras resumed
	$(BIN)/python benchmarks/build.py example base-fits cod petrale loop
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/simulation.py
	$(BIN)/python benchmarks/catch_curve.py
	$(BIN)/python benchmarks/catch_at_age.py
	$(BIN)/python benchmarks/catch_at_length.py
	$(BIN)/python benchmarks/fleets.py
	$(BIN)/python benchmarks/synthesis.py
	$(BIN)/python benchmarks/state_space.py

clean:
	rm -rf results .snakemake
	find reports -mindepth 1 -maxdepth 1 ! -name templates -exec rm -rf {} +

.venv/.runtime: envs/requirements.txt pyproject.toml
	@$(PYTHON) envs/supported.py
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r envs/requirements.txt --editable .
	touch $@

.venv/.development: .venv/.runtime envs/requirements-dev.txt
	$(BIN)/python -m pip install --quiet -r envs/requirements-dev.txt
	touch $@

.tools/.installed: envs/tools.yaml
	micromamba create --quiet --yes --prefix "$(CURDIR)/.tools" --file envs/tools.yaml
	touch $@
