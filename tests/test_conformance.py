"""Jupyter's own test suite for kernels."""

import jupyter_kernel_test


class TestConformance(jupyter_kernel_test.KernelTests):
    kernel_name = "yacas"
    language_name = "yacas"
    file_extension = ".ys"
    code_hello_world = 'Echo("hello, world")'
    code_stderr = "unset = 5; 1"
    code_generate_error = "Head({})"
    code_inspect_sample = "Integrate"
    code_history_pattern = "6?7"
    supported_history_operations = ("tail", "range", "search")
    completion_samples = ({"text": "Determ", "matches": {"Determinant"}},)
    complete_code_samples = ("1", "f(x) := x;", "[ a; b; ]")
    incomplete_code_samples = ("f(1,", "[ a;", '"text', "1 +", "While(x < 1)")
    invalid_code_samples = ("2 x", "f(1,,2)")
    code_execute_result = ({"code": "6*7", "result": "42"}, {"code": "x+x", "result": "2*x"})
    code_display_data = (
        {"code": "Display(1/2)", "mime": "text/latex"},
        {"code": "Plot2D(Sin(x))", "mime": "image/png"},
    )
