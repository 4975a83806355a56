"""Where the suite's files are."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TOOLS = ROOT / "tools"
WORKFLOWS = ROOT / "workflows"
CONFIG = ROOT / "config" / "galaxy"
TEST_DATA = ROOT / "test-data"
WORK = ROOT / ".work"
IMAGE_STORAGE_CONF = WORK / "images" / "storage.conf"


def tool_files() -> list[Path]:
    return sorted(TOOLS.glob("mzbayes_*.xml"))


def workflow_files() -> list[Path]:
    return sorted(WORKFLOWS.glob("*/*.ga"))
