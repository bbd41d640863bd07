"""The Python library. `public/keelroom` is installed as the top-level package `keelroom`: see pyproject.toml."""
