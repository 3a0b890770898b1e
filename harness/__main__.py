"""Make ``python -m harness`` do the same as the ``roundtrip`` command."""

import sys

from harness.cli import main

sys.exit(main())
