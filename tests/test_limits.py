"""No cell takes the kernel down, or its state."""

import os

import pytest
from support import PATIENCE, PROGRAM, run


def interrupted(kernel, code):
    """Interrupts a cell once it shows that it is alive, and gives what it showed."""
    kernel.text("kept := 5")

    def interrupt(message):
        if message["msg_type"] == "display_data":
            kernel.manager.interrupt_kernel()

    found = kernel.outputs(code, interrupt)
    assert found["error"][0]["ename"] == "Interrupted"
    assert kernel.text("kept") == "5"
    return found["display_data"][0]["data"]["text/plain"]


@pytest.mark.parametrize(
    "code",
    ["Factor((10^40+121)*(10^45+9))", "N(Pi, 10^7); While(True) 1", 'SystemCall("sleep 100")', "While(True) 3^(10^7)"],
)
def test_long_work_shows_life_and_can_be_interrupted(kernel, code):
    assert interrupted(kernel, code).startswith("Running for")


def test_work_on_a_long_text_many_times_over_can_be_interrupted(kernel):
    kernel.text(f"many := Array'ToList(Array'Create(10^6, \"{'a' * 10**6}\")); True")
    assert interrupted(kernel, "VarListSome(x, many)").startswith("Running for")


@pytest.mark.parametrize(("stop_on_error", "queued_status"), [(True, "aborted"), (False, "ok")])
def test_a_cell_that_is_slow_to_unwind_is_answered_once(kernel, stop_on_error, queued_status):
    client, published = kernel.client, []

    def read_until(kind, request):
        while not published or published[-1] != (kind, request):
            message = client.get_iopub_msg(timeout=PATIENCE)
            name = message["content"].get("execution_state", message["msg_type"])
            published.append((name, message["parent_header"]["msg_id"]))

    kernel.text('(Deriv(_x) bottom) <-- [Echo("deep"); While(True) 1;]; tower := bottom')
    kernel.text('For(k := 0, k < 200000, k++) tower := UnList({Atom("^"), x, tower}); kept := 5')
    slow = client.execute("Eval(UnList({Deriv, x, Hold(tower)}))", stop_on_error=stop_on_error)
    queued = client.execute("1")
    read_until("stream", slow)
    kernel.manager.interrupt_kernel()
    replies = [client.get_shell_msg(timeout=PATIENCE)]
    later = client.execute("Check(kept = 5, lost)")
    replies += [client.get_shell_msg(timeout=PATIENCE) for _ in range(2)]
    read_until("idle", later)

    statuses = [(reply["parent_header"]["msg_id"], reply["content"]["status"]) for reply in replies]
    assert statuses == [(slow, "error"), (queued, queued_status), (later, "ok")]
    assert replies[0]["content"]["ename"] == "Interrupted"
    own = [name for name, request in published if request == slow and "display" not in name]
    assert own == ["busy", "execute_input", "stream", "error", "idle"]
    assert published.index(("idle", slow)) < published.index(("busy", queued))


def test_a_loop_shows_its_progress(kernel):
    assert interrupted(kernel, "ForEach(n, 1 .. 9) While(n = 4) 1").endswith(": step 4 of 9")


@pytest.mark.parametrize("code", ['Load("pipe")', 'ToFile("pipe") Write(1)'])
def test_a_pipe_that_nobody_opens_can_be_interrupted(kernel, tmp_path, code):
    os.mkfifo(tmp_path / "pipe")
    assert interrupted(kernel, code).startswith("Running for")


@pytest.mark.parametrize(
    "code",
    [
        "1 .. 4*10^7",
        "3^(10^8)",
        's := "ab"; While(True) s := s : s',
        "l := {1}; While(True) l := Concat(l, l)",
        "MaxEvalDepth(10^9); f(n) := 1+f(n+1); f(0)",
        'Load("/dev/zero")',
    ],
)
def test_the_memory_budget_holds_in_a_small_machine(code):
    done = run("prlimit", f"--as={400 << 20}", PROGRAM, input=f"kept := 5\n{code}\nkept+1\n")
    assert "memory budget" in done.stderr and done.stdout.endswith("6\n")


def test_a_full_disk_quota_is_an_error(tmp_path):
    code = 'ToFile("big") Write(1 .. 10^5)\n1+1\n'
    done = run("prlimit", "--fsize=1000", PROGRAM, input=code, cwd=tmp_path)
    assert 'cannot write "big"' in done.stderr and done.stdout == "2\n"


def test_a_file_that_failed_to_load_is_tried_again(kernel, tmp_path):
    (tmp_path / "a.ys.def").write_text("twice\n}\n")
    (tmp_path / "a.ys").write_text('Check(IsBound(ready), "not yet"); twice(n) := 2*n;')
    assert kernel.error('DefLoad("a.ys"); twice(1)') == "not yet"
    assert kernel.text("ready := True; twice(4)") == "8"


def test_a_huge_error_is_shortened(kernel):
    assert len(kernel.error("Check(False, ToString() Write(1 .. 10^6))")) < 110_000


def test_the_memory_budget_keeps_the_state(start_kernel):
    kernel = start_kernel("--memory", "100")
    assert "memory budget of 100 MB" in kernel.error("kept := 5; l := {}; While(True) l := {l, {1, 2, 3}}")
    assert kernel.text("Clear(l); Length(1 .. 10^6) + kept") == "1000005"


def test_a_huge_result_is_shortened_but_kept(kernel):
    text = kernel.text("1 .. 10^6")
    assert len(text) < 20_000 and "shortened" in text
    assert kernel.text("Length(%)") == "1000000"


@pytest.mark.parametrize(
    "code",
    [
        'SystemCall("true")',
        'ToFile("a") 1',
        'Load("a")',
        'FindFile("a")',
        "TmpFile()",
        'Plot2D(x, filename="a.svg")',
        'ReadCmdLineString("")',
        'TrapError(Secure(Head({})), 0); Load("a")',
    ],
)
def test_a_secure_kernel_stays_closed(start_kernel, code):
    assert "Secure" in start_kernel("--secure").error(code)
