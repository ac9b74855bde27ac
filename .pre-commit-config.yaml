# The quick checks of .ci/run, with the tools that `scripts/setup --dev` puts in .venv.
exclude: ^tests/releases/
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: Lint the Python
        entry: .venv/bin/ruff check --fix
        language: system
        types: [python]
      - id: ruff-format
        name: Format the Python
        entry: .venv/bin/ruff format
        language: system
        types: [python]
      - id: djlint
        name: Format and lint the templates
        entry: .venv/bin/djlint --reformat --lint
        language: system
        files: ^templates/.*\.html$
      - id: imports
        name: Check that imports point one way
        entry: .venv/bin/lint-imports
        language: system
        types: [python]
        pass_filenames: false
