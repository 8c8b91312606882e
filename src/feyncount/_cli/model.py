"""`feyncount model`."""

import argparse

from feyncount._cli import arguments
from feyncount._display.views import as_text
from feyncount._model.model import wrap


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    parser.add_argument("model", help=arguments.MODEL_HELP)
    arguments.add_variants(parser)
    arguments.add_format(parser)


def run(args: argparse.Namespace) -> str:
    """Show what was read."""
    return as_text(wrap(arguments.theory_from(args)), args.format)
