"""Which rule belongs to which construct."""

from typing import get_args

from common import syntax
from common.rules import Rules
from operational import commands, declarations, expressions
from operational.dispatch import Table

RULES: Table = Rules(
    sem={
        syntax.Literal: expressions.literal,
        syntax.Name: expressions.name,
        syntax.Unary: expressions.unary,
        syntax.Binary: expressions.binary,
        syntax.Content: expressions.content,
        syntax.If: expressions.conditional,
        syntax.Let: expressions.let,
        syntax.Fun: expressions.function,
        syntax.Rec: expressions.recursive_function,
        syntax.Apply: expressions.application,
        syntax.New: expressions.not_expressible,
        syntax.Proc: expressions.not_expressible,
    },
    semden={
        **dict.fromkeys(get_args(syntax.Expression), expressions.denoted_value),
        syntax.Name: expressions.denoted_name,
        syntax.New: expressions.new,
        syntax.Proc: expressions.procedure,
    },
    semc={
        syntax.Assign: commands.assignment,
        syntax.Call: commands.call,
        syntax.IfCommand: commands.if_command,
        syntax.While: commands.while_loop,
        syntax.Print: commands.print_line,
        syntax.Read: commands.read,
        syntax.Skip: commands.skip,
        syntax.Block: declarations.block,
    },
    semcl=commands.command_list,
    semdv=declarations.declarations,
    semdr=declarations.recursive_group,
    semdl=declarations.all_declarations,
    semb=declarations.block,
    semp=declarations.program,
)
