"""What every command shares: options from settings classes, the run log, and one-line errors."""

import signal
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from mzbayes import __version__
from mzbayes.errors import InputError
from mzbayes.runlog import RunLog
from mzbayes.settings import Option, Settings, flag

INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
OUTPUT_FILE = click.Path(dir_okay=False, path_type=Path)
OUTPUT_FOLDER = click.Path(file_okay=False, path_type=Path)

output_option = click.option("--output", type=OUTPUT_FILE, required=True, help="The file to write.")
out_dir_option = click.option("--out-dir", type=OUTPUT_FOLDER, required=True, help="The folder to write to.")
log_option = click.option(
    "--log", "log_path", type=OUTPUT_FILE, help="Write settings, estimates and warnings to this JSON file."
)
database_option = click.option(
    "--database",
    type=INPUT_FILE,
    help="A reference file from `mzbayes database`, or a compound table. Default: the built-in database.",
)
samples_option = click.option(
    "--samples", type=INPUT_FILE, help="A sample sheet: one row per sample, with its group."
)


class SettingOption(click.Option):
    """A command-line option that keeps its declaration, for the Galaxy forms."""

    def __init__(self, name: str, declared: Option) -> None:
        self.declared = declared
        words = flag(name)
        kind = click.Choice(declared.choices, case_sensitive=False) if declared.choices else declared.kind
        default = {} if declared.required else {"default": declared.default}
        super().__init__(
            [f"{words}/--no-{words[2:]}" if declared.kind is bool else words, name],
            type=kind,
            required=declared.required,
            multiple=declared.repeatable,
            show_default=True,
            help=declared.help,
            **default,
        )


class StageCommand(click.Command):
    """Passes its function one instance of each settings class, and a `log` whose messages it prints."""

    settings: dict[str, type[Settings]]

    def make_context(self, *args: Any, **kwargs: Any) -> click.Context:
        try:
            return super().make_context(*args, **kwargs)
        except click.UsageError as error:
            raise click.ClickException(_one_line(error.format_message())) from None

    def invoke(self, ctx: click.Context) -> None:
        if threading.current_thread() is threading.main_thread():
            # A scheduler's SIGTERM then unwinds like Ctrl-C, and removes unfinished files.
            signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
        log = RunLog()
        try:
            ctx.params = {**self._gather(ctx.params), "log": log}
            super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(_one_line(str(error))) from None
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(_one_line(f"{place}{error.strerror or error}.")) from None
        for message in log.notes:
            click.echo(message)
        for message in log.warnings:
            click.echo(f"Warning: {message}", err=True)

    def _gather(self, values: dict[str, Any]) -> dict[str, Any]:
        declared = {name for kind in self.settings.values() for name in kind.options()}
        others = {name: value for name, value in values.items() if name not in declared}
        return others | {
            argument: kind(**{name: values[name] for name in kind.options()})
            for argument, kind in self.settings.items()
        }


def stage(name: str, **settings: type[Settings]) -> Callable[[Callable[..., None]], StageCommand]:
    """Make a command of a function. Each keyword names an argument that takes that settings class."""

    def build(function: Callable[..., None]) -> StageCommand:
        versioned = click.version_option(__version__, message="mzbayes %(version)s")(function)
        command = click.command(
            name, cls=StageCommand, context_settings={"help_option_names": ["-h", "--help"]}
        )(versioned)
        command.settings = settings
        declared = {key: value for kind in settings.values() for key, value in kind.options().items()}
        by_rarity = sorted(declared.items(), key=lambda entry: entry[1].advanced)
        command.params += [SettingOption(key, value) for key, value in by_rarity]
        # Click has listed --version first, since it was the outermost decorator.
        command.params.append(command.params.pop(0))
        return command

    return build


def _one_line(message: str) -> str:
    return " ".join(message.split())
