"""The package carries the command."""

import os
import shutil
import signal
import subprocess
import sys
import sysconfig

import pytest

COMMAND = shutil.which("logstar", path=sysconfig.get_path("scripts"))
LINKS = b"source,target\nd,b\nx,y\nb,c\n"
CLUSTERS = b"id,component\nd,b\nb,b\nx,x\ny,x\nc,b\n"


def run(*words, start=(COMMAND,), **options):
    return subprocess.run([*start, *words], input=LINKS, capture_output=True, timeout=60, **options)


@pytest.mark.parametrize("start", [(COMMAND,), (sys.executable, "-m", "logstar")])
def test_it_answers_with_each_exit_status(start):
    done = run("components", start=start)
    assert (done.returncode, done.stdout) == (0, CLUSTERS)
    assert run("why", "b", "x", start=start).returncode == 1
    assert run("components", "absent.csv", start=start).returncode == 2
    assert b"Usage: logstar components" in run("components", "--absent", start=start).stderr


def test_it_imports_no_large_library():
    imports = run("components", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert b"_logstar_command" in imports
    assert b"numpy" not in imports and b"pyarrow" not in imports


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_need_not_be_text(tmp_path):
    path = bytes(tmp_path) + b"/caf\xe9.csv"
    assert run("components", "-o", path).returncode == 0
    with open(path, "rb") as file:
        assert file.read() == CLUSTERS


@pytest.mark.skipif(os.name != "posix", reason="it needs a shell")
def test_a_closed_stream_is_held_so_that_no_file_takes_its_place():
    script = 'exec "$0" components -o /dev/stderr 2>&-'
    assert run(COMMAND, start=("sh", "-c", script)).returncode == 0


@pytest.mark.skipif(os.name != "posix", reason="it needs signals")
def test_an_interrupt_ends_it_while_it_waits_for_input():
    def restore():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        [COMMAND, "components"], stdin=subprocess.PIPE, preexec_fn=restore
    ) as job:
        # More than a pipe holds, so the command has begun to read.
        job.stdin.write(b"a,b\n" * 100_000)
        job.stdin.flush()
        job.send_signal(signal.SIGINT)
        assert job.wait(timeout=60) == -signal.SIGINT


def test_a_star_import_hides_no_well_known_name():
    names = {}
    exec("import inspect; from logstar import *", names)
    assert names["inspect"] is sys.modules["inspect"] and "components" in names
    assert not {"linkage", "stats"} & set(names)
