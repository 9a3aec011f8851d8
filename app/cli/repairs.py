"""The repairs commands."""

import typer

commands = typer.Typer()
