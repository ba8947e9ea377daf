import os
import pty
import select

import runs
import warm


def test_a_terminal_gets_one_live_line_instead_of_each_jobs_details(tmp_path):
    (tmp_path / "study.yaml").write_text(runs.STUDY)
    screen, terminal = pty.openpty()
    command = [*runs.SNAKEMAKE, "--cores", "1", *runs.TABLES, "--config", "study=study.yaml"]
    process = warm.start(command, tmp_path, runs.ENVIRONMENT, os.ttyname(terminal))
    shown = b""
    while select.select([screen], [], [], 0.1)[0] or process.is_alive():
        if select.select([screen], [], [], 0)[0]:
            shown += os.read(screen, 4096)
    os.close(terminal)
    os.close(screen)
    assert process.exitcode == 0
    assert b"\r\x1b[K1 of 3 cells done, about " in shown
    assert b"3 of 3 cells done in " in shown
    assert b"rule simulate" not in shown
    [log] = tmp_path.glob(".snakemake/log/*")
    assert "\n1 of 3 cells done, about " in log.read_text()
