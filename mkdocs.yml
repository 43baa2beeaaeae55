site_name: syncert
site_description: Machine-checked proofs of what a neural network's activity does
site_dir: build/site
use_directory_urls: false # so that the pages open from the disk too
strict: true

theme:
  name: material
  font: false # nothing is fetched from another host
  icon:
    logo: material/check-decagram
  palette:
    primary: blue grey
    accent: teal
  features: [content.code.copy, navigation.footer, navigation.tabs, search.highlight, toc.follow]
extra:
  generator: false
extra_css: [style.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

hooks: [tools/manual/hooks.py]
watch: [README.md, reports, syncert]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [tools/manual/docstrings.py]
            docstring_section_style: list
            docstring_options: { warn_missing_types: false, warn_unknown_params: false }
            filters: ["!^_"]
            heading_level: 3
            line_length: 90
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

markdown_extensions:
  - attr_list
  - pymdownx.highlight: { pygments_lang_class: true }
  - pymdownx.superfences
  - tables
  - toc: { permalink: true, toc_depth: 3 }

nav:
  - Start:
      - Overview: index.md
      - What is your question?: questions.md
      - Primer: primer.md
      - Glossary: glossary.md
      - Limits: limits.md
  - Tutorials:
      - A study on the worm: tutorial-worm.md
      - From a CSV to a CI gate: tutorial-ci.md
      - From FlyWire to a dose curve: tutorial-flywire.md
  - Guides:
      - Reading connectomes: reading.md
      - Error in the data: families.md
      - Sweeps: sweeps.md
      - Explanations and lesions: explain.md
      - Groups of cells: clusters.md
      - Simulation: simulation.md
      - Rhythms: rhythms.md
      - Certificates: certificates.md
      - Batches and CI: batch.md
      - The library: library.md
  - Other models:
      - Forms and activations: forms.md
      - Regions and published models: regions.md
      - Hindmarsh–Rose networks: hindmarsh-rose.md
      - Mean fields: mean-fields.md
      - The propofol field: propofol-field.md
      - Burst suppression: burst-suppression.md
  - Reference:
      - Command line: cli.md
      - Model file: model-file.md
      - File formats: formats.md
      - Reading in detail: reading-details.md
      - Python API: api.md
      - Bundled examples:
          - Examples: connectomes/README.md
          - The worm's data: connectomes/celegans/README.md
  - Theory:
      - Claims: claims.md
      - Theorems and proofs: theorems.md
      - Certificate specification: specification.md
  - Evidence:
      - Soundness: soundness.md
      - Benchmarks: benchmarks.md
      - The papers beside ours:
          - Sources: reports/README.md
          - Hou 2015: reports/hou.md
          - Haddad 2014: reports/haddad.md
          - Mean fields: reports/mean_fields.md
          - Columns, graphs and cortex: reports/published.md
          - A whole brain: reports/whole_brain.md
          - Jhou 2010: reports/jhou.md
          - Hutt and Longtin 2010: reports/hutt.md
          - Burst suppression: reports/burst_suppression.md
  - Development: development.md
