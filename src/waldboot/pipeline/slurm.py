"""What a Slurm cluster allows a job, and whether Snakemake can learn there that a job has ended."""

import math
import re
import subprocess
from collections import defaultdict

from waldboot.errors import UserError

# Snakemake's plugin asks ever more rarely while no job ends, at last once in 180 seconds. If Slurm
# has forgotten a job by then, the plugin waits for it for ever.
_SAFE_JOB_AGE = 200


def status_command(wanted: str | None, first_interval: int) -> str | None:
    """The command `wanted`, or the other of `squeue` and `sacct` if only that one works here."""
    config = dict(re.findall(r"^(\w+) *= *(\S+)", _ask("scontrol", "show", "config"), re.MULTILINE))
    if not config.get("MinJobAge", "").isdigit():
        return wanted
    # Below three intervals, and so for 0 too, the plugin turns to sacct whatever it was told.
    age, needed = int(config["MinJobAge"]), max(_SAFE_JOB_AGE, 3 * first_interval)
    works = {
        "squeue": age >= needed,
        "sacct": "slurmdbd" in config.get("AccountingStorageType", ""),
    }
    for command in (wanted, *works):
        if works.get(command or ""):
            return command
    raise UserError(
        f"This Slurm has MinJobAge={age} and no accounting database, so Snakemake could miss the "
        f"end of a job and wait for ever. Ask its administrator for MinJobAge={max(needed, 300)} "
        "or for slurmdbd. Or run the workflow inside one job, without the Slurm profile: "
        "sbatch --cpus-per-task 16 --time 2:00:00 --wrap 'waldboot run --cores 16'"
    )


def limits(partitions: str | None) -> dict[str, int]:
    """The most `runtime` and `mem_mb` that these partitions all allow, as far as Slurm tells.

    They are separated by commas. None stands for the default one, and * for whichever fits.
    """
    most: dict[str, dict[str, float]] = defaultdict(dict)
    listing = _ask("sinfo", "--all", "--exact", "--noheader", "--format=%P|%l|%m")
    for name, default, time, memory in re.findall(r"^(.+?)(\*?)\|(.+)\|(\d+)", listing, re.M):
        if partitions == "*" or (name in partitions.split(",") if partitions else default):
            for key, value in (("runtime", _minutes(time)), ("mem_mb", int(memory))):
                most[key][name] = max(value, most[key].get(name, 0))
    combined = max if partitions == "*" else min
    found = {key: combined(values.values()) for key, values in most.items()}
    # A cluster that does not count memory gives each node 1 MB.
    least = {"runtime": 1, "mem_mb": 2}
    return {key: int(value) for key, value in found.items() if least[key] <= value < math.inf}


def _minutes(time: str) -> float:
    """Of [[DAYS-]HOURS:]MINUTES:SECONDS. Anything else is no limit."""
    if not (match := re.fullmatch(r"(?:(?:(\d+)-)?(\d+):)?(\d+):\d+", time)):
        return math.inf
    days, hours, minutes = (int(each or 0) for each in match.groups())
    return (24 * days + hours) * 60 + minutes


def _ask(*command: str) -> str:
    """Nothing if Slurm does not answer. Snakemake's plugin then says what is wrong."""
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout
    except (OSError, subprocess.TimeoutExpired):
        return ""
