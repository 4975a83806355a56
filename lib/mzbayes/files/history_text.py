"""`python -m mzbayes.files.history_text RUN_JSON`: a log, as the text of its datasets in a Galaxy history.

Galaxy shows only the first 255 characters that a job printed, so the warnings go before the notes.
"""

import sys
from pathlib import Path

from mzbayes.runlog import RunLog, read_logs


def history_text(log: RunLog) -> str:
    count = len(log.warnings)
    warnings = [
        f"Warning{f' {number} of {count}' if count > 1 else ''}: {message}"
        for number, message in enumerate(log.warnings, 1)
    ]
    return "".join(f"{line}\n" for line in (*warnings, *log.notes))


if __name__ == "__main__":
    sys.stdout.buffer.write(history_text(read_logs([Path(sys.argv[1])])).encode())
