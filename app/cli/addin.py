"""The addin commands."""

import typer

commands = typer.Typer()
