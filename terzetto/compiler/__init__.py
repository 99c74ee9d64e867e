"""The compiler: from a syntax tree to Python. `docs/compiler.md` follows one program through it.

analysis/     what each name refers to, and which values may reach each place
translation/  the Python for each construct, with the checks that the analysis could not spare
runtime/      what that Python calls
running.py    runs it here, to the outcome that the back ends give
module.py     writes it as a module that needs no Terzetto
"""
