"""One module for each command, with `HELP`, `add_arguments(parser)` and `execute(arguments)`.

Modules here import the rest of the package inside `execute`, so that `--help` is quick.
"""
