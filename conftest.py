"""Settings shared by the tests and by nbval's notebook runs."""

import compileall
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

# Tests run side by side, and BLAS threads that wait for a busy core slow them tenfold.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("quick", derandomize=True, max_examples=60, deadline=None)
settings.load_profile("quick")

# Deprecations count only when they are ours to mend.
STRICT_KERNEL = """
import os, warnings
os.environ["TQDM_DISABLE"] = "1"  # A slow machine's progress bar is no change of output.
warnings.simplefilter("error", UserWarning)
warnings.simplefilter("error", RuntimeWarning)
warnings.filterwarnings("ignore", "", DeprecationWarning, "matplotlib|pyparsing")
warnings.filterwarnings("error", module="__main__|heatlab")
if os.environ.get("HEATLAB_OLD_COPIES"):  # Some ring on purpose, and are now told so.
    warnings.filterwarnings("ignore", "This run still rings")
"""


def pytest_configure(config):
    """Make a stray warning in a notebook an error, through IPython's start-up folder."""
    for package in config.rootpath.glob("heatlab*/"):  # Once, and not in each subprocess.
        compileall.compile_dir(package, quiet=2)
    folder = Path(tempfile.mkdtemp(prefix="heatlab-ipython-"))
    config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))
    startup = folder / "profile_default" / "startup"
    startup.mkdir(parents=True, exist_ok=True)
    (startup / "strict.py").write_text(STRICT_KERNEL)
    patch = pytest.MonkeyPatch()
    patch.setenv("IPYTHONDIR", str(folder))
    config.add_cleanup(patch.undo)


def pytest_collection_modifyitems(items):
    """Every notebook is slow, as it needs a kernel."""
    for item in items:
        if item.path.suffix == ".ipynb":
            item.add_marker("slow")
