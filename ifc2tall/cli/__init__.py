"""The command line. Each command imports what it needs only when it runs, so that `--help` answers at once."""

from ifc2tall.cli.signals import stoppable
from ifc2tall.cli.startup import whole_process

__all__ = ["main"]


def main() -> None:
    with whole_process(), stoppable():
        from ifc2tall.cli.commands import run_command

        run_command()
