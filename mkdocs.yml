site_name: varvote
site_description: Approval voting rules that choose how many win, and the axioms they satisfy
site_dir: build/site
copyright: The varvote authors. MIT licence.
use_directory_urls: false  # so that the built site also opens from a folder

theme:
  name: material
  font: false  # the site loads nothing from elsewhere
  palette:
    primary: teal
  features: [content.code.copy, navigation.sections]

nav:
  - Start: index.md
  - The table: report.html
  - Tutorials:
      - From an idea to a proved rule: tutorial-rule.md
      - From a poll to a page for a board: tutorial-poll.md
  - Results:
      - verdicts.md
      - large-elections.md
      - proofs.md
      - reports.md
      - catalogue.md
      - sizes.md
  - Your rule:
      - designing-a-rule.md
      - sandbox.md
      - testing.md
      - adding-an-axiom.md
  - Your ballots:
      - file-formats.md
      - auditing.md
      - solvers.md
  - Reference:
      - glossary.md
      - api.md
      - benchmarks.md
      - architecture.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

hooks: [scripts/site_hooks.py]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_section_style: list
            docstring_options:
              warn_missing_types: false
              warn_unknown_params: false  # the decorators take theirs as **options
            extensions: [scripts/fence_examples.py]
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false
