"""`python -m logstar` runs the command."""

from _logstar_command import main

if __name__ == "__main__":
    raise SystemExit(main())
