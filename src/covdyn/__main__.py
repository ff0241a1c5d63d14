"""`python -m covdyn`."""

import sys

from covdyn.cli.main import main

sys.exit(main())
