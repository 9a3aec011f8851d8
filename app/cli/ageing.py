"""The ageing commands."""

import typer

commands = typer.Typer()
