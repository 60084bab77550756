name: Documents

on:
  push:
    branches: [main, master]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  PYTHON_VERSION: "<python>"
  # With none, the pinned pandoc and typst render the documents.
  QUARTO_VERSION: "<quarto>"
  # Not reports/, so that only what this commit asks for is ever published.
  CACHED: |
    .snakemake/catchbook
    results
    data/raw

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 2 # a pull request's first parent is its base
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ env.PYTHON_VERSION }}
          cache: pip
          cache-dependency-path: envs/requirements.txt
      - uses: quarto-dev/quarto-actions/setup@v2
        if: env.QUARTO_VERSION != ''
        with:
          version: ${{ env.QUARTO_VERSION }}
      # Any earlier results will do: Catchbook keeps only those whose checksums still fit.
      - uses: actions/cache/restore@v5
        with:
          path: ${{ env.CACHED }}
          key: results-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: results-

      - name: Install the pinned software
        run: |
          python -m venv .venv
          .venv/bin/python -m pip install --quiet --requirement envs/requirements.txt

      - name: Build the base branch, with its own software
        if: github.event_name == 'pull_request'
        continue-on-error: true # the pull request may be what mends it
        run: |
          git worktree add --quiet --detach "$RUNNER_TEMP/base" HEAD^
          for cached in $CACHED; do
            if [ -e "$cached" ]; then cp --recursive --parents "$cached" "$RUNNER_TEMP/base"; fi
          done
          cd "$RUNNER_TEMP/base"
          software="$GITHUB_WORKSPACE/.venv"
          if ! diff --brief --recursive envs "$GITHUB_WORKSPACE/envs"; then
            software=.venv
            python -m venv "$software"
            "$software/bin/python" -m pip install --quiet --requirement envs/requirements.txt
          fi
          "$software/bin/catchbook" run
          touch "$RUNNER_TEMP/base-is-built"

      - name: Build the documents
        run: .venv/bin/catchbook run

      - name: Say what the pull request changes
        if: github.event_name == 'pull_request'
        run: |
          if [ -e "$RUNNER_TEMP/base-is-built" ]; then
            .venv/bin/catchbook compare "$RUNNER_TEMP/base" . | tee -a "$GITHUB_STEP_SUMMARY"
          else
            echo "The base branch did not build, so nothing was compared." >> "$GITHUB_STEP_SUMMARY"
          fi
        shell: bash # with pipefail

      # Pull requests start from their base branch's results, and so need to save none.
      - uses: actions/cache/save@v5
        if: ${{ !cancelled() && github.event_name != 'pull_request' }}
        with:
          path: ${{ env.CACHED }}
          key: results-${{ github.run_id }}-${{ github.run_attempt }}

      - name: Gather the documents
        run: |
          cp --recursive reports site
          rm --recursive --force site/templates
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site
          retention-days: 30

  publish:
    needs: build
    if: github.event_name != 'pull_request' && github.ref_name == github.event.repository.default_branch
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
