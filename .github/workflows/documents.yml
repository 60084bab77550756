name: Documents

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: envs/requirements*.txt
      - uses: quarto-dev/quarto-actions/setup@v2
        with:
          version: 1.9.38
      - run: make setup
      - name: Retrieve every published file, since the tests download none
        run: make data
      # By name, so that no stand-in is ever published. The index lists the configured `stocks`.
      - name: Regenerate the documents
        run: >-
          .venv/bin/snakemake hake jack-mackerel yellowfin hake-age pollock all --cores all
          --config renderer=quarto "stocks=[hake,jack-mackerel,yellowfin,hake-age,pollock]"
      - name: Check and test, which also builds the manual
        run: make check test
        env:
          CATCHBOOK_REQUIRE_DATA: "1"
      - name: Gather the site
        run: |
          cp --recursive reports site
          rm --recursive site/templates
          cp --recursive build/manual site/manual
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site

  publish:
    needs: build
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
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
