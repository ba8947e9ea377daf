#!/bin/sh
# properties = {properties}

# A scheduler sends one of these signals when a job's time is up. The script must outlast them to
# record the failure, or else the workflow would wait for the job for ever.
trap : HUP INT TERM USR1 USR2 XCPU
{exec_job}
