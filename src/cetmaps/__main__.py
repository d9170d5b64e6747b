"""Run the command line as ``python -m cetmaps``."""

import sys

from ._cli.main import main

sys.exit(main())
