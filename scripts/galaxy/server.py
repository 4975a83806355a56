"""A Galaxy on loopback with the suite loaded, run from the environment that holds Galaxy."""

import os
import secrets
import shutil
import socket
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import requests
import yaml
from bioblend.galaxy import GalaxyInstance
from layout import CONFIG, ROOT, TEST_DATA, TOOLS
from processes import service, wait_until

GALAXY_BIN = Path(sys.executable).parent
MZBAYES_VENV = ROOT / os.environ.get("VENV", ".venv")
USER, EMAIL = "mzbayes", "mzbayes@example.org"
START_SECONDS = 600


@dataclass(frozen=True)
class Server:
    state: Path
    url: str
    admin_key: str
    user_key: str
    password: str

    def client(self) -> GalaxyInstance:
        return GalaxyInstance(self.url, key=self.user_key)


@contextmanager
def galaxy(state: Path, jobs: str = "local", port: int = 0, docker: str = "docker") -> Iterator[Server]:
    """Serve until the block ends. `jobs` names a job configuration; port 0 takes any free port."""
    (state / "data").mkdir(parents=True, exist_ok=True)
    state.chmod(0o700)
    address = f"127.0.0.1:{_free_port(port)}"
    url, admin_key = f"http://{address}", secrets.token_hex(16)
    environment = os.environ | {
        "GALAXY_CONFIG_FILE": str(_configure(state, jobs, admin_key, docker)),
        "PATH": f"{GALAXY_BIN}{os.pathsep}{os.environ['PATH']}",
    }
    # Galaxy is large: without bytecode, each of its processes would take minutes to start.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    worker = [GALAXY_BIN / "celery", "--app=galaxy.celery", "worker", "--pool=threads", "--concurrency=2"]
    worker += ["--queues=celery,galaxy.internal,galaxy.external"]
    log = state / "galaxy.log"
    with (
        service([GALAXY_BIN / "galaxy-web", "--bind", address], log, environment) as web,
        service(worker, state / "worker.log", environment),
    ):
        wait_until(lambda: _answers(url), web, log, START_SECONDS)
        yield Server(state, url, admin_key, *_account(GalaxyInstance(url, key=admin_key), state))


def _free_port(wanted: int) -> int:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", wanted))
        except OSError:
            sys.exit(f"Port {wanted} is in use; choose another, as in `make galaxy PORT=8081`.")
        return int(probe.getsockname()[1])


def _configure(state: Path, jobs: str, admin_key: str, docker: str) -> Path:
    folder = state / "config"
    folder.mkdir(exist_ok=True)
    job_conf = (CONFIG / f"job_conf.{jobs}.yml").read_text()
    job_conf = job_conf.replace("/opt/mzbayes", str(MZBAYES_VENV))
    tables = (TOOLS / "tool_data_table_conf.xml.test").read_text()
    files = {
        "tool_conf.xml": _tool_conf(),
        "tool_sheds_conf.xml": "<tool_sheds/>",
        "job_conf.yml": job_conf.replace("/usr/bin/docker", shutil.which(docker) or docker),
        "tool_data_table_conf.xml": tables.replace("${__HERE__}/test-data", str(TEST_DATA)),
        "sanitize_allowlist.txt": "mzbayes_annotate\nmzbayes_report\n",
    }
    for name, content in files.items():
        (folder / name).write_text(content)
    settings = yaml.safe_load((CONFIG / "galaxy.yml").read_text())
    settings["galaxy"] |= {
        "data_dir": str(state / "data"),
        "job_config_file": str(folder / "job_conf.yml"),
        "tool_data_table_config_path": str(folder / "tool_data_table_conf.xml"),
        "sanitize_allowlist_file": str(folder / "sanitize_allowlist.txt"),
        "database_connection": _sqlite(state / "galaxy.sqlite"),
        "amqp_internal_connection": f"sqlalchemy+{_sqlite(state / 'queue.sqlite')}",
        "bootstrap_admin_api_key": admin_key,
        "id_secret": _secret(state / "id_secret"),
    }
    settings["galaxy"]["celery_conf"]["result_backend"] = f"db+{_sqlite(state / 'results.sqlite')}"
    (folder / "galaxy.yml").write_text(yaml.safe_dump(settings))
    return folder / "galaxy.yml"


def _tool_conf() -> str:
    toolbox = ElementTree.parse(CONFIG / "tool_conf.xml").getroot()
    del toolbox.attrib["tool_path"]
    for tool in toolbox.iter("tool"):
        tool.set("file", str(TOOLS / tool.attrib["file"]))
    toolbox.insert(0, ElementTree.Element("tool", file="data_source/upload.xml"))
    return ElementTree.tostring(toolbox, encoding="unicode")


def _sqlite(path: Path) -> str:
    """With SQLite's defaults, jobs that run at once lock each other out, and then never finish."""
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA journal_mode=WAL")
    return f"sqlite:///{path}?isolation_level=IMMEDIATE&timeout=300"


def _secret(path: Path) -> str:
    """Made once, so that the same state can be served again."""
    if not path.exists():
        path.write_text(secrets.token_hex(8))
    return path.read_text()


def _answers(url: str) -> bool:
    try:
        return requests.get(f"{url}/api/version", timeout=5).ok
    except requests.RequestException:
        return False


def _account(admin: GalaxyInstance, state: Path) -> tuple[str, str]:
    """The API key and password of an ordinary user."""
    password = _secret(state / "password")
    known = admin.users.get_users(f_email=EMAIL)
    user = known[0] if known else admin.users.create_local_user(USER, EMAIL, password)
    return admin.users.create_user_apikey(user["id"]), password
