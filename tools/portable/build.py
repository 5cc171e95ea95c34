"""Build the portable zip from python.org's "Windows embeddable package (64-bit)".

    pip install ".[release]"
    python -m tools.portable.build python-3.12.9-embed-amd64.zip -o dist

It runs on any system, and needs the internet for the libraries' Windows wheels.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from importlib import metadata
from pathlib import Path

from esterification.version import __version__
from tools.portable.pruning import prune

PROJECT = Path(__file__).parents[2]
_OLDEST_PYTHON = 11
_AMD64 = b"PE\0\0\x64\x86"
# The C++ library needs a C runtime at least as new as itself, so Python's own is replaced.
_RUNTIME = ("msvcp140.dll", "vcruntime140.dll", "vcruntime140_1.dll")
_LICENCE_FILE = re.compile(r"licen[sc]e|copying|notice", re.IGNORECASE)
_SITE_CUSTOMIZE = '''\
"""This folder may be read-only, so Python keeps what it compiles for each user."""

import os
import sys

if "LOCALAPPDATA" in os.environ:
    sys.pycache_prefix = os.path.join(os.environ["LOCALAPPDATA"], "petopt", "py")
'''


def unpack_python(embeddable: Path, home: Path) -> str:
    """Unpack the interpreter, let it see installed packages, and give its version."""
    wanted = "Give the 'Windows embeddable package (64-bit)' of Python 3.11 or newer."
    try:
        with zipfile.ZipFile(embeddable) as archive:
            stems = [re.fullmatch(r"python3(\d+)\._pth", name) for name in archive.namelist()]
            stem = next(filter(None, stems), None)
            if (
                not stem
                or int(stem[1]) < _OLDEST_PYTHON
                or _AMD64 not in archive.read("python.exe")
            ):
                sys.exit(f"{embeddable}: this is not the right zip. {wanted}")
            archive.extractall(home)
    except (OSError, KeyError, zipfile.BadZipFile) as error:
        sys.exit(f"{embeddable}: {error}. {wanted}")
    paths = [f"python3{stem[1]}.zip", ".", "lib", "import site"]
    (home / stem[0]).write_text("\n".join(paths) + "\n", "ascii")
    (home / "sitecustomize.py").write_text(_SITE_CUSTOMIZE, "ascii")
    return f"3.{stem[1]}"


def install(library: Path, python_version: str, scratch: Path) -> None:
    """petopt and all that it needs on Windows."""
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", scratch, PROJECT], check=True)
    (wheel,) = scratch.glob("petopt-*.whl")
    # uv, because pip judges markers by the system that it runs on, and would miss msvc-runtime.
    uv = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--link-mode", "copy"]
    target = ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", python_version]
    binaries = ["--only-binary", ":all:", "--python", sys.executable]
    subprocess.run([*uv, *target, *binaries, "--target", library, wheel], check=True)
    for record in library.glob("*.dist-info/direct_url.json"):  # names the builder's own folder
        record.unlink()


def move_runtime(library: Path, home: Path) -> None:
    """Put the Visual C++ runtime beside python.exe, where Windows looks first."""
    for name in _RUNTIME:
        shutil.copyfile(next(library.glob(f"*/{name}")), home / name)
    for spare in library.glob("*140*.dll"):
        spare.unlink()


def collect_licences(library: Path, home: Path, folder: Path) -> None:
    """A folder of licence texts for each bundled package, and a list of them all."""
    (folder / "Python").mkdir(parents=True)
    shutil.copyfile(home / "LICENSE.txt", folder / "Python" / "LICENSE.txt")
    rows = ["Python: see its folder"]
    for package in sorted(
        metadata.distributions(path=[str(library)]), key=lambda p: p.name.lower()
    ):
        texts = [
            file
            for file in package.files or ()
            if _LICENCE_FILE.search(file.name) or "licenses" in file.parts
            if file.suffix not in (".py", ".pyc") and Path(file.locate()).is_file()
        ]
        (own := folder / package.name).mkdir()
        for number, file in enumerate(texts, 1):
            shutil.copyfile(file.locate(), own / f"{number}-{file.stem}.txt")
        if not texts:  # its metadata states the licence
            (own / "METADATA.txt").write_text(package.read_text("METADATA") or "", "utf-8")
        rows.append(f"{package.name} {package.version}: {_licence_name(package)}")
    (folder / "List.txt").write_text("\n".join(rows) + "\n", "utf-8", newline="\r\n")


def _licence_name(package: metadata.Distribution) -> str:
    about = package.metadata
    classified = [c for c in about.get_all("Classifier", []) if c.startswith("License ::")]
    stated = [*about.get_all("License-Expression", []), *classified, *about.get_all("License", [])]
    return str(stated[0]).split(" :: ")[-1].splitlines()[0] if stated else "see its folder"


def add_launchers_and_manual(folder: Path) -> None:
    """All that the user sees beside the interpreter."""
    for file in (Path(__file__).parent / "folder").iterdir():
        (folder / file.name).write_text(file.read_text("ascii"), "ascii", newline="\r\n")
    ignored = shutil.ignore_patterns("original_scores.csv")
    shutil.copytree(PROJECT / "data", folder / "examples", ignore=ignored)
    shutil.copytree(PROJECT / "docs", folder / "manual")


def build(embeddable: Path, destination: Path) -> Path:
    """Write the zip into the folder `destination`."""
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        folder = scratch / "petopt"
        # Short names, as Windows' Explorer unpacks no path of more than 260 characters.
        home, library = folder / "python", folder / "python" / "lib"
        install(library, unpack_python(embeddable, home), scratch)
        move_runtime(library, home)
        collect_licences(library, home, folder / "licences")
        prune(library)
        add_launchers_and_manual(folder)
        files = [file for file in folder.rglob("*") if file.is_file()]
        stem = destination / f"petopt-{__version__}-windows"
        archive = Path(shutil.make_archive(str(stem.absolute()), "zip", scratch, folder.name))
        unpacked = sum(file.stat().st_size for file in files)
        longest = max(len(str(file.relative_to(scratch))) for file in files)
    print(
        f"Wrote {archive}: {archive.stat().st_size / 1e6:.0f} MB, unpacked {unpacked / 1e6:.0f} MB "
        f"in {len(files):,} files. The longest path has {longest} characters."
    )
    return archive


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("embeddable", type=Path, help="the zip from python.org")
    parser.add_argument("-o", "--output", type=Path, default=Path("dist"), help="a folder")
    given = parser.parse_args()
    try:
        build(given.embeddable, given.output)
    except subprocess.CalledProcessError:
        sys.exit('The libraries could not be fetched. It needs: pip install ".[release]"')
