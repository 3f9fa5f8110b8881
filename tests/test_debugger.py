"""The debugger and the sliders, on the wire."""

import json

import pytest
from support import PATIENCE

RULES = """10 # fact(0) <-- 1;
20 # fact(_n)_(n > 0) <-- [
  Local(rest);
  rest := fact(n-1);
  n*rest;
];"""


def next_message(kernel, is_wanted):
    while not is_wanted(message := kernel.client.get_iopub_msg(timeout=PATIENCE)):
        pass
    return message["content"]


class Debugger:
    def __init__(self, kernel):
        self.kernel = kernel
        self.ask("attach")

    def respond(self, command, **arguments):
        content = {"type": "request", "seq": 1, "command": command, "arguments": arguments}
        self.kernel.client.control_channel.send(self.kernel.client.session.msg("debug_request", content))
        return self.kernel.client.get_control_msg(timeout=PATIENCE)["content"]

    def ask(self, command, **arguments):
        response = self.respond(command, **arguments)
        assert response["success"], response
        return response["body"]

    def break_at(self, *lines, code=None, path=None):
        path = path or self.ask("dumpCell", code=code)["sourcePath"]
        self.ask("setBreakpoints", source={"path": str(path)}, breakpoints=[{"line": line} for line in lines])

    def stop(self, command=None):
        if command:
            self.ask(command)
        next_message(self.kernel, lambda message: message["content"].get("event") == "stopped")
        self.frames = self.ask("stackTrace")["stackFrames"]
        return [(frame["name"], frame["line"]) for frame in self.frames]

    def variables(self, reference):
        found = self.ask("variables", variablesReference=reference)["variables"]
        return {variable["name"]: variable["value"] for variable in found}

    def locals(self, depth=0):
        return self.variables(self.ask("scopes", frameId=self.frames[depth]["id"])["scopes"][0]["variablesReference"])

    def evaluate(self, code, depth=0):
        return self.ask("evaluate", expression=code, frameId=self.frames[depth]["id"])["result"]

    def result(self, command="continue"):
        self.ask(command)
        return next_message(self.kernel, lambda message: message["msg_type"] == "execute_result")["data"]["text/plain"]


@pytest.fixture
def debugger(kernel):
    return Debugger(kernel)


def test_steps_go_into_over_and_out_of_rules(kernel, debugger):
    kernel.outputs(RULES)
    code = "a := fact(2);\na + 1"
    debugger.break_at(1, code=code)
    kernel.client.execute(code)
    assert debugger.stop() == [("cell 2", 1)]
    assert debugger.stop("stepIn") == [("fact", 2), ("cell 2", 1)]
    assert [debugger.stop("next")[0] for _ in range(2)] == [("fact", 3), ("fact", 4)]
    assert debugger.stop("stepIn") == [("fact", 2), ("fact", 4), ("cell 2", 1)]
    assert (debugger.locals(), debugger.locals(1)) == ({"n": "1"}, {"n": "2", "rest": "rest"})
    assert debugger.stop("stepOut") == [("fact", 5), ("cell 2", 1)]
    assert debugger.stop("next") == [("cell 2", 2)]
    assert debugger.result() == "3"


def test_a_breakpoint_in_a_loaded_file_waits_for_its_rule_to_apply(kernel, debugger, tmp_path):
    (tmp_path / "fact.ys").write_bytes(RULES.replace("\n", "\r\n").encode())
    kernel.outputs('Load("fact.ys")')
    debugger.break_at(1, path=tmp_path / "fact.ys")
    kernel.client.execute("fact(2)")
    assert debugger.stop() == [("fact", 1), ("fact", 4), ("fact", 4), ("cell 2", 1)]
    assert debugger.ask("source", source=debugger.frames[0]["source"])["content"] == RULES
    assert debugger.ask("debugInfo")["stoppedThreads"] == [1]
    assert not debugger.respond("evaluate", expression='Check(False, "no")')["success"]
    assert debugger.evaluate("Echo(fact(3)); n := 50", depth=2).split() == ["6", "50"]
    assert debugger.result() == "50"


def test_each_turn_of_a_loop_stops_and_disconnecting_goes_on(kernel, debugger):
    code = "total := 0;\nForEach(k, 1 .. 4)\n  total := total + k;\ntotal"
    debugger.break_at(3, code=code)
    kernel.client.execute(code)
    debugger.stop()
    debugger.stop("continue")
    assert debugger.evaluate("{k, total}") == "{2,1}"
    assert debugger.result("disconnect") == "10"


def test_a_running_cell_can_be_paused(kernel, debugger):
    kernel.client.execute('going := True; Echo("go");\nWhile(going)\n  Sin(1);\n42')
    next_message(kernel, lambda message: message["msg_type"] == "stream")
    debugger.stop("pause")
    debugger.evaluate("going := False")
    assert debugger.result() == "42"


def test_the_explorer_opens_lists_and_typesets(kernel, debugger):
    kernel.outputs("row := {x/2, {3}}")
    [row] = debugger.ask("inspectVariables")["variables"]
    assert debugger.variables(row["variablesReference"]) == {"row[1]": "x/2", "row[2]": "{3}"}
    assert r"\frac{x}{2}" in debugger.ask("richInspectVariables", variableName="row[1]")["data"]["text/latex"]
    for command in ("scopes", "next", "dumpCell", "source", "variables", "unheardOf"):
        assert debugger.respond(command)["message"]


def test_sliders_keep_exact_values_and_outlive_an_error(kernel):
    found = kernel.outputs('Interact({a, 1/2, 2, 1/4}) [ Check(a != 1, "not one"); a^2; ]')
    assert found["display_data"][0]["data"]["text/plain"] == "1/4" and "execute_result" not in found
    models = {opened["data"]["state"]["_model_name"]: opened["comm_id"] for opened in found["comm_open"]}

    def output_after(model, data):
        message = kernel.client.session.msg("comm_msg", {"comm_id": models[model], "data": data})
        kernel.client.shell_channel.send(message)
        return json.dumps(next_message(kernel, lambda news: news["content"].get("comm_id") == models["OutputModel"]))

    assert "not one" in output_after("FloatSliderModel", {"method": "update", "state": {"value": 1}})
    assert "25/16" in output_after("FloatSliderModel", {"method": "update", "state": {"value": 1.25}})
    assert "25/16" in output_after("OutputModel", {"method": "request_state"})
    assert set(kernel.client.comm_info(reply=True)["content"]["comms"]) == set(models.values())
