"""Writes papermill's parameters as Yacas assignments.

papermill has no entry point for languages. It imports this module as an engine's, and the import registers one.
"""

import math
import re

from papermill.engines import NBClientEngine as Engine
from papermill.translators import Translator, papermill_translators

__all__ = ["Engine", "YacasTranslator"]

NAME = re.compile(r"[^\W\d_](?:[^\W_]|')*")


class YacasTranslator(Translator):  # type: ignore[misc]
    @classmethod
    def translate_escaped_str(cls, value: object) -> str:
        escaped = str(value).replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
        # The reader would take a carriage return for a line end.
        return '"' + escaped.replace("\r", '":CharString(13):"') + '"'

    @classmethod
    def translate_none(cls, value: None) -> str:
        return "Empty"

    @classmethod
    def translate_bool(cls, value: bool) -> str:
        return str(value)

    @classmethod
    def translate_float(cls, value: float) -> str:
        if math.isnan(value):
            return "Undefined"
        return repr(value).replace("inf", "Infinity").replace("e+", "e")

    @classmethod
    def translate_list(cls, value: list[object]) -> str:
        return "{" + ", ".join(map(cls.translate, value)) + "}"

    @classmethod
    def translate_dict(cls, value: dict[object, object]) -> str:
        return cls.translate_list([[key, item] for key, item in value.items()])

    @classmethod
    def comment(cls, text: str) -> str:
        return f"// {text}".strip()

    @classmethod
    def assign(cls, name: str, code: str) -> str:
        if not NAME.fullmatch(name):
            raise ValueError(f"the parameter {name!r} is no Yacas name, which has only letters, digits and primes")
        return f"{name} := {code};"


papermill_translators.register("yacas", YacasTranslator)
