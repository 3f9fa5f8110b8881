"""Scripts, pipes, and the console on a real pseudo-terminal."""

import os

import pexpect
import pytest
from support import PATIENCE, PROGRAM, run, succeed


@pytest.fixture
def console(tmp_path, request):
    (tmp_path / ".yacasrc").write_text("fromStart := 7;")
    environment = os.environ | {"HOME": str(tmp_path), "TERM": "xterm"}
    arguments = getattr(request, "param", [])
    child = pexpect.spawn(str(PROGRAM), arguments, env=environment, encoding="utf-8", timeout=PATIENCE)
    child.home = tmp_path
    child.expect_exact("In> ")
    yield child
    child.close(force=True)


def answers(console, keys, expected):
    console.send(keys + "\r")
    console.expect_exact(expected)
    console.expect_exact("In> ")


def test_editing_history_and_completion(console):
    answers(console, "fromStart*6", "Out> 42")
    answers(console, "\x1b[A+1", "Out> 43")
    answers(console, "Fibon\t(10)", "Out> 55")
    answers(console, "?Sin", "The sine")


def test_several_lines(console):
    console.send("[ 1;\r")
    console.expect_exact("... ")
    answers(console, "2+3; ]", "Out> 5")


def test_control_c_stops_only_the_statement(console):
    console.send('a := 3; Echo("go":"ing"); While(True) 1\r')
    console.expect_exact("going")
    console.sendintr()
    console.expect_exact("interrupted")
    console.expect_exact("In> ")
    answers(console, "a+1", "Out> 4")


def test_restart_forgets(console):
    answers(console, "a := 3", "Out> 3")
    answers(console, "restart", "\n")
    answers(console, "a+fromStart", "Out> a+7")


@pytest.mark.parametrize(("keys", "status"), [("quit\r", 0), ("Exit(3)\r", 3), ("\x04", 0)])
def test_leaving(console, keys, status):
    console.send(keys)
    console.expect(pexpect.EOF)
    assert console.wait() == status


def test_piped_input_has_no_prompts():
    done = run(PROGRAM, input="1+1\nf(1,\n2)\nHead({})\n%\n")
    assert (done.stdout, done.returncode) == ("2\nf(1,2)\nf(1,2)\n", 1)
    assert "\x1b" not in done.stderr


def test_flags(tmp_path):
    (tmp_path / "page").write_text("a:<? Write(1+1); ?>b")
    assert succeed(PROGRAM, "-i", "-1+3").stdout == "2\n"
    assert succeed(PROGRAM, "-pcf", input="Echo(1); 2").stdout == "1 \n"
    assert succeed(PROGRAM, "-b", tmp_path / "page").stdout == "a:2b"
    assert succeed(PROGRAM, "-v").stdout.startswith("yacas-rs ")


def test_a_failed_script_names_the_place_and_the_calls(tmp_path):
    (tmp_path / "a.ys").write_text("#!/usr/bin/env yacas-rs\nf(x) :=\n  1+Head(x);\nf({});\nEcho(1);")
    done = run(PROGRAM, "a.ys", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert "a.ys:3:5" in done.stderr and "in f, called from a.ys, line 4" in done.stderr


@pytest.mark.parametrize(
    ("code", "advice"),
    [("2 x", "write `*`"), ("my_name := 1", "`_` is an operator"), ("x = 5", "`:=`"), ("f(1, (2)", "never closed")],
)
def test_errors_teach(code, advice):
    assert advice in run(PROGRAM, "-i", code).stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(tmp_path, encoding, line_end):
    (tmp_path / "a.ys").write_bytes('größe := "é"; // note\n\nEcho(größe)'.replace("\n", line_end).encode(encoding))
    assert succeed(PROGRAM, "a.ys", "-i", 'Load("a.ys")', cwd=tmp_path).stdout == "é\né\nTrue\n"


def test_a_closed_pipe_ends_it_quietly():
    done = succeed("bash", "-o", "pipefail", "-c", f"'{PROGRAM}' -i 'While(True) Echo(1)' | head -1", timeout=PATIENCE)
    assert (done.stdout, done.stderr) == ("1 \n", "")


def test_a_plot_goes_to_a_named_file(tmp_path):
    assert "a.png" in succeed(PROGRAM, "-i", 'Plot3DS(x*y, filename="a.png")', cwd=tmp_path).stdout
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_lines_typed_during_a_computation_are_all_run(console):
    console.send('Echo("go":"ing"); SystemCall("while [ ! -e ~/go ]; do sleep 0.05; done")\r')
    console.expect_exact("going")
    console.send('100+1\r200+2\rReadCmdLineString("? "):"!"\rahead\r300+3\r')
    (console.home / "go").touch()
    for result in ("101", "202", '"ahead!"', "303"):
        console.expect_exact(f"Out> {result}")


def test_a_byte_that_is_not_utf8_drops_only_its_line(console):
    os.write(console.child_fd, b'"caf\xe9"\r')
    console.expect_exact("not UTF-8")
    console.expect_exact("In> ")
    answers(console, "20+22", "Out> 42")


def test_help_leaves_the_last_result(console):
    answers(console, "6*7", "Out> 42")
    answers(console, "?Sin", "The sine")
    answers(console, "%+1", "Out> 43")


@pytest.mark.parametrize("console", [["-p"], []], indirect=True)
@pytest.mark.parametrize(("start", "prompt"), [("f(1,", "... "), ('ReadCmdLineString("na":"me? ")', "name? ")])
def test_control_c_at_a_prompt_swallows_no_line(console, start, prompt):
    console.send(start + "\r")
    console.expect_exact(prompt)
    console.sendintr()
    console.expect_exact("In> ")
    answers(console, "20+22", "Out> 42")


def test_an_interrupt_keeps_the_file_that_was_being_replaced(console):
    (console.home / "kept").write_text("old")
    console.send(f'ToFile("{console.home}/kept") [ToStdout() Echo("go":"ing"); While(True) Write(1);]\r')
    console.expect_exact("going")
    console.sendintr()
    console.expect_exact("interrupted")
    assert (console.home / "kept").read_text() == "old"
    assert not list(console.home.glob(".yacas-??????"))


@pytest.mark.parametrize(("leave", "status"), [("Exit()", 1), ("quit", 1), ("Exit(0)", 0), ("Exit(3)", 3)])
def test_leaving_a_pipe_keeps_the_status_of_an_error(leave, status):
    assert run(PROGRAM, input=f"Head({{}})\n{leave}\n").returncode == status


def test_a_script_in_mixed_encodings_is_refused_with_the_line(tmp_path):
    (tmp_path / "a.ys").write_bytes('Echo("é");\n'.encode() + "// café\n".encode("latin-1"))
    for arguments in (["a.ys"], ["-i", 'Load("a.ys")']):
        done = run(PROGRAM, *arguments, cwd=tmp_path)
        assert (done.returncode, done.stdout) == (1, "")
        assert "line 2 has bytes that are not UTF-8" in done.stderr


def test_writing_to_a_stream_keeps_the_stream(tmp_path):
    line = f"""(echo a; '{PROGRAM}' -f; echo c) >> log"""
    succeed("sh", "-c", line, input='ToFile("/dev/stdout") Echo("b"); ToFile("/dev/null") Echo(1);', cwd=tmp_path)
    assert (tmp_path / "log").read_text() == "a\nb\nc\n"


def test_notes_go_to_standard_error():
    done = succeed(PROGRAM, input="sin(1)\nNotes(False)\nsin(2)\n")
    assert done.stdout == "sin(1)\nTrue\nsin(2)\n"
    assert done.stderr.count("note: ") == 1
