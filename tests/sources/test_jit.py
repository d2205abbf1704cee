import os
import subprocess
import sys
from pathlib import Path

import pytest

from pgsolver.sources import jit

pytestmark = pytest.mark.skipif(os.name != "posix", reason="permission bits")

KERNEL = """
from pgsolver.sources import jit
{setup}
@jit.jit
def double(number):
    return 2 * number
print(double(21), sum(double.stats.cache_hits.values()))
"""


def run_kernel(folder, setup=""):
    script = folder / "kernel.py"
    if not script.exists():
        script.write_text(KERNEL.format(setup=setup))
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    return subprocess.run([sys.executable, script], env=environment, capture_output=True, text=True).stdout.split()


def test_a_second_run_loads_the_kernel_from_a_private_folder(tmp_path):
    assert run_kernel(tmp_path) == ["42", "0"]
    assert run_kernel(tmp_path) == ["42", "1"]
    assert {path.parts[len(tmp_path.parts)] for path in tmp_path.rglob("*.nbi")} == {"cache"}


def test_kernels_run_when_no_folder_is_writable(tmp_path):
    assert run_kernel(tmp_path, "jit._possible_folders = lambda: [jit.Path(__file__, 'under a file')]") == ["42", "0"]
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.parametrize("opened", ["shared", "shared/kernels"])
def test_a_folder_that_others_can_write_is_passed_over(tmp_path, monkeypatch, opened):
    (tmp_path / "shared/kernels").mkdir(0o700, parents=True)
    (tmp_path / opened).chmod(0o777)
    monkeypatch.setattr(jit, "_possible_folders", lambda: [tmp_path / "shared/kernels", tmp_path / "own"])
    assert jit.cache_folder.__wrapped__() == Path(tmp_path / "own").resolve()
