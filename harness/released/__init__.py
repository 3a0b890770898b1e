"""Keep the names of earlier releases working, with a ``DeprecationWarning``.

``tables`` says what became of each module, name, class member and keyword. ``finder`` is the import
hook that serves the old modules and names, and ``patches`` gives the old members and keywords to
today's classes and functions. These three import only the standard library, since every worker
process loads them. The ``adapters`` are retired classes and functions, built on their replacements,
and each is imported when it is first used. No other part of the harness knows of the old names.
"""

from harness.released.finder import install

install()
