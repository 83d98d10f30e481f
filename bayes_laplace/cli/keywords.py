"""`--option NAME=VALUE`, handed to each of the user's files that takes it."""

import tomllib
from typing import Any

from bayes_laplace.errors import InputError
from bayes_laplace.plugins.draws import RETURNS
from bayes_laplace.plugins.plugin import Plugin
from bayes_laplace.plugins.resolving import MethodLike, Registry
from bayes_laplace.plugins.source import PluginFile, names_a_file


def _parse(pair: str) -> tuple[str, Any]:
    name, equals, text = (part.strip() for part in pair.partition("="))
    if not equals:
        raise InputError(f"Write --option as NAME=VALUE, not {pair!r}.")
    try:
        return name, tomllib.loads(f"value = {'0' * text.startswith('.')}{text}")["value"]
    except tomllib.TOMLDecodeError:
        return name, text


def with_options(
    registry: Registry[Any], names: list[str] | None, pairs: list[str]
) -> list[MethodLike] | None:
    given, used = dict(map(_parse, pairs)), set[str]()
    methods: list[MethodLike] = []
    for name in dict.fromkeys(names or ()):
        if not names_a_file(name):
            methods.append(name)
            continue
        assert registry.wrap is not None
        file = PluginFile.read(name)
        known = Plugin(file).keywords | {RETURNS}
        # Its own options come first: the function may have to be called to tell its kind.
        plugin = registry.wrap(file, {k: v for k, v in given.items() if k in known})
        options = {k: v for k, v in given.items() if k in {*plugin.keywords, *plugin.choices}}
        methods.append(type(plugin)(file, options))
        used |= options.keys()
    if unused := given.keys() - used:
        raise InputError(
            f"No file given with --method takes the option {min(unused)!r}. --option is for "
            "methods in files, such as --method models/laplace.py, not for built-in ones."
        )
    return methods or None
