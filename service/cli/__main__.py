"""`python -m service.cli`, which is the `keelroom` command."""

from service.cli import main

main(prog_name="keelroom")
