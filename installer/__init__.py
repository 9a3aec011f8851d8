"""The offline bundle for Windows: `python -m installer.bundle` builds it."""
