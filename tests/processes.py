"""Real processes beside the test's own: runs to be killed or held up, and analysts."""

import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

import outagestats

# Each child is forked from one process that has done the slow imports.
context = multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn")
context.set_forkserver_preload(
    ["great_expectations", "outagestats.monthly.runner", "outagestats.reporting.month_folder"]
)

_TRACE = "calls.txt"
_ANALYST = """
import os, sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
print(flush=True)
for sql in sys.stdin:
    print(connection.execute(sql).fetchall(), flush=True)
"""


def output_of(folder, *arguments):
    """Of a command run as a new user would. Where there is strace, see `connections_in`."""
    done = subprocess.run(
        [*tracer(folder), sys.executable, "-X", "utf8", "-m", "outagestats", *arguments],
        cwd=folder,
        env={name: value for name, value in os.environ.items() if name != "OUTAGESTATS_LANGUAGE"},
        capture_output=True,
        encoding="utf-8",
    )
    complaints = [line for line in done.stderr.splitlines() if not line.startswith("Paso")]
    assert (done.returncode, complaints) == (0, [])
    return done.stdout.replace("\\", "/")


def tracer(folder):
    """The kernel also sees DuckDB, Typst and children, which Python's own hooks would not."""
    calls = "trace=connect,sendto,sendmsg,sendmmsg,execve"
    strace = [
        "strace",
        "--follow-forks",
        "--seccomp-bpf",
        "-qq",
        "-e",
        calls,
        "-o",
        folder / _TRACE,
    ]
    return strace if shutil.which("strace") else []


def connections_in(folder):
    """Every address on a network that the last traced command reached for."""
    calls = (folder / _TRACE).read_text(encoding="ascii").splitlines()
    assert any("execve(" in call for call in calls)
    return [call for call in calls if "AF_INET" in call]


def start(function, *arguments):
    process = context.Process(target=function, args=arguments)
    process.start()
    return process


def exit_code(process):
    process.join(timeout=120)
    process.kill()
    return process.exitcode


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def run_until_step(root, number):
    outagestats.run(root, on_progress=lambda text: text.startswith(f"Step {number} ") and die())


def run_until_file_operation(root, number):
    """Die just before the given rename or removal of those that publish the run."""
    operations = []

    def count(name, arguments):
        if name in ("os.rename", "shutil.rmtree") and not str(arguments[0]).endswith(".tmp"):
            operations.append(name)
            if len(operations) == number:
                die()

    sys.addaudithook(count)
    outagestats.run(root)


def run_with_a_pause(root, has_paused, may_go_on):
    def pause(text):
        if text.startswith("Step 2 "):
            has_paused.set()
            may_go_on.wait(timeout=120)

    outagestats.run(root, reports=False, on_progress=pause)


def run_with_little_room(root, most_file_bytes, answer):
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (most_file_bytes, most_file_bytes))
    try:
        outagestats.run(root)
    except outagestats.OutagestatsError as error:
        answer.send((error.outcome, error.remedy))
    else:
        answer.send(("published", ""))


class Analyst(subprocess.Popen):
    def ask(self, sql):
        self.stdin.write(sql + "\n")
        self.stdin.flush()
        return self.stdout.readline().strip()


@contextmanager
def analyst(path, *, read_only):
    """Another program, with the warehouse open."""
    command = [sys.executable, "-c", _ANALYST, str(path), str(read_only)]
    with Analyst(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "\n"
        yield process


def close_until_going_back(root, month):
    """Die once the month is filed on the draft, as the run for the latest month begins."""
    first_steps = []

    def note(text):
        first_steps.extend([text] * text.startswith("Step 1 "))
        if len(first_steps) == 2:
            die()

    outagestats.close(root, month, on_progress=note)
