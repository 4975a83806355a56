"""One run of a command: its log, the files that most commands read, and how all of them write."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mzbayes.files.outputs import Outputs
from mzbayes.runlog import RunLog

if TYPE_CHECKING:
    import pandas as pd

    from mzbayes.database import Database
    from mzbayes.models.joint import Parameters


@dataclass
class Job:
    """`options` holds every argument and option as Click parsed it, and `inputs` those that are files."""

    options: dict[str, Any]
    inputs: list[Path]
    log: RunLog = field(default_factory=RunLog)

    def database(self) -> "Database":
        from mzbayes.database import load_database

        return load_database(self.recorded("database"), self.log)

    def parameters(self) -> "Parameters | None":
        from mzbayes.models.joint import read_parameters

        return read_parameters(path) if (path := self.recorded("parameters")) else None

    def recorded(self, option: str) -> Path | None:
        """The option's file, whose checksum goes into the log."""
        path: Path | None = self.options[option]
        self.log.read_from(option, path)
        return path

    @contextmanager
    def writing(self, run_json: bool = False) -> Iterator[Outputs]:
        """No output may replace an input. The log is written last."""
        with Outputs(protect=self.inputs) as outputs:
            yield outputs
            outputs.add_log(self.log, self.options["out_dir"] / "run.json" if run_json else None)
            outputs.add_log(self.log, self.options.get("log_path"))

    def write(self, table: "pd.DataFrame") -> None:
        from mzbayes.files.stage_tables import write_stage_table

        with self.writing() as outputs:
            write_stage_table(table, outputs.path(self.options["output"]))
