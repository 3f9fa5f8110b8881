"""Calls every function on values that are too deep, too large or endless, and interrupts it. It needs Linux.

Each call is the function's example from the reference, with one argument or all of them replaced.
"""

import argparse
import os
import random
import re
import signal
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kernels import OURS, kernel
from measure import ROOT

BUDGET_MEGABYTES = 400
# The limit on the address space makes a kernel that ignores its budget die before it harms the machine.
COMMAND = ["prlimit", f"--as={3 << 30}", *OURS, "--secure", f"--memory={BUDGET_MEGABYTES}"]
GIVE_UP_SECONDS = 8


def nested(step: str, depth: int = 200_000) -> str:
    return f"[Local(e, k); e := x; For(k := 0, k < {depth}, k++) e := UnList({step}); e;]"


def repeated(item: str, count: int) -> str:
    return f"Array'ToList(Array'Create({count}, {item}))"


VALUES = {
    "deepList": nested("{List, e}"),
    "deepSum": nested('{Atom("+"), e, UnList({Atom("^"), x, k+2})}'),
    "deepProduct": nested('{Atom("*"), e, UnList({f, x, k})}'),
    "deepSine": nested("{Sin, e}"),
    "tower": nested('{Atom("^"), x, e}'),
    "ring": "[Local(e); e := {1, 2}; e[1] := e; e;]",
    "sumRing": '[Local(e); e := UnList({Atom("+"), x, x}); e[1] := e; e;]',
    "sharedList": nested("{List, e, e}", 60),
    "sharedSum": nested('{Atom("+"), UnList({Sin, e}), e}', 60),
    "longList": "1 .. 10^6",
    "shuffled": "MapSingle(Lambda({i}, Mod(i*i*7919, 1000003)-500000), 1 .. 10^6)",
    "manyNames": "MakeVector(v, 300000)",
    "sharedRows": repeated("1 .. 30000", 30_000),
    "bigMatrix": "RandomIntegerMatrix(400, 400, -9, 9)",
    "bigInteger": "(1 << 30000000)-1",
    "manyBig": repeated("(1 << 30000000)-1", 100_000),
    "bigDecimal": "1.5e70000000",
    "longText": '[Local(e, k); e := "é"; For(k := 0, k < 23, k++) e := e : e; e;]',
    "manyTexts": repeated("longText", 100_000),
    "highPower": "(x+2)^900000+1",
    "million": "10^6",
    "many": "2*10^7",
}
# `uses` gives the calls within an example, the innermost last.
SETUP = """
uses(e) := If(IsFunction(e), e : UnFlatten(e, Lambda({a, rest}, Concat(uses(a), rest)), {}), {});
swapped(call, places, value) := [call := FlatCopy(call); ForEach(place, places) call[place] := value; call;];
"""


@dataclass
class Outcome:
    call: str
    wait: float
    megabytes: float
    fault: str


def status(pid: int, field: str) -> int:
    return int(Path(f"/proc/{pid}/status").read_text().split(f"{field}:")[1].split()[0])


def reply(client: Any, seconds: float) -> dict[str, Any] | None:
    deadline = time.perf_counter() + seconds
    while not client.shell_channel.socket.poll(5):
        if time.perf_counter() > deadline:
            return None
    while client.iopub_channel.socket.poll(0):
        client.iopub_channel.socket.recv_multipart()
    content: dict[str, Any] = client.get_shell_msg()["content"]
    return content


def value_of(client: Any, code: str) -> str:
    client.execute("", user_expressions={"value": code}, stop_on_error=False)
    answer = (reply(client, 60) or {}).get("user_expressions", {}).get("value", {})
    return str(answer.get("data", {}).get("text/plain", answer.get("evalue")))


