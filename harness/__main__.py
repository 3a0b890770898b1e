"""``python -m harness`` is the ``roundtrip`` command."""

import sys

from harness.cli import main

sys.exit(main())
