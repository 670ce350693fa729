"""Turns an annotated function into an EGL command: handles in, and errors to eglGetError."""

from collections.abc import Callable, Sequence
from functools import partial, update_wrapper
from typing import Any

from egl.api import debug_output
from egl.api.kinds import STATUS, Parameter, Result
from egl.calls import observed
from egl.display import Display
from egl.errors import Error, exhausted
from egl.fork import refuse_if_forked
from egl.observer import observers
from egl.thread import this_thread
from egl.tokens import EGL_SUCCESS

commands: dict[str, "Command"] = {}

# A forked child is refused everything but the means to learn why.
_SAFE_AFTER_FORK = ("eglGetError", "eglDebugMessageControlKHR")


class Command:
    """Call it with the spec's arguments, less the outputs. Trailing lists may be left out."""

    def __init__(self, function: Callable[..., Any], name: str) -> None:
        update_wrapper(self, function)
        self.__name__ = self._name = name
        self._function = function
        kinds = {key: hint.__metadata__[0] for key, hint in function.__annotations__.items()}
        self._result: Result = kinds.pop("return")
        self._parameters: list[Parameter] = list(kinds.values())
        self._required = len(kinds) - len(function.__defaults__ or ())
        inputs = [c_type for parameter in self._parameters for c_type in parameter.c_types]
        self._c_parameters = [*inputs, *self._result.c_outputs]
        commands[name] = self

    def __repr__(self) -> str:
        return f"<EGL command {self._name}>"

    def __call__(self, *arguments: Any) -> Any:
        most = len(self._parameters)
        if not self._required <= len(arguments) <= most:
            raise TypeError(
                f"{self._name} takes {most} arguments, not {len(arguments)}. "
                "Leave out C's output parameters: they are returned."
            )
        return self._run([*arguments, *[None] * (most - len(arguments))])

    def _run(self, arguments: Sequence[Any], refusal: Error | None = None) -> Any:
        """`refusal` is a fault in C's pointers, to be reported if the handles are good."""
        thread = this_thread()
        resolved: list[Any] = []
        try:
            if observers and not thread.is_observed:
                action = partial(self._execute, arguments, resolved, refusal)
                shown = self._show(arguments)
                result = observed(self._name, shown, action, self._result.show, raises=False)
            else:
                result = self._execute(arguments, resolved, refusal)
        except Error as error:
            error.command = self._name
            thread.error = error.code
            debug_output.report(error, resolved)
            return error.code if self._result is STATUS else self._result.failure
        thread.error = EGL_SUCCESS
        return result

    def _execute(self, arguments: Sequence[Any], resolved: list[Any], refusal: Error | None) -> Any:
        if self._name not in _SAFE_AFTER_FORK:
            refuse_if_forked()
        try:
            display = None
            for parameter, argument in zip(self._parameters, arguments, strict=True):
                resolved.append(value := parameter.resolve(argument, display))
                if display is None and isinstance(value, Display):
                    display = value
            if refusal is not None:
                raise refusal
            return self._result.encode(self._function(*resolved))
        except (MemoryError, OSError) as cause:
            raise exhausted(cause) from cause

    def _show(self, arguments: Sequence[Any]) -> str:
        pairs = zip(self._parameters, arguments, strict=True)
        return ", ".join(parameter.show(argument) for parameter, argument in pairs)


def command(function: Callable[..., Any]) -> Command:
    return Command(function, function.__name__)


def alias(name: str, original: Command) -> Command:
    """Offer a command under an extension's name too."""
    return Command(original._function, name)
