"""The low-level handling of text that the readers and writers of all graph formats share.

It takes a file from compressed bytes to decoded lines, splits lines into quoted fields, and turns
fields into vertex labels and weights. Doing each of these once means that every format accepts the
same encodings and numbers, and reports faults in the same words.
"""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
