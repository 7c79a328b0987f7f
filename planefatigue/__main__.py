"""`python -m planefatigue`."""

from planefatigue.cli import main

if __name__ == "__main__":
    main()
