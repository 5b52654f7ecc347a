import sys

from symqueue.cli import main

sys.exit(main())
