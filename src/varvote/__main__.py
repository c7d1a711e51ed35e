import sys

from varvote.cli import main

sys.exit(main())
