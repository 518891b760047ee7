"""How the arguments of a C function become the parameters and the result of a C++ one."""

from __future__ import annotations

import dataclasses
import re
from typing import Iterator, NamedTuple

from headers import Argument, Function

# What may be left out, by function and argument. These come last, and in this order.
DEFAULTS = [
    (r"kt_run_scatter omega", "{}"),
    (r"kt_run_\w+ l", "{}"),
    (r"kt_result_\w+ l", "KT_ANY"),
    (r"kt_result_\w+ place|\w+ notes", "nullptr"),
    (r"kt_result_\w+ m", "KT_ANY"),
    (r"kt_run_\w+ (start|end|until|seconds)|\w+ inner_edge", "KT_AUTO"),
    (r"kt_run_tables type", "KT_AUTO"),
    (r"kt_(signal_\w+(?<!truncate)|ringdown_choose_window) (start|end)", "chosen"),
    (r"\w+ (check|gaunt|series|psi_T)|kt_worldline_create_from_arrays theta", "{}"),
]

# The lengths of the arrays that functions fill, unless they are those of an array that goes in.
LENGTHS = {
    "kt_grid_radii": "points()",
    "kt_modes_harmonics": "this->count()",
    "kt_operator_inverse": "modes().count() * modes().count()",
    "kt_operator_matrix": "modes().count() * modes().count()",
    "kt_result_column": "rows()",
    "kt_signal_power_index": "this->count()",
    "kt_signal_read": "this->count()",
    "kt_state_pack": "size()",
    "kt_state_read": "grid().points()",
    "kt_state_read_limbs": "grid().points()",
}
READ_AND_WRITTEN = ("kt_ringdown_choose_window",)
TEXT_SIZE = 256  # It holds any cell, and any wide number.


def class_of(kind: str) -> str:
    return kind.removeprefix("kt_").title().replace("_", "")


class Value(NamedTuple):
    """A parameter, or a part of the result with its expression."""

    type: str
    name: str
    expression: str = ""


