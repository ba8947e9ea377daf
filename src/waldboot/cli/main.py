"""The `waldboot` command. Whatever a user can put right ends in one line and a non-zero status."""

import io
import sys
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperGroup

from waldboot import __version__
from waldboot.cli import audit, linear, means, power, workflow
from waldboot.errors import UserError

_UsageError: Any = typer.BadParameter.__base__  # typer does not export it


class _PlainErrors(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except _UsageError as error:
            _fail(error.format_message(), status=2)
        except BrokenPipeError:
            raise
        except (UserError, OSError) as error:
            _fail(str(error))
        except MemoryError:
            _fail("there is not enough memory. Try fewer resamples or responses.")


def _fail(message: str, status: int = 1) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(status)


app = typer.Typer(
    cls=_PlainErrors,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"max_content_width": 100},
)
for commands in (means, power, linear, workflow, audit):
    app.add_typer(commands.app)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"waldboot {__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Apply the bootstrap tests of Rajapaksha and Olive to your data, or run their simulations."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # captions have Greek; a locale may not
