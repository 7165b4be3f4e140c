"""The command line. Each command imports what it needs only when it runs, so that `--help` answers at once."""

from ifc2tall.cli.signals import stoppable
from ifc2tall.cli.startup import configure_process

__all__ = ["main"]


def main() -> None:
    """Run the `ifc2tall` command with the arguments of this process, and exit with its code."""
    configure_process()
    with stoppable():
        from ifc2tall.cli.commands import run_command

        run_command()
