"""Each module here has `run() -> Report`. See `python -m benchmarks --help`."""
