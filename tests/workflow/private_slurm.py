"""Runs a command beside a one-node Slurm that nothing outside can reach.

Start it as root with `unshare --net --mount python private_slurm.py [KEY=VALUE...] COMMAND...`.
Each KEY=VALUE is a line of slurm.conf.
"""

import contextlib
import os
import socket
import subprocess
import sys
import tempfile
import time
from itertools import takewhile
from pathlib import Path


def configuration(home, changes):
    host = socket.gethostname().partition(".")[0]
    settings = {
        "ClusterName": "waldboot",
        "SlurmctldHost": f"{host}(127.0.0.1)",
        "SlurmUser": "root",
        "AuthInfo": f"socket={home}/socket",
        "CommunicationParameters": "NoInAddrAny,NoCtldInAddrAny",
        "SlurmdSpoolDir": home,
        "StateSaveLocation": home,
        "SlurmdPidFile": home / "node.pid",
        "SlurmctldPidFile": home / "controller.pid",
        "ProctrackType": "proctrack/linuxproc",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_Core_Memory",
        "SchedulerParameters": "batch_sched_delay=0",
        "MailProg": "/bin/true",
        "NodeName": f"{host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=6000",
        "SlurmdParameters": "config_overrides",
        "PartitionName": "main Default=YES Nodes=ALL",
    }
    return "".join(f"{key}={value}\n" for key, value in (settings | changes).items())


def wait_until(ready, what):
    deadline = time.monotonic() + 60
    while not ready():
        if time.monotonic() > deadline:
            sys.exit(f"Gave up waiting for {what}.")
        time.sleep(0.2)


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout.strip()


def main(command):
    changes = dict(each.split("=", 1) for each in takewhile(lambda word: "=" in word, command))
    command = command[len(changes) :]
    if [name for _, name in socket.if_nameindex() if name.startswith(("eth", "en", "wl"))]:
        sys.exit("Run this in a network namespace of its own.")
    with contextlib.ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        home.chmod(0o755)
        (home / "slurm.conf").write_text(configuration(home, changes))
        (home / "key").touch(0o600)
        (home / "key").write_bytes(os.urandom(128))
        for step in (
            ["ip", "link", "set", "lo", "up"],
            # Name lookup fails on a machine whose only address is 127.0.0.1.
            ["ip", "address", "add", "127.0.1.9/8", "dev", "lo"],
            # SLURM_CONF would not do: Snakemake's plugin clears it inside each job.
            ["mount", "--bind", home, "/etc/slurm"],
        ):
            subprocess.run(step, check=True)

        def serve(*daemon):
            log = stack.enter_context((home / f"{daemon[0]}.log").open("w"))
            process = stack.enter_context(subprocess.Popen(daemon, stdout=log, stderr=log))
            stack.callback(process.terminate)

        files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        serve("munged", "--foreground", *(f"--{key}={home / name}" for key, name in files.items()))
        wait_until((home / "socket").exists, "munged")
        serve("slurmctld", "-D")
        serve("slurmd", "-D")
        wait_until(lambda: output_of("sinfo", "--noheader", "--format=%t") == "idle", "the node")
        status = subprocess.run(command).returncode
        print(output_of("squeue", "--noheader", "--states=all", "--format=slurm job %T %C %m %l"))
        output_of("scancel", "--me")
        wait_until(lambda: not output_of("squeue", "--noheader"), "the jobs to end")
        return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
