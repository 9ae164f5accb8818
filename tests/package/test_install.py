"""The library, installed outside the checkout. PYTHONS names the interpreters to try."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[2]
PYTHONS = os.environ.get("PYTHONS", "").split() or [sys.executable]
NOTEBOOKS = sorted(path.name for path in ROOT.glob("chapters/*.ipynb"))
PACKAGES = ("epicheck", "tungiasis_core", "tungiasis_book")
STATIC = sorted(
    path.relative_to(ROOT).as_posix()
    for pattern in ("*.js", "*.css", "*.html", "*.csv", "py.typed")
    for package in PACKAGES
    for path in (ROOT / package).rglob(pattern)
)
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LOWEST = dict(
    each.split(">=") for each in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["sbml"]
)
COLAB = {
    **{"numpy": "2.1.3", "scipy": "1.16.3", "sympy": "1.14.0", "matplotlib": "3.10.0"},
    **{"ipython": "7.34.0", "ipykernel": "6.17.1", "ipywidgets": "7.7.1"},
}
LOCATE = """
import importlib.util, pathlib, sys, epicheck, tungiasis_core
assert not any(importlib.util.find_spec(name) for name in ("sphinx", "pytest"))
assert not {"libsbml", "matplotlib", "IPython"} & set(sys.modules)
print(pathlib.Path(tungiasis_core.__file__).parents[1])
"""
ALONE = """
import importlib, importlib.util, pkgutil, epicheck, epicheck.textbook
assert not any(map(importlib.util.find_spec, ["tungiasis_core", "tungiasis_book"]))
for module in pkgutil.walk_packages(epicheck.__path__, "epicheck."):
    importlib.import_module(module.name)
print(epicheck.check_model(epicheck.textbook.SIR, claimed_r0="beta/gamma")._repr_html_())
"""
EXECUTE = """
import sys, nbclient, nbformat
for name in sys.argv[1:]:
    notebook = nbformat.read(name, as_version=4)
    nbclient.execute(notebook, timeout=600, allow_errors=True, shutdown_kernel="immediate")
    nbformat.write(notebook, name)
"""
ON_THE_WHEEL = """
import epicheck, pathlib
assert pathlib.Path(epicheck.__file__).resolve().is_relative_to(pathlib.Path.cwd())
"""
OUTSIDE = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def run(*command, cwd, **variables):
    variables = OUTSIDE | {"PYTHONUTF8": "1"} | variables
    result = subprocess.run(command, cwd=cwd, env=variables, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout


def pip(python, *arguments):
    run(sys.executable, "-m", "pip", "--python", python, *arguments, cwd=python.parent)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A git repository of the library's present files, so that builds leave the checkout clean."""
    folder = tmp_path_factory.mktemp("source")
    for name in PACKAGES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    identity = ("-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false")
    for command in (("init",), ("add", "."), (*identity, "commit", "-m", "Test")):
        run("git", *command, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(source):
    """Built by way of the source archive. The install from git tries an isolated build."""
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)
    [built] = (source / "dist").glob("*.whl")
    return built


@pytest.fixture(scope="module", params=PYTHONS, ids=lambda python: Path(python).name)
def installed(request, wheel, tmp_path_factory):
    """A folder, and a Python in it with the wheel, Colab's kernel and the lowest versions."""
    folder = tmp_path_factory.mktemp("elsewhere")
    run(request.param, "-m", "venv", "--without-pip", "venv", cwd=folder)
    python = folder / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    pins = {name: f"{name}=={version}" for name, version in (COLAB | LOWEST).items()}
    widgets = pins.pop("ipywidgets")  # its own dependencies would bring a whole notebook server
    pip(python, "install", "--no-compile", *pins.values(), "ipython_genutils", "nbclient")
    pip(python, "install", "--no-compile", "--no-deps", widgets, wheel)
    return folder, python


def assert_is_whole(folder, python):
    packages = Path(run(python, "-c", LOCATE, cwd=folder).strip())
    assert packages.resolve().is_relative_to(folder.resolve())
    assert STATIC and [name for name in STATIC if not (packages / name).is_file()] == []


def assert_runs_the_readme(folder, python):
    [example] = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    printed = run(python, "-W", "error::UserWarning", "-c", example, cwd=folder)
    formula, report = printed.split("\n", 1)
    assert f"# {formula}\n" in example
    assert report.startswith("Problem: R0.")


def test_the_lowest_versions_are_colab_s():
    assert {name: LOWEST[name] for name in COLAB.keys() & LOWEST}.items() <= COLAB.items()


def test_the_wheel_brings_its_static_files_and_no_tools(installed):
    assert_is_whole(*installed)


def test_the_wheel_runs_the_readme_s_example(installed):
    assert_runs_the_readme(*installed)


def test_epicheck_works_with_the_other_two_packages_deleted(installed, tmp_path):
    folder, python = installed
    packages = Path(run(python, "-c", LOCATE, cwd=folder).strip())
    others = [packages / name for name in PACKAGES if name != "epicheck"]
    for package in others:
        shutil.move(package, tmp_path)
    try:
        assert "<math" in run(python, "-c", ALONE, cwd=folder)
    finally:
        for package in others:
            shutil.move(tmp_path / package.name, package)


def outcomes(notebook):
    """Each verdict and mark, each explorer, and anything that went wrong."""
    found = []
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        data = output.get("data", {})
        if output.output_type == "error" or output.get("name") == "stderr":
            found.append(str(output))
        elif "tc-explorer" in data.get("text/html", ""):
            found.append("an explorer")
        elif "finding" in output.get("metadata", {}).get("tungiasis", {}):
            found.append(data["text/plain"])
        found += re.findall("[✓✗]", data.get("text/plain", ""))
    return found


def with_solutions_last(name):
    """What then runs first is exactly the students' copy."""
    notebook = nbformat.read(ROOT / "chapters" / name, as_version=4)
    notebook.cells.sort(key=lambda cell: "solution" in cell.metadata.get("tags", []))
    return notebook


@pytest.fixture(scope="module")
def downloads(installed):
    """A folder of the notebooks, run on the wheel. The first has a cold kernel."""
    folder, python = installed
    for name in NOTEBOOKS:
        notebook = with_solutions_last(name)
        for cell in notebook.cells:
            cell.get("outputs", []).clear()
        notebook.cells.append(nbformat.v4.new_code_cell(ON_THE_WHEEL))
        nbformat.write(notebook, folder / name)
    first, *others = NOTEBOOKS
    warm = {"JUPYTER_DEFAULT_PROVISIONER_NAME": "tungiasis-warm"}
    run(python, "-c", EXECUTE, first, cwd=folder)
    run(python, "-c", EXECUTE, *others, cwd=folder, **warm)
    return folder


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_downloaded_notebook_gives_the_same_verdicts(downloads, name):
    fresh = nbformat.read(downloads / name, as_version=4)
    assert outcomes(fresh) == outcomes(with_solutions_last(name))


def test_it_installs_from_a_git_address(installed, source):
    folder, python = installed
    pip(python, "uninstall", "--yes", "tungiasis-core")
    pip(python, "install", "--no-compile", "--no-deps", f"git+{source.as_uri()}")
    assert_is_whole(folder, python)
    assert_runs_the_readme(folder, python)
