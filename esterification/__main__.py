"""`python -m esterification` is `petopt`."""

from esterification.cli import main

if __name__ == "__main__":
    main()