def strain(client: Any, pid: int, call: str, code: str, seconds: float) -> Outcome:
    Path(f"/proc/{pid}/clear_refs").write_text("5")
    client.execute(code, stop_on_error=False)
    answer, wait = reply(client, seconds), 0.0
    if not answer:
        start = time.perf_counter()
        os.kill(pid, signal.SIGINT)
        answer, wait = reply(client, GIVE_UP_SECONDS), time.perf_counter() - start
    if "zombie" in Path(f"/proc/{pid}/status").read_text():
        return Outcome(call, 0, 0, "the kernel died")
    megabytes = status(pid, "VmHWM") / 1024
    faults = {
        "no reply": not answer,
        str(answer and answer.get("evalue")): answer and answer.get("ename") == "InternalError",
        "a slow interrupt": wait > 1,
        "twice the budget": megabytes > 2 * BUDGET_MEGABYTES,
        "the state is lost": answer and value_of(client, "kept") != "41",
    }
    return Outcome(call, wait, megabytes, ", ".join(fault for fault, is_so in faults.items() if is_so))


def examples() -> list[tuple[str, str]]:
    """The name of each function, and its example."""
    found = re.findall(r"\*\*`` (.*?) ``\*\*.*\n  Example: `` (.*) `` gives", (ROOT / "docs/reference.md").read_text())
    pattern = r"^([\w']+)\(|^\w+ (\S+) \w+$|^(\S+) \w+$|^\w+(\W+)$"
    names = [(re.search(pattern, heading), example) for heading, example in found]
    return [(next(filter(None, name.groups())), example) for name, example in names if name]


def strain_all(job: tuple[str, list[tuple[str, str]], argparse.Namespace]) -> list[Outcome]:
    """Puts one value in each place of each example."""
    value, waiting, options = job[0], list(job[1]), job[2]
    chance, outcomes, places = random.Random(f"{options.seed}{value}"), list[Outcome](), list[str]()
    needed = [name for name in VALUES if name == value or name in VALUES[value]]
    while waiting or places:
        with kernel(COMMAND) as (client, pid, _):
            value_of(client, SETUP + "".join(f"{name} := {VALUES[name]};" for name in needed) + "kept := 41")
            threads, is_sound, used = status(pid, "Threads"), True, 0
            while is_sound and (waiting or places) and used < 100:
                if not places:
                    name, example = waiting.pop()
                    find = f'Head(Select(Lambda({{c}}, Type(c) = "{name}"), uses(Hold({example}))))'
                    count = value_of(client, f"NrArgs({find})")
                    places = [f"{{{at + 1}}}" for at in range(int(count) if count.isdigit() else 0)]
                    places += [f"1 .. {count}"] * (len(places) > 1)
                    continue
                place = places.pop()
                # By name the value comes as it is. Written out, it is also evaluated, or held.
                given = value if chance.random() < 0.2 else f"Hold({value})"
                code = f"Eval(swapped({find}, {place}, {given}))"
                seconds = chance.uniform(0.2, 1) * options.seconds
                outcomes.append(strain(client, pid, f"{name} with {given} at {place}", code, seconds))
                if outcomes[-1].fault:
                    print(outcomes[-1], flush=True)
                # The next call gets a new kernel if this one may have changed the value or the language.
                changes = re.match(r"Destr|Push|Pop|Swap|Set|Clear|Macro|Builtin|Max[E]|:=|\+\+|--|Retr|Prot", name)
                is_sound = not outcomes[-1].fault and not changes and status(pid, "Threads") == threads
                used += 1
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--functions", default="", help="a pattern that their names contain")
    parser.add_argument("--values", nargs="*", default=list(VALUES), choices=VALUES)
    parser.add_argument("--share", type=float, default=1, help="of the functions that each value meets")
    parser.add_argument("--seconds", type=float, default=0.25, help="the longest that a call runs uninterrupted")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    chosen = [entry for entry in examples() if re.search(options.functions, entry[0])]
    chance, count = random.Random(options.seed), round(options.share * len(chosen))
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        parts = pool.map(strain_all, [(value, chance.sample(chosen, count), options) for value in options.values])
        outcomes = [outcome for part in parts for outcome in part]
    waits, faults = sorted(one.wait for one in outcomes if one.wait), sum(bool(one.fault) for one in outcomes)
    print(f"{len(outcomes)} calls, {faults} faults, at most {max(one.megabytes for one in outcomes):.0f} MB")
    if waits:
        print(f"{len(waits)} interrupts took {waits[len(waits) // 2]:.3f} s in the median, at most {waits[-1]:.2f} s")
        print("The slowest:", max(outcomes, key=lambda one: one.wait).call)
    sys.exit(faults > 0)


if __name__ == "__main__":
    main()
