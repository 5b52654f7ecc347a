import sys

from symqueue.cli import main

if __name__ == "__main__":
    sys.exit(main())
