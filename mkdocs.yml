site_name: ifc2tall
site_description: Analysis of tall buildings straight from a BIM model
use_directory_urls: false  # so that the built pages open from a folder, without a server
exclude_docs: scripts/

theme:
  name: material
  font: false  # no web fonts: the site works offline
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., solver]
          options:
            docstring_style: google
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true

nav:
  - Overview: index.md
  - Tutorial: tutorial.md
  - How to:
      - Export a model: how-to/export.md
      - Write a job: how-to/write-a-job.md
      - Settle a doubt: how-to/settle-a-doubt.md
      - Edit the model as XML: how-to/edit-the-model.md
      - Check with OpenSees: how-to/check-with-opensees.md
      - Run many models: how-to/batch.md
      - Use it from Python: how-to/python.md
  - Reference:
      - Commands: commands.md
      - Job file: job.md
      - Loads and mass: loads.md
      - Design codes and checks: codes.md
      - IFC input: input.md
      - Materials: materials.md
      - IFC analysis models: analytical-models.md
      - XML model: model-xml.md
      - Report: report.md
      - Results: results.md
      - Axes and signs: axes-and-signs.md
      - The solver on its own: solver.md
      - Python API:
          - ifc2tall: api/ifc2tall.md
          - tallsolver: api/tallsolver.md
          - tallsolver.continuum: api/continuum.md
      - Glossary: glossary.md
  - Methods:
      - Idealization: idealization.md
      - What bears load: bearing-and-supports.md
      - Ground and supports: ground.md
      - Walls and cores: walls.md
      - Guesses: guesses.md
      - The audit: audit.md
      - Theory: theory.md
      - Continuum method: continuum.md
      - Member design: design.md
      - Validation: validation.md
      - Real exports: real-exports.md
      - Speed: speed.md
  - Development:
      - Architecture: architecture.md
