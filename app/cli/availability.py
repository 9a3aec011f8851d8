"""The availability commands."""

import typer

commands = typer.Typer()
