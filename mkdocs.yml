site_name: filo2x
site_description: Learn, check and run FILO2ˣ, a parallel heuristic for the capacitated vehicle routing problem
site_dir: build/site
copyright: An independent implementation, under the MIT licence.

# An entry with a * stands for all the pages that it matches.
nav:
  - Home: index.md
  - Course:
      - course.md
      - tutorials/*.md
      - puzzles.md
      - in-the-browser.md
  - Playground: playground.md
  - Solve: solve.md
  - Paper to code:
      - algorithm.md
      - extended.md
  - How to:
      - Solve your own data: your-data.md
      - Make a run repeat: repeating.md
      - Verify a backend: verifying.md
      - Write your own rules: plugins.md
      - Gallery of rules: gallery.md
      - Run a benchmark: bench.md
      - Benchmark on a cluster: cluster.md
  - Look-up:
      - solving.md
      - commands.md
      - formats.md
      - fleets.md
      - windows.md
      - recordings.md
      - widgets.md
      - Stepping: stepping.md
      - limits.md
      - Platforms: platforms.md
      - performance.md
      - glossary.md
      - Python API:
          - Overview: api.md
          - api/*.md
  - Teaching:
      - teaching.md
      - assignments.md
      - grading.md
      - Briefs:
          - tutorials/assignments/*/README.md
  - About:
      - citing.md
      - contributing.md

theme:
  name: material
  font: false  # web fonts would load from elsewhere
  favicon: images/icon.svg
  logo: images/icon.svg
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: custom
      accent: custom
      toggle: { icon: material/weather-night, name: Switch to the dark theme }
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: custom
      accent: custom
      toggle: { icon: material/weather-sunny, name: Switch to the light theme }
  features:
    - content.code.copy
    - navigation.footer
    - navigation.tabs
    - search.highlight
    - toc.integrate

extra:
  generator: false
extra_css:
  - assets/players/widgets.css
  - assets/site.css
  - assets/live/live.css
  - assets/live/plan.css
extra_javascript:
  - { path: assets/site.js, type: module }

markdown_extensions:
  - md_in_html
  - pymdownx.arithmatex: { generic: true, inline_syntax: [dollar], block_syntax: [dollar] }
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 2
      slugify: !!python/name:markdown.extensions.toc.slugify_unicode

plugins:
  - search:
      separator: '[\s\-_.,:!=\[\]()"/]+'
  - mkdocstrings:
      enable_inventory: false
      handlers:
        python:
          paths: [., reference]
          options:
            docstring_section_style: list
            extensions: [site_tools/input_options.py]
            filters: ["!^_"]
            line_length: 80
            members_order: source
            merge_init_into_class: true
            preload_modules: [filo2x_reference]
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true

hooks:
  - site_tools/hooks.py
watch: [tutorials]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: /source/
