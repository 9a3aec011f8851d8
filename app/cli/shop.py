"""The shop commands."""

import typer

commands = typer.Typer()