@dataclasses.dataclass
class Call:
    """The pieces of one wrapper."""

    function: Function
    handles: set[str]
    parameters: list[Value] = dataclasses.field(default_factory=list)
    before: list[str] = dataclasses.field(default_factory=list)
    passed: list[str] = dataclasses.field(default_factory=list)
    outputs: list[Value] = dataclasses.field(default_factory=list)
    made: Argument | None = None  # The handle that it gives.
    given: list[Argument] = dataclasses.field(default_factory=list)  # Those that it takes.
    callback: str = ""

    def add_all(self, arguments: list[Argument]) -> None:
        while arguments:
            length = _group_length(arguments)
            group, arguments = arguments[:length], arguments[length:]
            if group[-1].name.endswith("count"):
                self._add_arrays(group[:-1], group[-1].name)
            elif group[0].kind.endswith("_callback"):
                self._add_callback(group[0])
            elif group[0].kind == "char":
                self._add_text(group[0])
            elif group[0].kind in self.handles:
                self._add_handle(group[0])
            else:
                self._add_numbers(group)

    def signature(self, with_defaults: bool) -> str:
        def rank(own: Value) -> int:
            return next((rank for rank, (pattern, _) in enumerate(DEFAULTS)
                         if re.fullmatch(pattern, f"{self.function.name} {own.name}")), -1)

        return ", ".join(
            f"{own.type}{' ' * (own.type[-1] != '&')}{own.name}"
            + (f" = {DEFAULTS[rank(own)][1]}" if with_defaults and rank(own) >= 0 else "")
            for own in sorted(self.parameters, key=rank))

    def _add_handle(self, own: Argument) -> None:
        if own.stars == "**":
            self.made = own
            self.before.append(f"{own.kind} *{own.name} = nullptr;")
            self.passed.append(f"&{own.name}")
            self.outputs.append(Value(class_of(own.kind), own.name, "made"))
            return
        self.given.append(own)
        self.parameters.append(Value(f"{'const ' * own.const}{class_of(own.kind)} &", own.name))
        self.passed.append(f"{own.name}.get()")

    def _add_text(self, own: Argument) -> None:
        if own.const:
            self.parameters.append(Value("const Text &", own.name))
            self.passed.append(f"{own.name}.c_str()")
            return
        self.before.append(f'char {own.name}[{TEXT_SIZE}] = "";')
        self.passed += [own.name, f"sizeof {own.name}"]
        self.outputs.append(Value("std::string", own.name, own.name))

    def _add_callback(self, own: Argument) -> None:
        entry = "detail::on_" + own.kind.removeprefix("kt_").removesuffix("_callback")
        self.callback = own.name
        if "_remove_" in self.function.name:
            self.parameters.append(Value("CallbackId", own.name))
            self.passed += [entry, f"const_cast<void *>({own.name})"]
            return
        self.parameters.append(Value(f"const {class_of(own.kind)} &", own.name))
        self.passed += [f"{own.name}.unless_empty<{own.kind}>({entry})", f"{own.name}.user().get()"]

    def _add_numbers(self, group: list[Argument]) -> None:
        own, names = group[0], [each.name for each in group]
        kind = "std::size_t" if own.kind == "size_t" else own.kind
        if own.limbs:
            self.passed.append(f"{own.name}.data()")
            if own.const:
                self.parameters.append(Value("const Limbs &", own.name))
            else:
                self.before.append(f"Limbs {own.name}{{}};")
                self.outputs.append(Value("Limbs", own.name, own.name))
        elif own.stars:
            assert own.stars == "*" and not own.const, (self.function.name, own.name)
            self.passed += [f"&{name}" for name in names]
            if self.function.name in READ_AND_WRITTEN:
                self.parameters.append(Value(kind, own.name))
            else:
                self.before += [f"{kind} {name} = 0;" for name in names]
            self.outputs.append(Value(kind, own.name, own.name) if len(group) == 1 else
                                Value("Complex", "value", "Complex(re, im)"))
        elif len(group) == 2:
            self.parameters.append(Value("Complex", "value"))
            self.passed += ["value.real()", "value.imag()"]
        else:
            self.parameters.append(Value(kind, own.name))
            self.passed.append(own.name)

    def _add_arrays(self, arrays: list[Argument], count: str) -> None:
        width = " * KT_LIMBS" * self.function.name.endswith("_limbs")
        groups = list(_with_pairs(arrays))
        inputs = [self._add_input(group) for group in groups if group[0].const]
        length = (f"{inputs[0]}.size(){width.replace('*', '/')}" if inputs else
                  f"static_cast<std::size_t>({LENGTHS[self.function.name]})")
        self.before.append(f"const auto {count} = {length};")
        self.before += [f'detail::require_length("{name}", {name}.size(), {count}{width});'
                        for name in (inputs if width else inputs[1:])]
        for group in groups[len(inputs):]:
            self._add_output(group, count + width)
        self.passed.append(count)

    def _add_input(self, group: list[Argument]) -> str:
        """Returns the name of what has its length."""
        own = group[0]
        if len(group) == 2:
            name = own.name.removesuffix("re").rstrip("_") or "values"
            self.parameters.append(Value("const Samples &", name))
            self.passed += [f"detail::data_of({name}.re())", f"detail::data_of({name}.im())"]
            return name
        kind, conversion = {"radii": ("Places", "radii.on(get())"),
                            "labels": ("std::vector<Label>", "detail::numbers_of(labels)")}.get(
            own.name, ("Reals" if own.kind == "double" else f"std::vector<{own.kind}>", ""))
        self.parameters.append(Value(f"const {kind} &", own.name))
        numbers = own.name + "_numbers" * bool(conversion)
        self.before += [f"const auto {numbers} = {conversion};"] * bool(conversion)
        self.passed.append(f"detail::data_of({numbers})")
        return numbers if kind == "Places" else own.name

    def _add_output(self, group: list[Argument], length: str) -> None:
        for own in group:
            # An empty table's column is no fault, so C must not be given NULL.
            self.before += [f"Reals {own.name}({length});", f"{own.name}.reserve(1);"]
            self.passed.append(f"{own.name}.data()")
        name = group[0].name
        self.outputs.append(Value("Reals", name, f"std::move({name})") if len(group) == 1 else
                            Value("Complexes", "values", "detail::joined(re, im)"))


def _is_pair(arguments: list[Argument]) -> bool:
    """The first two are the real and the imaginary part of one value."""
    first = arguments[0]
    return (len(arguments) > 1 and not first.limbs and bool(re.fullmatch(r"(\w+_)?re", first.name))
            and arguments[1].name == first.name[:-2] + "im")


def _with_pairs(arguments: list[Argument]) -> Iterator[list[Argument]]:
    while arguments:
        length = 1 + _is_pair(arguments)
        yield arguments[:length]
        arguments = arguments[length:]


def _group_length(arguments: list[Argument]) -> int:
    """Arrays go with their count, a callback with its pointer, and a buffer with its size."""
    first = arguments[0]
    arrays = next((i for i, own in enumerate(arguments)
                   if own.kind not in ("double", "int") or not own.stars), len(arguments))
    if 0 < arrays < len(arguments) and arguments[arrays].name.endswith("count"):
        return arrays + 1
    is_buffer = first.kind == "char" and not first.const
    return 2 if is_buffer or first.kind.endswith("_callback") or _is_pair(arguments) else 1
