site_name: cvarsub
site_description: An executable textbook on maximizing the CVaR of a stochastic submodular function
copyright: Formulas are set in STIX Two Math, © The STIX Fonts Project Authors, under the SIL Open Font License 1.1.
site_url: !ENV [CVARSUB_URL, null]  # where it is published, for the links in the notebooks
docs_dir: chapters
use_directory_urls: false  # so that the built pages also open straight from the disk

theme:
  name: material
  font: false  # nothing comes from the network
  icon:
    logo: material/chart-bell-curve
  features: [navigation.footer, navigation.sections, content.code.copy]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: blue grey
      toggle: {icon: material/weather-night, name: Switch to dark}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: blue grey
      toggle: {icon: material/weather-sunny, name: Switch to light}

extra_css: [assets/book.css, assets/explorable.css, assets/valley.css, assets/print.css]
extra_javascript: [assets/explorable.js, assets/game.js]
extra:
  polyfills: [assets/iframe-worker.js]  # search from disk
hooks: [reference/cvarsub/book/hooks.py]
watch: [reference]

plugins:
  - search
  - offline
  - autorefs
  - mkdocstrings:
      handlers:
        python:
          paths: [reference]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_labels: false
            show_attribute_values: false
            filters: ["!^_"]
            merge_init_into_class: true
            members_order: source
            docstring_section_style: list

markdown_extensions:
  - admonition
  - attr_list
  - def_list
  - md_in_html
  - tables
  - toc: {permalink: true, toc_depth: 3}
  - pymdownx.details
  - pymdownx.highlight
  - pymdownx.snippets: {base_path: [chapters], check_paths: true}  # the parts of program.py
  - pymdownx.superfences
  - cvarsub.book.extension

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

not_in_nav: |
  slides/*.md

nav:
  - Start here: index.md
  - prerequisites.md
  - The method:
      - 01-mean.md
      - 02-risk.md
      - 03-submodularity.md
      - 04-cvar-breaks-it.md
      - 05-master.md
      - 06-cuts.md
      - 07-lifting.md
      - 08-rasc.md
  - Using it, and going further:
      - 09-your-own-problem.md
      - solve.md
      - 10-tail-cut.md
      - 11-branch-and-bound.md
      - 12-experiments.md
      - 13-anchors.md
      - 14-threshold.md
      - 15-which-method.md
  - The course:
      - exercises.md
      - projects.md
      - teaching.md
      - slides/index.md
      - The whole book, to print: print.md
  - Appendices:
      - a-search.md
      - b-entropic.md
      - c-weights.md
      - d-threshold-tree.md
      - e-measurements.md
      - f-one-probability.md
  - Look it up:
      - errata.md
      - symbols.md
      - paper-index.md
      - glossary.md
      - bibliography.md
  - Manual:
      - manual/laptops.md
      - manual/browser.md
      - manual/commands.md
      - manual/verify.md
      - manual/python.md
      - manual/files.md
      - manual/limits.md
      - manual/contributing.md
