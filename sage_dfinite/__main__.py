"""``python -m sage_dfinite``: see ``--help``."""

from .solving.batches.command_line import main

if __name__ == "__main__":
    raise SystemExit(main())
