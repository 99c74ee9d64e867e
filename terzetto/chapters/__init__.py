"""What follows the lecture. Each chapter is an extension, in all three styles.

A chapter's folder has its `syntax`, a module for each style, and the values that they share.
Pseudocode is the lecture's language with all of `PSEUDOCODE`: `load(PSEUDOCODE)`. It keeps these
of the lecture's nodes:

    7, true         Literal
    x               Name. Brackets around an expression make no node
    -e, !e          Unary, with "-" or "not"
    a + b, a == b   Binary, for + - * / % == != < <= > >=
    if, while       IfCommand, While. A body is a list of commands, or one Block if it declares
    ;               Skip
    { … }           Block, and so is the program

A block is a row of `Section`s, each of which runs its declarations, its recursive group and its
commands, in that order. A section's `declarations` hold at most one of the chapters' definitions.
Its `recursive` group holds adjacent functions, each a `Declaration` of a `Routine`.
"""

PSEUDOCODE = ("variables", "arrays", "returning", "passing", "binding", "exceptions")
FOR_IMP = ("arrays", "exceptions")  # which `--with` can add to `.imp`
