"""Highlighting for nbconvert, Sphinx and whatever else uses Pygments."""

from typing import ClassVar

from pygments.lexer import RegexLexer, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text, Whitespace

LETTER = r"[^\W\d_]"
NAME = rf"{LETTER}(?:[^\W_]|')*"
END_OF_NAME = r"(?![^\W_]|')"
CONTROL = [
    "if",
    "else",
    "If",
    "While",
    "Until",
    "For",
    "ForEach",
    "Local",
    "LocalSymbols",
    "Function",
    "Macro",
    "Rule",
    "RuleBase",
    "Lambda",
]
CONSTANTS = ["True", "False", "Infinity", "Undefined", "Empty", "Pi", "I"]


class YacasLexer(RegexLexer):  # type: ignore[misc]
    name = "Yacas"
    aliases: ClassVar = ["yacas"]
    filenames: ClassVar = ["*.ys"]
    mimetypes: ClassVar = ["text/x-yacas"]

    tokens: ClassVar = {
        "root": [
            (r"\s+", Whitespace),
            (r"//.*", Comment.Single),
            (r"/\*[\s\S]*?(?:\*/|\Z)", Comment.Multiline),
            (r'"(?:[^"\\]|\\[\s\S])*"?', String),
            (r"(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?", Number),
            (words(CONTROL, suffix=END_OF_NAME), Keyword),
            (words(CONSTANTS, suffix=END_OF_NAME), Keyword.Constant),
            (words(["And", "Or", "Not", "Where"], suffix=END_OF_NAME), Operator.Word),
            (rf"_{NAME}", Name.Variable),
            (rf"{NAME}(?=\()", Name.Function),
            (NAME, Name),
            (r"[()\[\]{},;]", Punctuation),
            (r"\.\.+|[-+*/^=<>!:#@&|%~?`_.\\$]", Operator),
            (r".", Text),
        ]
    }
