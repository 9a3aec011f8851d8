"""`python -m readiness`, for a PC where the `readiness` command is not on the path."""

from .cli import main

if __name__ == "__main__":
    main()
