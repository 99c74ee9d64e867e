"""The roles that a field of a construct can have. A field's annotation is its role.

A role says how the field is written, what a rule does with it, and what the fuzzer puts in it.
A type in brackets, as in `Evaluated[bool]`, is what the fuzzer usually gives it. Nothing checks it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from common.nodes import (
    COMMANDS,
    CONSTANT,
    DENOTED,
    EVALUATED,
    PARAMETER,
    TARGET,
    TEXT,
    VARIABLE,
    WORD,
    Role,
)

if TYPE_CHECKING:  # To a type checker, a role is the type of what the field holds.
    from typing_extensions import TypeAliasType, TypeVar

    from common.nodes import Command, Expression

    _Usual = TypeVar("_Usual", default=Any)
    Evaluated = TypeAliasType("Evaluated", Expression, type_params=(_Usual,))
    Denoted = TypeAliasType("Denoted", Expression, type_params=(_Usual,))
    Target = TypeAliasType("Target", Expression, type_params=(_Usual,))
    Operands = TypeAliasType("Operands", tuple[Expression, ...], type_params=(_Usual,))
    Arguments = TypeAliasType("Arguments", tuple[Expression, ...], type_params=(_Usual,))
    Commands = tuple[Command, ...]
    Constant = TypeAliasType("Constant", str, type_params=(_Usual,))
    Variable = TypeAliasType("Variable", str, type_params=(_Usual,))
    Parameters = TypeAliasType("Parameters", tuple[str, ...], type_params=(_Usual,))
    Word = str
    Text = str
else:
    Evaluated = Role(EVALUATED)  # an expression, for `sem`
    Denoted = Role(DENOTED)  # an expression, for `semden`
    Target = Role(TARGET)  # the same, where it should denote a variable
    Operands = Role(EVALUATED, is_list=True)
    Arguments = Role(DENOTED, is_list=True)
    Commands = Role(COMMANDS)  # commands in braces, for `semcl`
    Constant = Role(CONSTANT)  # a name that the construct binds
    Variable = Role(VARIABLE)  # the same, where its rule allocates a location for the name
    Parameters = Role(PARAMETER, is_list=True)
    Word = Role(WORD)  # a name that the construct does not bind
    Text = Role(TEXT)  # a text in quotes
