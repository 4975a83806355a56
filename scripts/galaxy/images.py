"""Build every stage's image, with Docker where an engine answers and with buildah otherwise."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from layout import IMAGE_STORAGE_CONF, ROOT, TOOLS, WORK

DOCKERFILE = ROOT / "containers" / "Dockerfile"
BUILDAH_AS_DOCKER = Path(__file__).with_name("buildah_as_docker.py")
LOCAL_BASE = "localhost/mzbayes-base:bookworm"
RUNTIME = "localhost/mzbayes-runtime:latest"
SYSTEM_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"


def image_names() -> dict[str, str]:
    """Each stage's image, as the tools name it."""
    version = re.findall(r'name="@TOOL_VERSION@">(.+?)<', (TOOLS / "macros.xml").read_text())[0]
    stages = re.findall(r"^FROM \$\{RUNTIME_IMAGE\} AS (\w+)$", DOCKERFILE.read_text(), re.MULTILINE)
    return {stage: f"mzbayes/{stage}:{version}" for stage in stages}


def build_images() -> str:
    """Build them, and give the command that runs them with Docker's arguments."""
    base = os.environ.get("BASE_IMAGE")
    if shutil.which("docker") and _succeeds("docker", "info"):
        engine, build = "docker", ["docker", "build"]
    elif shutil.which("buildah"):
        _use_own_storage()
        base = base or _local_base()
        engine, build = str(BUILDAH_AS_DOCKER), ["buildah", "build", "--layers", "--isolation=chroot"]
        if bundle := os.environ.get("SSL_CERT_FILE"):
            # pip then trusts what this machine trusts. The file is not kept in the image.
            build.append(f"--volume={bundle}:/etc/ssl/certs/ca-certificates.crt:ro")
    else:
        sys.exit("Building images needs a Docker engine, or buildah and mmdebstrap.")
    build += [f"--build-arg=BASE_IMAGE={base}"] if base else []
    build += ["--quiet", f"--file={DOCKERFILE}"]
    print("Building the layers that all stages share", flush=True)
    _run(*build, "--target=runtime", f"--tag={RUNTIME}", str(ROOT))
    for stage, name in image_names().items():
        print(f"Building {name}", flush=True)
        _run(*build, f"--build-arg=RUNTIME_IMAGE={RUNTIME}", f"--target={stage}", f"--tag={name}", str(ROOT))
    return engine


def _use_own_storage() -> None:
    folder = IMAGE_STORAGE_CONF.parent
    folder.mkdir(parents=True, exist_ok=True)
    places = f'graphroot = "{folder}/store"\nrunroot = "{folder}/run"\n'
    IMAGE_STORAGE_CONF.write_text(f'[storage]\ndriver = "overlay"\n{places}')
    os.environ["CONTAINERS_STORAGE_CONF"] = str(IMAGE_STORAGE_CONF)


def _local_base() -> str:
    """Debian with Python, made from this machine's package sources, so that nothing is pulled."""
    if _succeeds("buildah", "inspect", "--type=image", LOCAL_BASE):
        return LOCAL_BASE
    print(f"Building {LOCAL_BASE}", flush=True)
    archive = WORK / "images" / "base.tar"
    packages = "--include=python3,python3-venv,ca-certificates"
    _run("mmdebstrap", "--quiet", "--variant=apt", packages, "bookworm", str(archive))
    container = _run("buildah", "from", "scratch")
    _run("buildah", "add", "--quiet", container, str(archive), "/")
    _run("buildah", "config", f"--env=PATH={SYSTEM_PATH}", container)
    _run("buildah", "commit", "--quiet", "--rm", container, LOCAL_BASE)
    archive.unlink()
    return LOCAL_BASE


def _run(*command: str) -> str:
    return subprocess.check_output(command, text=True).strip()


def _succeeds(*command: str) -> bool:
    return subprocess.run(command, capture_output=True).returncode == 0


if __name__ == "__main__":
    build_images()
