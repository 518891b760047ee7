"""Writes kerrtail.hpp from the C headers, to the file that is its last argument."""

from __future__ import annotations

import re
import sys
import textwrap
from pathlib import Path
from typing import Iterator

from cpp_arguments import Call, class_of
from headers import Function, Headers

HEAD = """\
/** @file
 * libkerrtail for C++17, generated from the C headers.
 *
 * Each handle is a class, and kt_run_tail() is Run::tail(). The function kt_x_create() is a
 * constructor, and kt_x_create_y() is X::y(). Arrays are vectors, outputs are returned, and a
 * failure is thrown. Arguments that may be left to the library come last, with defaults.
 */
#ifndef KERRTAIL_KERRTAIL_HPP
#define KERRTAIL_KERRTAIL_HPP

#include <kerrtail/cpp/callback.hpp>
#include <kerrtail/cpp/handle.hpp>

namespace kerrtail {
"""
TAIL = """\
} // namespace kerrtail

#endif
"""

# A class must be complete where an empty one is the default of an argument.
FIRST = ("kt_gaunt", "kt_series", "kt_signal")
# Each handle that this one gives may be given again, and must find its callbacks alive.
SHARING = "kt_checkpoint"
RENAMED = {"operator": "op"}


def _filled(text: str, indent: int, more: str) -> str:
    return textwrap.fill(text, 100, initial_indent=" " * indent,
                         subsequent_indent=" " * indent + more, break_long_words=False,
                         break_on_hyphens=False)


def wrapped(code: str, indent: int) -> str:
    """Breaks only after commas."""
    return _filled(re.sub("(?<!,) ", "\N{NBSP}", code), indent, "    ").replace("\N{NBSP}", " ")


def comment(text: str, indent: int) -> str:
    return _filled(f"/** {text} */", indent, " * ")


class Wrapper:
    """The C++ function for one of C."""

    def __init__(self, function: Function, handles: set[str]) -> None:
        self.function, self.call = function, Call(function, handles)
        self.owner = next((kind for kind in handles if function.name.startswith(kind + "_")), "")
        self.verb = function.name.removeprefix((self.owner or "kt") + "_")
        first = function.arguments[0] if function.arguments else None
        self.this = first if first and first.kind == self.owner and first.stars == "*" else None
        self.call.passed += ["get()"] * bool(self.this)
        self.call.add_all(function.arguments[bool(self.this):])
        self.constructs = self.verb == "create"
        self.name = (class_of(self.owner) if self.constructs else
                     RENAMED.get(self.verb, self.verb.removeprefix("create_")))
        self.scope = f"{class_of(self.owner)}::" if self.owner else ""
        self.record = class_of(self.name) if len(self.call.outputs) > 1 else ""

    def _returned(self, scope: str = "") -> str:
        if self.record:
            return scope + self.record
        if self.call.outputs:
            return self.call.outputs[0].type
        if self.call.callback and self.verb.startswith("add_"):
            return "CallbackId"
        return {"kt_status": "void", "const char *": "std::string", "size_t": "std::size_t",
                "const kt_result *": "Result"}.get(self.function.result, self.function.result)

    def _head(self, scope: str, with_defaults: bool) -> str:
        returned = "" if self.constructs else self._returned(scope) + " "
        const = " const" * bool(self.this and self.this.const)
        return f"{returned}{scope}{self.name}({self.call.signature(with_defaults)}){const}"

    def declaration(self) -> Iterator[str]:
        indent = 2 * bool(self.owner)
        if self.record:
            fields = " ".join(f"{own.type} {own.name};" for own in self.call.outputs)
            yield wrapped(f"struct {self.record} {{ {fields} }};", indent)
        yield comment(f"{self.function.name}(): {self.function.doc}", indent)
        prefix = ("explicit " if self.constructs else "inline " if not self.owner else
                  "" if self.this else "static ")
        yield wrapped(prefix + self._head("", True) + ";", indent) + "\n"

    def _kept_by(self, keeper: str) -> Iterator[str]:
        """A new handle holds those that it may change. One that is changed takes copies."""
        kept, call = f"detail::Access::kept({keeper})->", self.call
        if call.callback:
            yield f'{kept}add("{self.verb}", {call.callback}.user());'
        for own in call.given:
            other = f"detail::Access::kept({own.name})"
            if not call.made:
                yield f'{kept}add_copy("{self.verb}", *{other});'
            elif not own.const:
                yield f'{kept}add("{self.verb}", {other});'

    def _body(self) -> Iterator[str]:
        call, result = self.call, self.function.result
        invocation = f"{self.function.name}({', '.join(call.passed)})"
        yield from call.before
        if result != "kt_status":
            form = {"const char *": "detail::string_of({})", "const kt_result *": "part_of({})"}
            yield f"return {form.get(result, '{}').format(invocation)};"
        elif call.made:
            yield from self._making(invocation, call.made.kind, call.made.name)
        else:
            yield from self._changing(invocation)

    def _making(self, invocation: str, kind: str, name: str) -> Iterator[str]:
        yield f"const kt_status status = {invocation};"
        yield f"auto made = {class_of(kind)}::adopt({name});"
        yield ("detail::check_measured(status, made);" if kind == "kt_result" else
               "kerrtail::check(status);")
        yield from self._kept_by("made")
        if self.owner == SHARING and self.this:
            yield "detail::Access::share(made, *this);"
        yield "*this = std::move(made);" if self.constructs else "return made;"

    def _changing(self, invocation: str) -> Iterator[str]:
        action, callback = self.verb.split("_")[0], self.call.callback
        kept = list(self._kept_by("*this")) if action in ("set", "add") else []
        yield from kept
        yield f"kerrtail::check({invocation});"
        if kept and action == "set":
            yield f'detail::Access::kept(*this)->drop_earlier("{self.verb}");'
        if callback and action == "remove":
            yield f"detail::Access::kept(*this)->drop({callback});"
        if callback and action == "add":
            yield f"return {callback}.user().get();"
        values = [own.expression for own in self.call.outputs]
        if self.record:
            yield f"return {{{', '.join(values)}}};"
        elif values:
            yield f"return {self.call.outputs[0].name if 'std::move' in values[0] else values[0]};"

    def definition(self) -> Iterator[str]:
        yield wrapped(f"inline {self._head(self.scope, False)} {{", 0)
        yield from (wrapped(line, 2) for line in self._body())
        yield "}\n"


def class_for(kind: str, doc: str, wrappers: list[Wrapper]) -> Iterator[str]:
    name = class_of(kind)
    yield comment(doc, 0)
    yield f"class {name} : public Handle<{name}, {kind}, {kind}_free> {{\npublic:"
    yield f"  /** Is empty. */\n  {name}() = default;\n"
    for own in wrappers:
        if own.owner == kind:
            yield from own.declaration()
    yield "};\n"


def main() -> None:
    *paths, target = map(Path, sys.argv[1:])
    headers = Headers(paths)
    handles = set(headers.handles)
    wrappers = [Wrapper(function, handles) for function in headers.functions
                if function.name.removesuffix("_free") not in handles]
    kinds = sorted(headers.handles, key=lambda kind: kind not in FIRST)
    parts = [HEAD, *(f"class {class_of(kind)};" for kind in kinds), ""]
    for kind in kinds:
        parts += class_for(kind, headers.handles[kind], wrappers)
    parts += [line for own in wrappers if not own.owner for line in own.declaration()]
    parts += [line for own in wrappers for line in own.definition()]
    target.write_text("\n".join([*parts, TAIL]))


if __name__ == "__main__":
    main()
