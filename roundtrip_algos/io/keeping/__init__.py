"""Write a file again without some of its edges, and with everything else as it was."""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)
