"""What every command shares: options from settings classes, the run log, and one-line errors."""

import atexit
import gc
import inspect
import io
import signal
import sys
import threading
from collections.abc import Callable, Iterable
from functools import reduce
from pathlib import Path
from typing import Any

import click

from mzbayes import __version__
from mzbayes.cli.job import Job
from mzbayes.errors import InputError
from mzbayes.settings import Option, Settings, flag
from mzbayes.settings.evidence import EvidenceFile

INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
OUTPUT_FILE = click.Path(dir_okay=False, path_type=Path)
OUTPUT_FOLDER = click.Path(file_okay=False, path_type=Path)

output_option = click.option("--output", type=OUTPUT_FILE, required=True, help="The file to write.")
out_dir_option = click.option("--out-dir", type=OUTPUT_FOLDER, required=True, help="The folder to write to.")
log_option = click.option(
    "--log", "log_path", type=OUTPUT_FILE, help="Write settings, estimates and warnings to this JSON file."
)
Decorator = Callable[[Callable[..., None]], Callable[..., None]]


def file_option(name: str, help: str, *names: str, **details: Any) -> Decorator:
    return click.option(name, *names, type=INPUT_FILE, help=help, **details)


def together(*options: Decorator) -> Decorator:
    return lambda function: reduce(lambda inner, option: option(inner), reversed(options), function)


def evidence_options(files: Iterable[EvidenceFile]) -> Decorator:
    return together(*(file_option(flag(file.option), f"{file.label}. {file.help}") for file in files))


database_option = file_option(
    "--database",
    "A reference file from `mzbayes database`, or a compound table. Default: the built-in database.",
)
parameters_option = file_option(
    "--parameters",
    "joint: values to use in place of the model's own parameters, as TOML or JSON, or an earlier run.json.",
)
samples_option = file_option("--samples", "A sample sheet: one row per sample, with its group.")
intensities_option = file_option(
    "--intensities", "Intensities in a table of their own, such as W4M's dataMatrix."
)
features_option = file_option(
    "--features", "The feature table that `mzbayes match` was given.", required=True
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
    """Passes its function what it names of: the `job`, its settings, and the options. Prints the log."""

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
        # Most objects live as long as the run. Scanning them again and again, and at the end, frees nothing.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        job = Job(dict(ctx.params), self._inputs(ctx.params))
        try:
            offered = {**job.options, "job": job}
            offered |= {argument: kind.among(job.options) for argument, kind in self.settings.items()}
            ctx.params = {
                name: offered[name] for name in inspect.signature(self.callback or print).parameters
            }
            super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(_one_line(str(error))) from None
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(_one_line(f"{place}{error.strerror or error}.")) from None
        # On Windows, output to a file or pipe has a code page that lacks the β of a name.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        for message in job.log.notes:
            click.echo(message)
        for message in job.log.warnings:
            click.echo(f"Warning: {message}", err=True)

    def _inputs(self, values: dict[str, Any]) -> list[Path]:
        given = [values[str(entry.name)] for entry in self.params if entry.type is INPUT_FILE]
        return [path for one in given for path in (one if isinstance(one, tuple) else [one]) if path]


def stage(
    name: str, cls: type[StageCommand] = StageCommand, /, **settings: type[Settings]
) -> Callable[[Callable[..., None]], StageCommand]:
    """Make a command of a function. Each keyword names an argument that takes that settings class."""

    def build(function: Callable[..., None]) -> StageCommand:
        versioned = click.version_option(__version__, message="mzbayes %(version)s")(function)
        command = click.command(name, cls=cls, context_settings={"help_option_names": ["-h", "--help"]})(
            versioned
        )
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
