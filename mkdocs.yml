# The manual as a searchable site: `make manual` writes it to build/manual.
site_name: Catchbook
site_dir: build/manual
use_directory_urls: false  # so that it also opens from disk
strict: true
theme:
  name: readthedocs
  highlightjs: false  # it would come from the network
extra_css: [site.css]
hooks: [docs/site_pages.py]
exclude_docs: "*.py*"
validation:
  anchors: warn
  omitted_files: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_signature_annotations: true
            separate_signature: true
            members_order: source
            heading_level: 3
nav:
  - Overview: index.md
  - Start: [tutorial.md, data.md, importing.md, glossary.md]
  - Run: [workflow.md, python.md, repository.md]
  - Models: [length-sra.md, catch-at-length.md, catch-curve.md, catch-at-age.md, state-space.md, ss3.md]
  - Advice: [verdict.md, advice.md, ices-advice.md, documents.md]
  - Test a method: [closed-loop.md, simulation.md]
  - Look up: [settings.md, results.md, reference.md, benchmarks.md]
  - Contribute: [development.md, random-effects.md]
