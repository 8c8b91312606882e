import importlib
import itertools
import pkgutil

import pytest
from hypothesis import HealthCheck, settings

import feyncount
from feyncount._cli.main import main
from feyncount._counting.methods import integrals

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def own_cache(tmp_path_factory):
    """The user's cache stays as it is."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FEYNCOUNT_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in a scratch folder: its exit status, standard output and standard error."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def notes(caplog):
    """A function that gives the notes that Python has logged since it was last called."""

    def take():
        messages = "\n".join(caplog.messages)
        caplog.clear()
        return messages

    return take


@pytest.fixture
def integrals_first(monkeypatch):
    """Take an integral wherever one applies, also where skeletons are cheaper."""
    monkeypatch.setattr(integrals, "_LOADING", -1e9)


@pytest.fixture
def clock(monkeypatch):
    """A clock that goes on by a millisecond whenever it is read, however fast the machine is."""
    readings = itertools.count()
    for found in pkgutil.walk_packages(feyncount.__path__, "feyncount."):
        module = importlib.import_module(found.name)
        if hasattr(module, "monotonic"):
            monkeypatch.setattr(module, "monotonic", lambda: next(readings) / 1000)
