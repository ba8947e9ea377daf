import contextlib
import os
import pty
import subprocess

import runs


def test_a_terminal_gets_one_live_line_instead_of_each_jobs_details(tmp_path):
    (tmp_path / "study.yaml").write_text(runs.STUDY)
    screen, terminal = pty.openpty()
    command = [*runs.SNAKEMAKE, "--cores", "1", *runs.TABLES, "--config", "study=study.yaml"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=terminal, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        with contextlib.suppress(OSError):  # Linux ends a terminal's output with an error
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    assert process.returncode == 0
    assert b"\r\x1b[K1 of 3 cells done, about " in shown
    assert b"3 of 3 cells done in " in shown
    assert b"rule simulate" not in shown
    [log] = tmp_path.glob(".snakemake/log/*")
    assert "\n1 of 3 cells done, about " in log.read_text()
