"""`python -m ratestd_helpers` is `ratestd`, for when that is not on the PATH."""

import sys

from .cli import main

sys.exit(main())
