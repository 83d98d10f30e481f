"""`--option NAME=VALUE`, handed to each of the user's files that takes it."""

import tomllib
from typing import Any

from bayes_laplace.errors import InputError
from bayes_laplace.methods.plugin_file import PluginFile, names_a_file
from bayes_laplace.methods.registry import MethodLike, plugin_from


def _parse(pair: str) -> tuple[str, Any]:
    name, equals, text = (part.strip() for part in pair.partition("="))
    if not equals:
        raise InputError(f"Write --option as NAME=VALUE, not {pair!r}.")
    try:
        return name, tomllib.loads(f"value = {'0' * text.startswith('.')}{text}")["value"]
    except tomllib.TOMLDecodeError:
        return name, text


def with_options(names: list[str] | None, pairs: list[str]) -> list[MethodLike] | None:
    given, used = dict(map(_parse, pairs)), set[str]()
    methods: list[MethodLike] = []
    for name in dict.fromkeys(names or ()):
        if not names_a_file(name):
            methods.append(name)
            continue
        file = PluginFile.read(name)
        taken = given.keys() & plugin_from(file).keywords
        methods.append(plugin_from(file, {key: given[key] for key in given if key in taken}))
        used |= taken
    if unused := given.keys() - used:
        raise InputError(f"No file given with --method takes the option {min(unused)!r}.")
    return methods or None
