"""`python -m isolume.server` is the `isolume` command."""

from isolume.server.cli import main

if __name__ == "__main__":
    main()
